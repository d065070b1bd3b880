#include "compiler/driver/mends.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compiler/check/stability.h"
#include "compiler/check/warnings.h"
#include "compiler/driver/admission.h"
#include "dsl/diagnostic.h"
#include "dsl/parser.h"

namespace pdec {
namespace {

using Texts = std::map<std::string, std::string>;

std::string listed(const Texts& settings) {
  std::vector<std::string> items;
  for (const auto& [name, value] : settings) items.push_back(fmt::format("{} = {}", name, value));
  return fmt::format("{}", fmt::join(items, ", "));
}

// Three digits, on the side of `value` that is away from `failing`.
std::string rounded_away(double value, double failing) {
  const double unit = std::pow(10, std::floor(std::log10(std::abs(value))) - 2);
  const double units =
      value > failing ? std::ceil(value / unit - 1e-3) : std::floor(value / unit + 1e-3);
  return fmt::format("{:.3g}", units * unit);
}

class Mender {
 public:
  Mender(const Compilation& compilation, check::Examination& examination)
      : compilation_(compilation),
        examination_(examination),
        subject_(examination.subject()),
        solve_(compilation.program.solve) {}

  // At most two: more steps, and the smallest change to `solve` that works.
  std::vector<Mend> find() {
    std::vector<Mend> mends;
    if (std::optional<Mend> mend = with_more_steps()) mends.push_back(std::move(*mend));
    std::optional<Mend> in_solve = with_other_options();
    if (!in_solve) in_solve = with_other_parameter();
    if (!in_solve) in_solve = with_other_scheme();
    if (in_solve) mends.push_back(std::move(*in_solve));
    return mends;
  }

 private:
  std::optional<Mend> if_it_works(Mend mend) const {
    constexpr std::int64_t large_grid = 200'000;
    try {
      Overrides overrides = compilation_.overrides;
      if (mend.steps) overrides.steps = static_cast<double>(*mend.steps);
      if (mend.solve) overrides.solve = parse_solve(make_source("a mend", *mend.solve));
      const Compilation mended = compile(resolve(compilation_.program.text, overrides), overrides);
      if (mended.plan.ranks() != compilation_.plan.ranks()) return std::nullopt;
      const Simulation simulation(mended.program, compile_as_sized(mended, {host_vector_width()}),
                                  1, {}, subject_.solver.storage().given().ranks);
      const check::Effort effort =
          subject_.unknown_count() > large_grid ? check::Effort::BeforeRun : check::Effort::Full;
      check::Examination again(subject_of(mended, simulation), effort);
      check::examine_accuracy(again);  // it throws if the scheme is not consistent
      const check::Verdict verdict = check::stability(again).finding.verdict();
      mend.is_proved = verdict == check::Verdict::Proved;
      if (mend.is_proved || verdict == check::Verdict::Supported) return mend;
    } catch (const Error&) {  // it does not suit this problem
      return std::nullopt;
    }
    return std::nullopt;
  }

  std::optional<Mend> with_more_steps() {
    if (subject_.is_steady()) return std::nullopt;
    std::optional<double> limit = check::largest_stable_step(examination_);
    if (!limit) limit = check::largest_plausible_step(examination_);
    if (limit == 0.0) return std::nullopt;
    const auto steps = static_cast<double>(subject_.step_count());
    const double least = steps * subject_.dt() / limit.value_or(HUGE_VAL) * (1 - 1e-7);
    for (const double margin : {1.0, 1.02, 1.25, 2.0, 8.0, 64.0, 1024.0}) {
      const double count = std::ceil(margin * std::max(least, steps));
      if (count <= steps || count > 1e12) continue;
      const auto whole = static_cast<std::int64_t>(count);
      if (auto mend = if_it_works({.steps = whole, .summary = fmt::format("steps >= {}", whole)}))
        return mend;
    }
    return std::nullopt;
  }

  Texts given_arguments() const {
    Texts arguments;
    for (const auto& [name, value] : compilation_.methods.solve.parameters) {
      if (solve_.scheme.arguments.contains(name))
        arguments[name] = fmt::to_string(subject_.number(value));
    }
    return arguments;
  }

  std::string solve_text(const Texts& arguments, const Texts& options) const {
    return fmt::format("{}({}){}{}", compilation_.methods.solve.name, listed(arguments),
                       options.empty() ? "" : " with ", listed(options));
  }

  std::optional<Mend> with_option(const std::string& name, const std::string& value) const {
    Texts options = solve_.options;
    options[name] = value;
    return if_it_works(
        {.solve = solve_text(given_arguments(), options), .summary = name + " = " + value});
  }

  std::optional<Mend> with_other_options() {
    std::optional<Mend> mend;
    if (solve_.lines.kind == Lines::Kind::ExplicitImplicit && examination_.stepping() != nullptr) {
      const std::optional<int> levels = examination_.prover().least_levels();
      if (levels) mend = with_option("lines", fmt::format("explicit_implicit({})", *levels));
    }
    if (!mend && solve_.lines.is_approximate()) mend = with_option("lines", "exact");
    if (!mend && solve_.alternates) mend = with_option("alternate", "false");
    return mend;
  }

  enum class Evidence { Proof, FrozenTest };

  // A quick test for the search, which does not compile again. What it finds is checked in full.
  bool seems_stable(const std::string& parameter, double value, Evidence evidence) {
    Program changed = compilation_.program;
    changed.solve.scheme.arguments[parameter] = value;
    try {
      const auto stepping = check::stepping_of(
          subject_, instantiate_schemes(changed, shape_of(compilation_.system)).solve);
      if (!stepping) return false;
      if (evidence == Evidence::FrozenTest) {
        return examination_.frozen()
            .worst(stepping->cycle, subject_.dt())
            .is_harmless(subject_.step_count());
      }
      return check::Prover(examination_.knowledge(), *stepping)
          .stability({subject_.dt()})
          .is_proved();
    } catch (const Error&) {  // the scheme has no meaning for this value
      return false;
    }
  }

  // The value nearest to the present one that seems stable.
  std::optional<double> nearest_stable(const std::string& parameter, double now,
                                       Evidence evidence) {
    constexpr int halvings = 20;
    for (const double factor :
         {1.25, 0.8, 2.0, 0.5, 4.0, 0.25, 16.0, 1 / 16.0, 1024.0, 1 / 1024.0}) {
      double passing = now == 0 ? factor / 2 : factor * now;
      if (!seems_stable(parameter, passing, evidence)) continue;
      double failing = now;
      for (int count = 0; count < halvings; ++count) {
        const double middle = (passing + failing) / 2;
        (seems_stable(parameter, middle, evidence) ? passing : failing) = middle;
      }
      return passing;
    }
    return std::nullopt;
  }

  std::optional<Mend> with_other_parameter() {
    for (const Evidence evidence : {Evidence::Proof, Evidence::FrozenTest}) {
      for (const auto& [name, formula] : compilation_.methods.solve.parameters) {
        const double now = subject_.number(formula);
        const std::optional<double> value = nearest_stable(name, now, evidence);
        if (!value) continue;
        Texts arguments = given_arguments();
        arguments[name] = rounded_away(*value, now);
        const std::string summary =
            fmt::format("{} {} {}", name, *value > now ? ">=" : "<=", arguments[name]);
        if (auto mend =
                if_it_works({.solve = solve_text(arguments, solve_.options), .summary = summary}))
          return mend;
      }
    }
    return std::nullopt;
  }

  std::optional<Mend> with_other_scheme() {
    std::vector<std::string> schemes = {
        choose_scheme(compilation_.program, compilation_.system).text};
    if (subject_.system.time_order == 1)
      schemes.insert(schemes.end(), {"crank_nicolson()", "backward_euler()"});
    for (const std::string& scheme : schemes) {
      if (auto mend = if_it_works({.solve = scheme, .summary = "solve " + scheme})) return mend;
    }
    return std::nullopt;
  }

  const Compilation& compilation_;
  check::Examination& examination_;
  const check::Subject& subject_;
  const Solve& solve_;
};

}  // namespace

std::vector<Mend> find_mends(const Compilation& compilation, check::Examination& examination) {
  // Mends are for the program's own grid, and not for one that has been refined.
  const runtime::Refinement finer = examination.subject().solver.refinement();
  if (finer.in_space != 1 || finer.in_time != 1) return {};
  return Mender(compilation, examination).find();
}

}  // namespace pdec
