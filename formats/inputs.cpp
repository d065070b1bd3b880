#include "formats/inputs.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <optional>
#include <unordered_set>

#include "formats/csv_reader.h"
#include "formats/npy.h"

namespace pdec::formats {
namespace {

namespace fs = std::filesystem;

// pandas saves the rows' numbers in a column without a name.
void drop_row_numbers(Sheet& sheet) {
  if (sheet.columns < 2 || sheet.header.empty() || !sheet.header.front().empty()) return;
  for (std::size_t row = 0; row < sheet.rows.size(); ++row) {
    if (sheet.at(row, 0) != static_cast<double>(row)) return;
  }
  std::size_t kept = 0;
  for (std::size_t index = 0; index < sheet.values.size(); ++index) {
    if (index % sheet.columns != 0) sheet.values[kept++] = sheet.values[index];
  }
  sheet.values.resize(kept);
  sheet.header.erase(sheet.header.begin());
  --sheet.columns;
}

Sheet sheet_of(const InputFile& file, Columns expected, const ColumnPicker& pick = {}) {
  if (file.path().extension() == ".npy")
    throw read_failure(file.path(), "it does not begin as an .npy file does");
  Sheet sheet = read_csv(file.path(), file.text(0, file.size()), expected, pick);
  drop_row_numbers(sheet);
  return sheet;
}

// A list may be a column or a row.
Gridded list_of(Sheet sheet, const fs::path& path) {
  if (sheet.columns > 1 && sheet.rows.size() > 1) {
    throw read_failure(path, fmt::format("in row {}, there are {} values, but one column is needed",
                                         sheet.rows.front(), sheet.columns));
  }
  return {{std::ssize(sheet.values)}, std::move(sheet.values)};
}

// ---- Tables

// "Time (years)" is "Time".
std::string leading_name(const std::string& heading) {
  const auto ends_name = [](unsigned char sign) {
    return sign < 0x80 && std::isalnum(sign) == 0 && sign != '_';
  };
  return {heading.begin(), std::ranges::find_if(heading, ends_name)};
}

bool are_alike(const std::string& a, const std::string& b) {
  return std::ranges::equal(
      a, b, [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

// If the value's column has a name of its own, it may be any.
std::vector<std::size_t> columns_of_table(const std::vector<std::string>& headings,
                                          const std::string& name,
                                          const std::vector<std::string>& arguments) {
  const auto is_there = [&](const std::string& wanted) {
    return std::ranges::any_of(headings, [&](const std::string& heading) {
      return are_alike(leading_name(heading), wanted);
    });
  };
  std::vector<std::size_t> columns;
  if (!std::ranges::all_of(arguments, is_there) || headings.size() <= arguments.size())
    return columns;
  for (std::size_t column = 0; column < headings.size(); ++column) {
    const auto is_own = [&](const std::string& wanted) {
      return are_alike(leading_name(headings[column]), wanted);
    };
    if (!is_there(name) || is_own(name) || std::ranges::any_of(arguments, is_own))
      columns.push_back(column);
  }
  return columns;
}

class TableReader {
 public:
  TableReader(Sheet sheet, const fs::path& path, const std::string& name,
              const std::vector<std::string>& arguments)
      : sheet_(std::move(sheet)), path_(path), name_(name), arguments_(arguments) {}

  Gridded read() && {
    find_columns();
    double size = 1;
    for (std::size_t axis = 0; axis < arguments_.size(); ++axis) {
      table_.knots.push_back(knots_in(columns_[axis]));
      table_.shape.push_back(std::ssize(table_.knots.back()));
      size *= static_cast<double>(table_.shape.back());
    }
    // Scattered points would make a grid far larger than the file.
    if (size > 1000 + 2 * static_cast<double>(sheet_.rows.size())) {
      throw not_full(fmt::format("there are {} rows, but {} different values of the arguments",
                                 sheet_.rows.size(), shape_text(table_.shape)));
    }
    fill();
    return std::move(table_);
  }

 private:
  FileError not_full(const std::string& cause) const {
    return read_failure(
        path_, cause,
        "a table's rows must fill a full grid of its arguments, each combination once");
  }

  // Letter case decides only where it must.
  std::optional<std::size_t> column_named(const std::string& name) const {
    std::vector<std::size_t> same;
    std::vector<std::size_t> alike;
    for (std::size_t column = 0; column < sheet_.header.size(); ++column) {
      const std::string heading = leading_name(sheet_.header[column]);
      const bool is_taken = heading == name_ || std::ranges::count(arguments_, heading) > 0;
      if (heading == name) same.push_back(column);
      if (are_alike(heading, name) && !is_taken) alike.push_back(column);
    }
    const std::vector<std::size_t>& found = same.empty() ? alike : same;
    if (found.size() > 1)
      throw read_failure(path_, fmt::format("its header names '{}' twice", name));
    return found.empty() ? std::nullopt : std::optional(found.front());
  }

  void find_columns() {
    std::vector<std::optional<std::size_t>> named;
    named.reserve(arguments_.size() + 1);
    for (const std::string& argument : arguments_) named.push_back(column_named(argument));
    const bool names_arguments =
        std::ranges::all_of(named, [](auto column) { return column.has_value(); });
    named.push_back(column_named(name_));
    if (!(names_arguments && named.back()) && sheet_.columns != named.size()) {
      throw read_failure(path_,
                         fmt::format("in row {}, there {} {}, but {} are needed: {} and the value",
                                     sheet_.rows.front(), sheet_.columns == 1 ? "is" : "are",
                                     sheet_.columns, named.size(), fmt::join(arguments_, ", ")),
                         fmt::format("a header that names them, and '{}', picks them out", name_));
    }
    for (std::size_t column = 0; names_arguments && !named.back(); ++column) {
      if (std::ranges::count(named, std::optional(column)) == 0) named.back() = column;
    }
    for (std::size_t index = 0; index < named.size(); ++index) {
      columns_.push_back(named[index].value_or(index));
      if (names_arguments || columns_.back() == index) continue;
      throw read_failure(
          path_,
          fmt::format("its header, '{}', names only some columns, and not in the program's order",
                      fmt::join(sheet_.header, ", ")),
          fmt::format("call the arguments {}", fmt::join(arguments_, ", ")));
    }
  }

  // Most columns have few values, and are not worth sorting whole.
  std::vector<double> knots_in(std::size_t column) const {
    constexpr std::size_t most_remembered = 1 << 16;
    std::unordered_set<double> seen;
    std::vector<double> knots;
    for (std::size_t row = 0; row < sheet_.rows.size(); ++row) {
      const double value = sheet_.at(row, column);
      if (row > 0 && value == sheet_.at(row - 1, column)) continue;
      if (seen.size() == most_remembered || seen.insert(value).second) knots.push_back(value);
    }
    if (!std::ranges::is_sorted(knots)) std::ranges::sort(knots);
    knots.erase(std::ranges::unique(knots).begin(), knots.end());
    return knots;
  }

  // `indices` are those of the row before, which are most often the same or one less.
  std::size_t position_of(std::size_t row, std::vector<std::size_t>& indices) const {
    std::size_t position = 0;
    for (std::size_t axis = 0; axis < indices.size(); ++axis) {
      const std::vector<double>& knots = table_.knots[axis];
      const double value = sheet_.at(row, columns_[axis]);
      std::size_t& index = indices[axis];
      if (index + 1 < knots.size() && knots[index + 1] == value) ++index;
      if (knots[index] != value) index = std::ranges::lower_bound(knots, value) - knots.begin();
      position = position * knots.size() + index;
    }
    return position;
  }

  std::string arguments_text(std::size_t position) const {
    std::vector<std::string> items(arguments_.size());
    for (std::size_t axis = items.size(); axis-- > 0; position /= table_.knots[axis].size()) {
      items[axis] = fmt::format("{} = {}", arguments_[axis],
                                table_.knots[axis][position % table_.knots[axis].size()]);
    }
    return fmt::to_string(fmt::join(items, ", "));
  }

  void fill() {
    table_.values.resize(count_of(table_.shape));
    std::vector<std::int64_t> filled_by(table_.values.size());
    std::vector<std::size_t> indices(arguments_.size());
    for (std::size_t row = 0; row < sheet_.rows.size(); ++row) {
      const std::size_t position = position_of(row, indices);
      if (filled_by[position] != 0) {
        throw not_full(fmt::format("row {} repeats {} of row {}", sheet_.rows[row],
                                   arguments_text(position), filled_by[position]));
      }
      filled_by[position] = sheet_.rows[row];
      table_.values[position] = sheet_.at(row, columns_.back());
    }
    const auto gap = std::ranges::find(filled_by, 0);
    if (gap != filled_by.end())
      throw not_full("there is no row for " + arguments_text(gap - filled_by.begin()));
  }

  Sheet sheet_;
  const fs::path& path_;
  const std::string& name_;
  const std::vector<std::string>& arguments_;
  std::vector<std::size_t> columns_;  // of the arguments, and then of the value
  Gridded table_;
};

Gridded array_with(std::size_t axis_count, const InputFile& file,
                   Holding holding = Holding::Copied) {
  Gridded array = read_npy(file, holding);
  if (array.shape.size() == axis_count) return array;
  throw read_failure(file.path(), fmt::format("its shape is ({}), but one with {} ax{}s is needed",
                                              fmt::join(array.shape, ", "), axis_count,
                                              axis_count == 1 ? 'i' : 'e'));
}

}  // namespace

Gridded read_data(const fs::path& path, std::size_t axis_count, Holding holding) {
  const InputFile file(path);
  if (is_npy(file)) return array_with(axis_count, file, holding);
  if (axis_count == 1) return list_of(sheet_of(file, Columns::One), path);
  Sheet sheet = sheet_of(file, Columns::Several);
  return {{std::ssize(sheet.rows), static_cast<std::int64_t>(sheet.columns)},
          std::move(sheet.values)};
}

Gridded read_positions(const fs::path& path) {
  const InputFile file(path);
  Sheet sheet = is_npy(file) ? Sheet() : sheet_of(file, Columns::One);
  const std::vector<std::int64_t> rows = sheet.rows;
  Gridded list = rows.empty() ? array_with(1, file) : list_of(std::move(sheet), path);
  if (list.values.size() < 2) throw read_failure(path, "an axis needs at least two positions");
  const auto before = std::ranges::adjacent_find(list.values, std::greater_equal());
  if (before == list.values.end()) return list;
  const std::size_t index = before + 1 - list.values.begin();
  const std::string place =
      rows.size() > 1 ? fmt::format("in row {}", rows[index]) : fmt::format("at index {}", index);
  throw read_failure(path, fmt::format("{}, {} follows {}, but positions must increase", place,
                                       before[1], before[0]));
}

Gridded read_table(const fs::path& path, const std::string& name,
                   const std::vector<std::string>& arguments) {
  const InputFile file(path);
  const auto pick = [&](const std::vector<std::string>& headings) {
    return columns_of_table(headings, name, arguments);
  };
  if (!is_npy(file))
    return TableReader(sheet_of(file, Columns::Several, pick), path, name, arguments).read();
  Gridded array = array_with(2, file);
  Sheet sheet{.columns = static_cast<std::size_t>(array.shape[1]),
              .values = std::move(array.values),
              .rows = Shape(array.shape[0])};
  std::iota(sheet.rows.begin(), sheet.rows.end(), 1);
  return TableReader(std::move(sheet), path, name, arguments).read();
}

}  // namespace pdec::formats
