// Small linear problems and schemes, drawn at random inside a property.
#pragma once

#include <string>

namespace pdec::test {

struct RandomProblem {
  // It has no `solve`. Its first parameter is the length of a step.
  std::string text;
  std::string scheme;
  int time_order = 1;
  bool varies_in_time = false;
  int steps = 0;
};

RandomProblem random_problem();

// Uniform in its logarithm.
double scale_between(double least, double most);

}  // namespace pdec::test
