// The results of a run as text or JSON, and how the commands write tables and reports.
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

// Rows of cells as text in columns, the first flush left and the others flush right.
using TextTable = std::vector<std::vector<std::string>>;
std::string table_text(const TextTable& table);

// Text that is not UTF-8, as a file's name may be, is replaced.
std::string json_line(const nlohmann::ordered_json& value);

// Reports a full disk or a closed pipe as an Error.
void write_to_standard_output(const std::string& text);

}  // namespace pdec
