#include "formats/csv_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/csv_cells.h"
#include "formats/encoding.h"
#include "formats/input_file.h"

namespace pdec::formats {
namespace {

constexpr char no_separator = '\n';

struct Line {
  std::string_view text;
  std::int64_t number = 0;  // 0: there is none
};

class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  Line next() {
    if (rest_.empty()) return {};
    const std::string_view text = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(text.size() + 1, rest_.size()));
    return {text, ++number_};
  }

 private:
  std::string_view rest_;
  std::int64_t number_ = 0;
};

// A spreadsheet saves a blank row as its separators. Old editors end a file with Ctrl-Z.
bool is_blank(std::string_view line) {
  return line.find_first_not_of(" \t\r,;\"\x1A") == std::string_view::npos;
}

Cells cells_of(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  return cells;
}

bool is_number(std::string_view cell) { return number_in(cell).has_value(); }

// The one with which all of a line is numbers. A single number has none.
std::optional<char> separator_of(std::string_view line) {
  for (const char separator : {';', '\t', ',', ' '}) {
    const Cells cells = cells_of(line, separator);
    if (cells.empty() || !std::ranges::all_of(cells, is_number)) continue;
    const bool is_used =
        cells.size() > 1 || (separator == ';' && line.find(';') != std::string_view::npos);
    const bool splits_at_comma = separator == '\t' && cells.front().ends_with(',');
    if (is_used && !splits_at_comma) return separator;
  }
  const Cells alone = cells_of(line, ',');
  return alone.size() == 1 && is_number(alone.front()) ? std::optional(no_separator) : std::nullopt;
}

std::string shown(std::string_view cell) {
  constexpr std::size_t longest = 30;
  return as_utf8(cell.substr(0, longest)) + (cell.size() > longest ? "..." : "");
}

class CsvReader {
 public:
  CsvReader(const std::string& name, std::string_view text, Columns expected)
      : name_(name), lines_(text), expected_(expected) {}

  Sheet read(const ColumnPicker& pick) && {
    find_first_row(pick);
    if (expected_ == Columns::One) settle_lone_commas();
    if (picked_.empty()) read_header();
    for (Line line = lines_.next(); line.number > 0; line = lines_.next()) read_row(line);
    if (sheet_.rows.empty()) throw read_failure(name_, "it holds no numbers");
    check_marks();
    return std::move(sheet_);
  }

 private:
  FileError failure(const Line& line, const std::string& cause, std::string help = {}) const {
    return read_failure(name_, fmt::format("in row {}, {}", line.number, cause), std::move(help));
  }

  // What comes before the first row of numbers is a title or a header.
  void find_first_row(const ColumnPicker& pick) {
    for (Lines ahead = lines_;; lines_ = ahead) {
      const Line line = ahead.next();
      if (line.number == 0) throw without_numbers();
      if (is_blank(line.text)) continue;
      if (const std::optional<char> found = separator_of(line.text)) {
        separator_ = *found;
        first_ = line;
        return;
      }
      (cells_of(line.text, ',').empty() ? comment_ : above_) = line;
      if (!pick || !takes_as_header(line, pick)) continue;
      lines_ = ahead;
      return;
    }
  }

  bool takes_as_header(const Line& line, const ColumnPicker& pick) {
    for (const char separator : {';', '\t', ','}) {
      std::vector<std::string> headings;
      for (const std::string_view cell : cells_of(line.text, separator))
        headings.push_back(as_utf8(cell));
      if (headings.size() > 1) picked_ = pick(headings);
      if (picked_.empty()) continue;
      for (const std::size_t column : picked_) sheet_.header.push_back(headings[column]);
      sheet_.columns = picked_.size();
      heading_count_ = headings.size();
      separator_ = separator;
      first_ = line;
      return true;
    }
    return false;
  }

  // False for a row of units under the header.
  bool keeps_picked_cells(const Line& line) {
    if (cells_.size() > heading_count_)
      throw failure(line, fmt::format("there are {} cells, but the header in row {} has {}",
                                      cells_.size(), first_.number, heading_count_));
    const bool has_words = !std::ranges::all_of(cells_, is_meant_as_number);
    if (sheet_.rows.empty() && has_words && std::ranges::none_of(cells_, is_number)) return false;
    cells_.resize(heading_count_);
    for (std::size_t index = 0; index < picked_.size(); ++index)
      cells_[index] = cells_[picked_[index]];
    cells_.resize(picked_.size());
    return true;
  }

  FileError without_numbers() {
    if (above_.number == 0) return read_failure(name_, "it holds no numbers");
    const std::size_t at = above_.text.find_first_of(";\t");
    const Cells cells = cells_of(above_.text, at == std::string_view::npos ? ',' : above_.text[at]);
    const auto odd = std::ranges::find_if_not(cells, is_number);
    return failure(
        above_, cause_for(*odd, odd - cells.begin()) + ", and no row before it holds only numbers");
  }

  static std::string cause_for(std::string_view cell, std::size_t column) {
    if (cell.empty()) return fmt::format("column {} is empty", column + 1);
    return fmt::format("column {} holds '{}', which is no finite number", column + 1, shown(cell));
  }

  // A single column with decimal commas looks like two columns of whole numbers.
  void settle_lone_commas() {
    if (separator_ != ',' || cells_of(first_.text, ',').size() != 2) return;
    bool is_shown = above_.number > 0 && above_.text.find(',') == std::string_view::npos;
    Lines ahead = lines_;
    for (Line line = ahead.next(); line.number > 0; line = ahead.next()) {
      const Cells whole = cells_of(line.text, no_separator);
      if (whole.empty() || is_blank(line.text)) continue;
      if (!is_number(whole.front()) || whole.front().find('.') != std::string_view::npos) return;
      const Cells parts = cells_of(line.text, ',');
      is_shown = is_shown || parts.size() == 1 || (parts[1].size() > 1 && parts[1].front() == '0');
    }
    if (is_shown) {
      separator_ = no_separator;
      return;
    }
    throw failure(first_,
                  fmt::format("'{}' may be two columns, or one number with a decimal comma",
                              shown(cells_of(first_.text, no_separator).front())),
                  "one column is needed: write it with decimal points, or put a name above it");
  }

  void read_header() {
    sheet_.columns = cells_of(first_.text, separator_).size();
    const bool is_comment = above_.number == 0;
    std::string_view text = is_comment ? comment_.text : above_.text;
    if (is_comment) text.remove_prefix(std::min(text.find_first_not_of("# \t"), text.size()));
    const Cells cells = cells_of(text, separator_);
    const auto numbers = std::ranges::count_if(
        cells, [](std::string_view cell) { return !cell.empty() && is_meant_as_number(cell); });
    const bool has_room = cells.size() == sheet_.columns;
    // A first row with a mistake in it must not pass for a header.
    if (!is_comment && numbers > 0 && (has_room || numbers == std::ssize(cells))) read_row(above_);
    if (!has_room) return;
    for (const std::string_view cell : cells) sheet_.header.push_back(as_utf8(cell));
  }

  void read_row(const Line& line) {
    split_cells(line.text, separator_, cells_);
    if (cells_.empty() || is_blank(line.text)) return;
    if (!picked_.empty() && !keeps_picked_cells(line)) return;
    for (std::size_t column = 0; column < cells_.size(); ++column) {
      const std::optional<double> value = number_in(cells_[column]);
      if (!value)
        throw failure(line, cause_for(cells_[column], picked_.empty() ? column : picked_[column]));
      sheet_.values.push_back(*value);
    }
    if (cells_.size() != sheet_.columns) {
      throw failure(
          line,
          fmt::format("there {} {}, but row {} has {}", cells_.size() == 1 ? "is" : "are",
                      cells_.size() == 1 ? "1 value" : fmt::format("{} values", cells_.size()),
                      first_.number, sheet_.columns),
          "a cell may be empty, in this row or in that one");
    }
    sheet_.rows.push_back(line.number);
    note_marks(line);
  }

  void note_marks(const Line& line) {
    if (with_point_.number > 0 && separator_ == ',' &&
        line.text.find('"') == std::string_view::npos)
      return;
    for (const std::string_view cell : cells_) {
      if (with_point_.number == 0 && cell.find('.') != std::string_view::npos)
        with_point_ = {cell, line.number};
      if (cell.find(',') == std::string_view::npos) continue;
      if (with_comma_.number == 0) with_comma_ = {cell, line.number};
      are_commas_decimal_ = are_commas_decimal_ || separator_ == ';' || !may_group_thousands(cell);
    }
  }

  void check_marks() const {
    constexpr std::string_view help =
        "save the numbers with one decimal mark, and without separators of thousands";
    if (with_comma_.number == 0) return;
    if (with_point_.number > 0) {
      throw failure(
          with_comma_,
          fmt::format("'{}' has a comma, but '{}' in row {} has a point", shown(with_comma_.text),
                      shown(with_point_.text), with_point_.number),
          std::string(help));
    }
    if (are_commas_decimal_) return;
    throw failure(with_comma_,
                  fmt::format("the comma of '{}' may be decimal, or separate thousands",
                              shown(with_comma_.text)),
                  std::string(help));
  }

  const std::string& name_;
  Lines lines_;
  Columns expected_;
  char separator_ = ',';
  Line first_;       // of numbers
  Line above_;       // the last one of text before it
  Line comment_;     // likewise
  Line with_point_;  // the first such cell
  Line with_comma_;
  bool are_commas_decimal_ = false;
  std::vector<std::size_t> picked_;  // they ascend
  std::size_t heading_count_ = 0;
  Cells cells_;
  Sheet sheet_;
};

}  // namespace

Sheet read_csv(const std::string& name, std::string bytes, Columns expected,
               const ColumnPicker& pick) {
  if (bytes.starts_with("PK\3\4"))
    throw read_failure(name, "it is a zip archive or a workbook",
                       "save it as CSV, or with numpy.save");
  const std::string text = as_plain_text(std::move(bytes));
  return CsvReader(name, text, expected).read(pick);
}

}  // namespace pdec::formats
