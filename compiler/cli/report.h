// The results of a run, as text or JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "compiler/check/caution.h"
#include "compiler/driver/simulation.h"

namespace pdec {

struct Seconds {
  double check = 0;
  double compile = 0;
  double setup = 0;
  double stepping = 0;
};

std::string text_report(const Results& results, const std::string& time_name);
std::string json_report(const Results& results, const Seconds& seconds);

nlohmann::ordered_json prints_json(const Results& results);
nlohmann::ordered_json errors_json(const Results& results);

// To standard error, one line each.
void write_warnings(const std::vector<check::Caution>& warnings);

// Reports a full disk or a closed pipe as an Error.
void write_to_standard_output(const std::string& text);

}  // namespace pdec
