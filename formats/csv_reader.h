// Rows of numbers from a CSV file, as spreadsheets, scripts and people save them.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace pdec::formats {

struct Sheet {
  std::vector<std::string> header;  // none, unless it has a name for each column

  std::size_t columns = 0;
  std::vector<double> values;      // row by row
  std::vector<std::int64_t> rows;  // the line of the file that each came from

  double at(std::size_t row, std::size_t column) const { return values[row * columns + column]; }
};

// "0,5" is two cells, unless one column is expected and the file shows that it is one.
enum class Columns { One, Several };

// The columns to read, if these are the headings that the caller knows; or else none. The others
// may hold anything.
using ColumnPicker =
    std::function<std::vector<std::size_t>(const std::vector<std::string>& headings)>;

// Throws a FileError that names the file, the row and the cause.
Sheet read_csv(const std::string& name, std::string bytes, Columns expected,
               const ColumnPicker& pick = {});

}  // namespace pdec::formats
