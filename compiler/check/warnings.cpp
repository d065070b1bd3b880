#include "compiler/check/warnings.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/accuracy/roughness.h"
#include "dsl/diagnostic.h"

namespace pdec::check {
namespace {

const Span& equation_span(const Subject& subject, FieldId field = {}) {
  const Field& own = subject.program.fields[field];
  return own.equation ? own.equation->span : own.span;
}

std::string diffusion_text(const NegativeDiffusion& found, const Subject& subject) {
  const std::string when = found.time == subject.time_at(0)
                               ? ""
                               : fmt::format(", {} = {:.4g}", subject.plan.names.time, found.time);
  return fmt::format("diffusion is negative in some direction at {}{}",
                     subject.position_text(found.point), when);
}

std::optional<Caution> peclet(Examination& examination, const Accuracy& accuracy) {
  const Subject& subject = examination.subject();
  const CellPeclet& found = accuracy.peclet;
  if (found.central <= 2 * (1 + 1e-9) || subject.system.time_order == 2) return std::nullopt;
  return Caution{"peclet", equation_span(subject),
                 fmt::format("the cell Peclet number along {0} is {1} at {2}, and above 2 central "
                             "differences can wiggle; refine {0}, or take 'upwind'",
                             subject.plan.names.axes[found.axis], peclet_text(found.central),
                             subject.position_text(found.point))};
}

std::optional<Caution> ringing(Examination& examination, const Accuracy& /*accuracy*/) {
  const Subject& subject = examination.subject();
  if (subject.system.time_order != 1 || subject.methods.start || examination.stepping() == nullptr)
    return std::nullopt;
  const double factor = examination.frozen().lowest_finest_factor(
      examination.stepping()->turns.front(), subject.dt());
  if (factor > -0.8 || factor < -1.001) return std::nullopt;
  const std::optional<runtime::Point> point = rough_start(subject);
  if (!point) return std::nullopt;
  return Caution{
      "ringing", subject.methods.solve.span,
      fmt::format(
          "the start is rough at {}, and a step multiplies the finest waves by {:.3g}, so they "
          "will ring; damp them first, as with 'start {}() steps 2 substeps 2'",
          subject.position_text(*point), factor,
          subject.system.implicit_part_count > 1 ? "approximate_factorization" : "backward_euler")};
}

const EndCondition* moving_boundary_value(const Subject& subject) {
  for (const FieldEnds& ends : subject.system.ends.fields) {
    for (const PerSide<std::vector<EndCondition>>& sides : ends.parts) {
      for (const Side side : both_sides) {
        const auto moves = [](const EndCondition& part) {
          return part.residual->has_time && part.gives_value();
        };
        if (const auto part = std::ranges::find_if(sides[side], moves); part != sides[side].end())
          return &*part;
      }
    }
  }
  return nullptr;
}

bool has_split_stages(const LinearStep& step) {
  std::vector<OperatorSum> inverted;
  for (int stage = given_stages; stage < std::ssize(step.equations); ++stage) {
    OperatorSum parts;
    for (const TermOf<Polynomial>& term : step.equations[stage]) {
      if (term.stage == stage && term.op > 0) parts.push_back(term.op);
    }
    std::ranges::sort(parts);
    if (!parts.empty()) inverted.push_back(parts);
  }
  return std::ranges::adjacent_find(inverted, std::not_equal_to()) != inverted.end();
}

std::optional<Caution> order_reduction(Examination& examination, const Accuracy& accuracy) {
  const Subject& subject = examination.subject();
  const auto& [order, otherwise] = accuracy.in_time;
  if (order && otherwise && *order < *otherwise) {
    return Caution{
        "order_reduction", subject.methods.solve.span,
        fmt::format("F[0] is not zero, and that lowers the order in time from {} to {}{}",
                    *otherwise, *order,
                    subject.system.time_order == 1
                        ? "; a scheme with a corrector keeps it, such as hundsdorfer_verwer()"
                        : "")};
  }
  const EndCondition* end = moving_boundary_value(subject);
  const bool is_split =
      examination.stepping() != nullptr && has_split_stages(examination.stepping()->turns.front());
  if (end == nullptr || !is_split || subject.program.solve.corrects_boundaries) return std::nullopt;
  return Caution{
      "order_reduction", end->span,
      "these values change in time, which can cost split stages their order near the ends; "
      "try 'with boundaries = corrected'"};
}

std::optional<Caution> conditional_consistency(Examination& examination, const Accuracy& accuracy) {
  if (!accuracy.condition) return std::nullopt;
  return Caution{"conditional_consistency", examination.subject().methods.solve.span,
                 "the scheme is consistent only as dt/h -> 0: " + *accuracy.condition};
}

std::optional<Caution> slow_solver(Examination& examination, const Accuracy& /*accuracy*/) {
  const std::vector<Service>& services = examination.subject().plan.services;
  const auto sparse = std::ranges::find(services, ServiceKind::SparseSolve, &Service::kind);
  if (sparse == services.end()) return std::nullopt;
  return Caution{"slow_solver", examination.subject().methods.solve.span,
                 "a stage needs the sparse solver, which is far slower than sweeps along one axis; "
                 "'pdec explain' says why"};
}

// d(u, r, r) is the plain second derivative that it looks like.
std::optional<Caution> radial_flux(Examination& examination, const Accuracy& /*accuracy*/) {
  const Program& program = examination.subject().program;
  for (const Field& field : program.fields) {
    for (const Expr outer : find_all(field.equation.value().value, Op::Derivative)) {
      const Axis& axis = program.axes[outer->axis];
      if (outer->difference != Difference::Flux || axis.radial == Radial::No ||
          outer.operand(0).is(Op::Derivative))
        continue;
      return Caution{"radial_flux", field.equation->span,
                     fmt::format("'d' of a flux along the radius '{0}' leaves out the areas of the "
                                 "faces; div(..., {0}) has them",
                                 axis.name)};
    }
  }
  return std::nullopt;
}

std::optional<Caution> ill_posed(Examination& examination, const Accuracy& accuracy) {
  if (!accuracy.negative_diffusion) return std::nullopt;
  const Subject& subject = examination.subject();
  return Caution{
      "ill_posed", equation_span(subject, accuracy.negative_diffusion->field),
      fmt::format("for the start values, {}; the result may depend on the grid, however fine",
                  diffusion_text(*accuracy.negative_diffusion, subject))};
}

}  // namespace

Accuracy examine_accuracy(Examination& examination) {
  const Subject& subject = examination.subject();
  Continuum continuum(examination.sample());
  Accuracy accuracy{continuum.cell_peclet(), continuum.negative_diffusion()};
  if (accuracy.negative_diffusion && !subject.system.is_nonlinear(whole_operator)) {
    throw Error(equation_span(subject, accuracy.negative_diffusion->field),
                "this equation is ill-posed: {}",
                diffusion_text(*accuracy.negative_diffusion, subject))
        .help(
            "the finest waves grow fastest, under any scheme; look at the signs of the second "
            "derivatives, and at the size of mixed ones");
  }
  if (const Stepping* stepping = examination.stepping()) {
    require_consistency(examination.sample(), *stepping);
    accuracy.in_time = time_order(examination.sample(), *stepping);
    accuracy.condition = consistency_condition(subject, *stepping);
  }
  return accuracy;
}

std::vector<Caution> cautions(Examination& examination, const Accuracy& accuracy) {
  std::vector<Caution> found;
  for (const auto test : {peclet, ringing, order_reduction, conditional_consistency, slow_solver,
                          ill_posed, radial_flux}) {
    if (std::optional<Caution> caution = test(examination, accuracy))
      found.push_back(std::move(*caution));
  }
  return found;
}

}  // namespace pdec::check
