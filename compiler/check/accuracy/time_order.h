// A step's order in time, from putting an exact solution through its stages.
//
// The solution is that of a model problem whose parts are small random matrices, and everything is
// a power series in dt. A term of the error that vanishes for random matrices vanishes for all.
#pragma once

#include <optional>
#include <vector>

#include "compiler/check/step/linear_step.h"

namespace pdec::check {

constexpr int highest_order = 4;

enum class Presence { None, Constant, Varying };  // in time

struct PartModel {
  Presence matrix = Presence::Varying;
  Presence source = Presence::Varying;
};

struct Model {
  int time_order = 1;
  std::vector<PartModel> parts;  // from F[0]
  bool has_mass = false;
  bool has_damping = false;
};

// Of the solution, when the step is repeated. It is 0 or less if the step is not consistent for
// this model. A steady step has the highest order if it leaves the solution as it is.
int order_of_repeated(const LinearStep& step, const Model& model);

// The most that a `first` or `start` step leaves of another scheme's order. Its `length` is in
// steps.
int order_left_by(const LinearStep& step, double length, const Model& model);

// Whether the step fails however small the parts are. Parts may shrink with h, and then a scheme is
// consistent that is not so on a fixed grid.
bool is_surely_inconsistent(const LinearStep& step, const Model& model);

}  // namespace pdec::check
