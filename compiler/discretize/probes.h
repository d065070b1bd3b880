// What a run reads off its state: prints, errors, and the checks of its ends.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "compiler/discretize/closure.h"
#include "compiler/discretize/equation.h"

namespace pdec {

// The `id` of a Measure that the user did not write.
constexpr int no_span = -1;

// A number, as an expression whose Measure nodes hold discrete expressions.
struct Probe {
  enum class Kind {
    Spread,  // they come first, by their numbers
    Print,
    MaximumError,
    L2Error,
    View,
    Objection,  // an error in the program where it is not zero; `name` is the message
  };

  Kind kind = Kind::Print;
  std::string name;
  Written value;
  std::optional<Written> every;
  std::string help;         // of an Objection
  std::optional<int> file;  // of a View, unless it is a field that the run shows
};

// Its values are in the fields at the point and around it, and in Measures as a Probe has them.
std::vector<Event> discretize_events(const Program& program, const Ends& ends,
                                     const PerField<Equation>& equations);

std::vector<Probe> discretize_probes(const Program& program, const Ends& ends,
                                     const PerField<Equation>& equations,
                                     const std::map<int, Part>& operators);

}  // namespace pdec
