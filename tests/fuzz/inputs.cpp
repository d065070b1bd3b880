#include "formats/inputs.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "formats/file_error.h"
#include "tests/fuzz/memory_file.h"
#include "tests/fuzz/targets.h"

namespace pdec::fuzz {
namespace {

// What the runtime relies on.
void check_promises(const formats::Gridded& grid) {
  const std::span<const double> numbers = grid.numbers();
  if (numbers.empty() || std::ssize(numbers) != formats::count_of(grid.shape))
    throw std::logic_error("the numbers do not fill their shape");
  if (!std::ranges::all_of(numbers, [](double value) { return std::isfinite(value); }))
    throw std::logic_error("a number is not finite");
  if (grid.knots.empty()) return;
  for (const double position : {-HUGE_VAL, 0.3, HUGE_VAL}) {
    const std::vector arguments(grid.knots.size(), position);
    grid.between_knots(arguments, 0);
    grid.between_knots(arguments, 1);
  }
}

// As each of the statements that can name a file.
bool is_read_in_any_way(std::string_view bytes) {
  const MemoryFile file(bytes);
  const std::filesystem::path path = file.path();
  const std::vector<std::function<formats::Gridded()>> readers = {
      [&] { return formats::read_data(path, 1); },
      [&] { return formats::read_data(path, 2, formats::Holding::Mapped); },
      [&] { return formats::read_data(path, 3); },
      [&] { return formats::read_positions(path); },
      [&] { return formats::read_table(path, "heat", {"t"}); },
      [&] { return formats::read_table(path, "vol", {"s", "t"}); }};
  const auto succeeds = [](const std::function<formats::Gridded()>& read) {
    try {
      check_promises(read());
      return true;
    } catch (const formats::FileError&) {
      return false;
    }
  };
  return std::ranges::count_if(readers, succeeds) > 0;
}

bool begins_as_npy(std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }

}  // namespace

bool npy(std::string_view bytes) { return begins_as_npy(bytes) && is_read_in_any_way(bytes); }
bool csv(std::string_view bytes) { return !begins_as_npy(bytes) && is_read_in_any_way(bytes); }

}  // namespace pdec::fuzz
