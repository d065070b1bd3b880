// The results of a run as text or JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "runner/results.h"

namespace pdec {

struct Seconds {
  double check = 0;
  double compile = 0;
  double setup = 0;
  double stepping = 0;
};

std::string text_report(const Results& results);
nlohmann::ordered_json json_report(const Results& results, const Seconds& seconds);

nlohmann::ordered_json prints_json(const Results& results);
nlohmann::ordered_json errors_json(const Results& results);

}  // namespace pdec
