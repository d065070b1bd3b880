// Changes to a program that mostly keep its grammar. Changed bytes alone seldom get past the
// parser.
#include <algorithm>
#include <array>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>

#include "dsl/logical_lines.h"

// NOLINTBEGIN(readability-identifier-naming): the names are libFuzzer's
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);
// NOLINTEND(readability-identifier-naming)

namespace pdec::fuzz {
namespace {

// Each "@" stands for the word that is replaced.
constexpr auto wrappers = std::to_array<std::string_view>({"d(@, x)",
                                                           "d(@, x, x)",
                                                           "d(@, x, upwind)",
                                                           "d(@, x, upwind2)",
                                                           "d(@, x, central4)",
                                                           "d(@, x, forward)",
                                                           "d(@, x, y)",
                                                           "d(@, t)",
                                                           "div(@, x)",
                                                           "div(@, x, upwind)",
                                                           "laplace(@)",
                                                           "@[x+1]",
                                                           "@[y-1]",
                                                           "lower(@)",
                                                           "upper(@)",
                                                           "harmonic(@)",
                                                           "average(@, x)",
                                                           "delta(x, @)",
                                                           "integral(@)",
                                                           "at(@, x = 0.5)",
                                                           "flux(@, x = min)",
                                                           "if(x < 0.5, @, 0)",
                                                           "if(u, 1, @)",
                                                           "max(@, u)",
                                                           "sum(j in 1..40: j*@)",
                                                           "(@, @)",
                                                           "(@*@)",
                                                           "(@*u)",
                                                           "(@*t)",
                                                           "(@ - @)",
                                                           "(0*@)",
                                                           "(1/@)",
                                                           "(@ < 1)",
                                                           "(-@)",
                                                           "sqrt(@)",
                                                           "h(x)",
                                                           "F(t, @)",
                                                           "F[1](t, @)",
                                                           "M(@)",
                                                           "damping(@)",
                                                           "norm(F)",
                                                           "gamma2",
                                                           "dt",
                                                           "0",
                                                           "1",
                                                           "2",
                                                           "1e300",
                                                           "@ periodic",
                                                           "@ spectral",
                                                           "@ spherical"});

class Mutator {
 public:
  explicit Mutator(unsigned seed) : random_(seed) {}

  std::size_t below(std::size_t count) { return random_() % count; }

  void change_a_word(std::string& text) {
    const std::string_view word = some_word(text);
    std::string replacement;
    if (below(3) == 0) {
      replacement = some_word(text);
    } else {
      for (const char sign : wrappers[below(wrappers.size())])
        replacement += sign == '@' ? word : std::string_view(&sign, 1);
    }
    text.replace(word.data() - text.data(), word.size(), replacement);
  }

  // In the place of one of its own lines, or before it.
  void take_a_line(std::string& text, std::string_view other) {
    const std::string_view own = some_line(text);
    text.replace(own.data() - text.data(), below(2) == 0 ? own.size() : 0, some_line(other));
  }

 private:
  std::string_view some_word(std::string_view text) {
    const auto is_in_word = [](char byte) { return is_name_byte(byte) || byte == '.'; };
    const auto* begin = std::find_if(text.begin() + below(text.size()), text.end(), is_in_word);
    while (begin != text.begin() && is_in_word(begin[-1])) --begin;
    return {begin, std::find_if_not(begin, text.end(), is_in_word)};
  }

  std::string_view some_line(std::string_view text) {
    const std::size_t begin = text.rfind('\n', below(text.size())) + 1;
    return text.substr(begin, text.find('\n', begin) + 1 - begin);
  }

  std::minstd_rand random_;
};

std::size_t copied(const std::string& text, std::uint8_t* data, std::size_t room) {
  const std::size_t size = std::min(text.size(), room);
  std::copy_n(text.begin(), size, data);
  return size;
}

}  // namespace
}  // namespace pdec::fuzz

// NOLINTBEGIN(readability-identifier-naming): the names are libFuzzer's
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t room, unsigned seed) {
  pdec::fuzz::Mutator mutator(seed);
  if (size == 0 || mutator.below(4) == 0) return LLVMFuzzerMutate(data, size, room);
  std::string text(data, data + size);
  mutator.change_a_word(text);
  return pdec::fuzz::copied(text, data, room);
}

extern "C" std::size_t LLVMFuzzerCustomCrossOver(const std::uint8_t* first, std::size_t first_size,
                                                 const std::uint8_t* second,
                                                 std::size_t second_size, std::uint8_t* data,
                                                 std::size_t room, unsigned seed) {
  if (first_size == 0 || second_size == 0) return 0;
  std::string text(first, first + first_size);
  pdec::fuzz::Mutator(seed).take_a_line(text, std::string(second, second + second_size));
  return pdec::fuzz::copied(text, data, room);
}
// NOLINTEND(readability-identifier-naming)
