// The discrete problem: each part of F as a stencil with its boundary conditions folded in.
#pragma once

#include <string>
#include <vector>

#include "compiler/discretize/closure.h"
#include "compiler/discretize/probes.h"

namespace pdec {

struct Part {
  Expr written;
  Stencil stencil;
};

struct System {
  Geometry geometry;
  std::vector<Part> parts;  // F[0], F[1], ..., F[k]
  Expr initial;
  std::vector<Probe> probes;

  int implicit_part_count() const { return static_cast<int>(parts.size()) - 1; }
  AxisSet all_axes() const { return AxisSet::first(geometry.size()); }
};

System discretize(const Program& program);

// Each part as written, a line for each.
std::string parts_text(const System& system, const Names& names);

// Each part's weights and source.
std::string stencils_text(const System& system, const Names& names);

}  // namespace pdec
