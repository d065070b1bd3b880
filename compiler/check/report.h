// All that the checker says of a program.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "compiler/check/monotonicity.h"
#include "compiler/check/stability.h"
#include "compiler/check/warnings.h"

namespace pdec::check {

// Of A = -F, or of a part.
struct OperatorReport {
  bool is_zero = true;
  bool is_m_matrix = true;
  bool is_self_adjoint = true;
  double norm = 0;
  double largest_diagonal = 0;
};

struct Report {
  std::string scheme;
  std::vector<std::pair<std::string, double>> parameters;
  std::optional<double> dt;  // none for a steady problem
  std::int64_t steps = 0;
  std::int64_t unknowns = 0;

  // The operators were linearized, or seen only at some times, so their facts are only a sample.
  bool is_sampled = false;
  OperatorReport whole;
  std::vector<OperatorReport> parts;
  bool is_replicative = false;
  bool parts_commute = false;
  std::optional<Equivalence> energy;
  std::optional<double> stiffness;  // an estimate, where A is self-adjoint

  Stability stable;
  std::optional<double> dt_max;
  std::optional<int> least_levels;  // of explicit_implicit
  Finding unconditional;
  Monotonicity monotone;
  Finding conservative;

  Accuracy accuracy;
  std::optional<int> space_order;
  bool is_spectral = false;  // along every axis, so that it has no order
  std::vector<Caution> warnings;
  std::vector<std::string> not_covered;  // by any of the above
};

// Throws an Error as `examine_accuracy` does.
Report full_report(Examination& examination);

// For a grid all of whose points are fixed, which cannot be examined.
Report report_without_unknowns(const Subject& subject);

// Why an assertion is not proved; nothing if it is.
std::optional<std::string> objection_to(const Assertion& assertion, const Report& report);

}  // namespace pdec::check
