// The differential equation itself, linearized at the start: its diffusion and its velocities.
#pragma once

#include <map>
#include <optional>

#include "compiler/check/grid/local_stencil.h"
#include "compiler/check/grid/operators.h"

namespace pdec::check {

struct CellPeclet {
  double number = 0;  // the largest; infinite where something moves without diffusion
  // The largest where a difference gives a neighbour the wrong sign, and its axis and point.
  double central = 0;
  AxisId axis;
  runtime::Point point{};
};

int total_order(const Offset& orders);  // of a derivative, over all axes
std::string peclet_text(double number);

struct NegativeDiffusion {
  FieldId field;
  runtime::Point point{};
  double time = 0;
};

class Continuum {
 public:
  explicit Continuum(Operators& operators);

  CellPeclet cell_peclet();
  // Nothing, too, if a higher derivative or a mass operator may damp it.
  std::optional<NegativeDiffusion> negative_diffusion();
  // What it does to a wave at the start, with the coefficients and spacings of one place. It gives
  // nothing if the equation is written with shifts.
  std::optional<std::function<Symbols(const Wave&)>> symbols_at(const Place& place) const;

 private:
  // A derivative of one field, in the equation of another.
  struct Derivative {
    FieldId row;
    FieldId column;
    Offset orders{};

    auto operator<=>(const Derivative&) const = default;
  };

  Table coefficient(const Derivative& which, Sampler& sample) const;
  Table diffusion(FieldId row, FieldId column, AxisId first, AxisId second, Sampler& sample) const;
  bool couples_diffusion() const;
  std::optional<Place> negative_place(FieldId field, Sampler& sample) const;
  std::optional<Place> negative_place_of_system(Sampler& sample) const;

  Operators& operators_;
  const Subject& subject_;
  // False where all velocities come from nonlinear diffusion, which `upwind` would not mend.
  PerField<bool> has_convection_;
  std::map<Derivative, Expr> coefficients_;  // none if the equation is written with shifts
};

}  // namespace pdec::check
