// A picture drawn with characters.
#pragma once

#include <string>

#include "runner/plot/picture.h"

namespace pdec::repl {

struct Screen {
  enum class Colours { None, Indexed, Direct };

  int columns = 80;
  int rows = 24;
  Colours colours = Colours::None;
};

Screen screen_of_standard_output();

std::string terminal_plot(const Picture& picture, const Screen& screen);

}  // namespace pdec::repl
