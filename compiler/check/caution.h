// One of the checker's warnings.
#pragma once

#include <string>

#include "dsl/source.h"

namespace pdec::check {

struct Caution {
  std::string code;  // as the JSON report has it
  Span span;
  std::string text;
};

}  // namespace pdec::check
