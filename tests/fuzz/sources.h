// A fuzzer's bytes as a program, and its errors as a user would see them.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "dsl/diagnostic.h"
#include "dsl/source.h"

namespace pdec::fuzz {

// The program stands among the cases, so that it finds their inputs, and may name no file outside.
inline bool accepts(std::string_view bytes, const std::function<void(const Source&)>& read) {
  const Source source =
      make_source(PDEC_SOURCE_DIR "/tests/cases/problems/fuzzed.pde", std::string(bytes));
  for (const char* way_out : {"\"/", "../"}) {
    if (source->text.find(way_out) != std::string::npos) return false;
  }
  try {
    read(source);
    return true;
  } catch (const Error& error) {
    error.render();
    return false;
  }
}

}  // namespace pdec::fuzz
