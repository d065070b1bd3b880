// One line of a CSV file: its cells, and the numbers in them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace pdec::formats {

using Cells = std::vector<std::string_view>;

// Without their quotes and outer spaces, and without a comment or empty cells at the end. A space
// as the separator stands for any run of spaces and tabs, and '\n' for none.
void split_cells(std::string_view line, char separator, Cells& cells);

// With a decimal point or a decimal comma. Nothing unless the whole cell is a finite number.
std::optional<double> number_in(std::string_view cell);

// "1,300" may be 1.3 or 1300.
bool may_group_thousands(std::string_view cell);

// True for what stands where a number belongs: a typing mistake, NaN, or a spreadsheet's error.
bool is_meant_as_number(std::string_view cell);

}  // namespace pdec::formats
