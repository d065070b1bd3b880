// How the commands write tables and reports.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace pdec {

// Rows of cells as text in columns, the first flush left and the others flush right.
using TextTable = std::vector<std::vector<std::string>>;
std::string table_text(const TextTable& table);

// Text that is not UTF-8, as a file's name may be, is replaced.
std::string json_line(const nlohmann::ordered_json& value);

// Reports a full disk or a closed pipe as an Error.
void write_to_standard_output(const std::string& text);

}  // namespace pdec
