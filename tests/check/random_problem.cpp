#include "tests/check/random_problem.h"

#include <fmt/format.h>

#include <cmath>
#include <vector>

#include "tests/property.h"

namespace pdec::test {
namespace {

using fmt::format;
using Texts = std::vector<std::string>;

bool one_in(int count) { return between(1, count) == 1; }
double real_between(double least, double most) {
  return least + (most - least) * between(0, 100) / 100;
}
std::string any_of(const Texts& texts) {
  return texts[between(0, static_cast<int>(texts.size()) - 1)];
}

// Often exactly on a usual bound.
double weight_near(double bound) { return one_in(5) ? bound : bound * real_between(0.5, 2); }

class Generator {
 public:
  RandomProblem draw() && {
    problem_.time_order = one_in(8) ? 2 : one_in(14) ? 0 : 1;
    problem_.steps = one_in(3) ? 40 : 400;
    problem_.varies_in_time = problem_.time_order == 1 && one_in(10);
    is_system_ = dimensions_ < 3 && problem_.time_order == 1 && one_in(8);
    problem_.text = "param tau = 1\n";
    for (int axis = 0; axis < dimensions_; ++axis) add_axis(axis);
    if (problem_.time_order > 0)
      problem_.text += format("time t in [0, {0}*tau] steps {0}\n", problem_.steps);
    add_equations();
    problem_.text += boundaries_;
    problem_.scheme = problem_.time_order == 0   ? steady_scheme()
                      : problem_.time_order == 2 ? wave_scheme()
                                                 : scheme();
    return std::move(problem_);
  }

 private:
  static char name(int axis) { return "xyz"[axis]; }

  void add_axis(int axis) {
    const int points = dimensions_ == 1                  ? between(6, 20)
                       : dimensions_ == 2 && !is_system_ ? between(4, 7)
                                                         : 4;
    const bool is_periodic = problem_.time_order > 0 && one_in(4);
    const std::string shape = is_periodic ? " periodic" : one_in(5) ? " cluster(0.3, 0.3)" : "";
    problem_.text += format("axis {} in [0, 1] {} {}{}\n", name(axis),
                            one_in(3) ? "cells" : "nodes", points, shape);
    if (is_periodic) return;
    for (const char* end : {"min", "max"}) {
      for (const std::string& field : is_system_ ? Texts{"u", "w"} : Texts{"u"}) {
        const std::string condition = any_of(
            {"{0} = 0", "{0} = 0", "{0} = 1", "d({0}, normal) = 0", "d({0}, normal) = -3*{0}"});
        boundaries_ += format("boundary {} = {}: {}\n", name(axis), end,
                              format(fmt::runtime(condition), field));
      }
    }
  }

  std::string coefficient() const {
    const char along = name(between(0, dimensions_ - 1));
    const std::string in_space =
        is_constant_ ? "1"
                     : any_of({"1", format("(1 + {}*sin(6*{}))", real_between(0, 0.9), along),
                               format("if({} < 0.45, 1, {})", along, between(2, 30))});
    const std::string in_time =
        any_of({"(1 + 0.8*sin(t/tau/9))", "(1 + 0.8*cos(pi*t/tau))", "(1 + t/tau/100)"});
    return format("{}*{}{}", real_between(0.3, 2), in_space,
                  problem_.varies_in_time ? "*" + in_time : "");
  }

  std::string convection(const std::string& field, char axis) const {
    const std::string speed = format(
        "{}{}", real_between(-1, 1) * scale_between(1, 100),
        is_constant_ || one_in(2) ? "" : format("*({} - 0.4)", name(between(0, dimensions_ - 1))));
    return format(fmt::runtime(any_of({"{0}*d({1}, {2})", "{0}*d({1}, {2}, upwind)",
                                       "{0}*d({1}, {2}, upwind)", "{0}*d({1}, {2}, upwind2)",
                                       "div({0}*{1}, {2}, upwind)"})),
                  speed, field, axis);
  }

  std::string right_side(const std::string& field) const {
    Texts terms;
    const bool has_convection = problem_.time_order < 2 && one_in(3);
    const bool has_mixed_term = dimensions_ > 1 && one_in(4);
    for (int axis = 0; axis < dimensions_; ++axis) {
      const std::string factor = has_mixed_term ? "1" : coefficient();
      const bool is_flux = !one_in(4);
      terms.push_back(is_flux ? format("div({0}*d({1}, {2}), {2})", factor, field, name(axis))
                              : format("{0}*d({1}, {2}, {2}{3})", factor, field, name(axis),
                                       one_in(6) ? ", central4" : ""));
      if (has_convection && one_in(12)) terms.pop_back();
      if (has_convection) terms.push_back(convection(field, name(axis)));
    }
    if (has_mixed_term) terms.push_back(format("{}*d({}, x, y)", real_between(-1.9, 1.9), field));
    if (one_in(5))
      terms.push_back(format("{}*{}", real_between(-40, problem_.varies_in_time ? 0 : 15), field));
    return format("{}", fmt::join(terms, " + "));
  }

  void add_system() {
    const std::string coupling = any_of({"{0}*0.1*laplace({1})", "{0}*20*{1}", "{0}*5*d({1}, x)"});
    const double strength = real_between(-0.25, 0.25);
    problem_.text += format("field u, w\nequation d(u, t) = {} + {}\n", right_side("u"),
                            format(fmt::runtime(coupling), strength, "w"));
    problem_.text += format("equation d(w, t) = {} + {}\n", right_side("w"),
                            format(fmt::runtime(coupling), one_in(2) ? strength : -strength, "u"));
    problem_.text += "initial u = 1\ninitial w = 1\n";
  }

  void add_equations() {
    if (is_system_) return add_system();
    const std::string first_order =
        any_of({"d(u, t)", "d(u, t)", "d(u, t)", "d(u, t)", "d(u, t)", "d(u, t)", "(1 + x)*d(u, t)",
                dimensions_ == 1 ? "d(u - 0.002*d(u, x, x), t)" : "d(u, t)"});
    const Texts left_sides = {"0", first_order,
                              one_in(4) ? "d(u, t, t) + 2*d(u, t)" : "d(u, t, t)"};
    problem_.text += format("field u\noperator A = {}\nequation {} = A\ninitial u = 1\n",
                            right_side("u"), left_sides[problem_.time_order]);
    if (problem_.time_order == 2) problem_.text += "initial d(u, t) = 0\n";
    if (one_in(10)) {
      problem_.text += "split lower(A), upper(A)\n";
      parts_ = 2;
    } else if (one_in(8)) {
      const Texts regularizers = {"d(u, x, x)", "d(u, x, x), d(u, y, y)",
                                  "d(u, x, x), d(u, y, y), d(u, z, z)"};
      problem_.text += format("split {}\n", regularizers[dimensions_ - 1]);
    }
  }

  std::string steady_scheme() {
    problem_.text += "scheme richardson(w) for steady {\n  next = u + w*F(t, u)\n}\n";
    if (parts_ != 2 || one_in(3)) return format("richardson(w = {}/maxdiag(F))", weight_near(1));
    return format("peaceman_rachford_iteration(rho1 = {}*maxdiag(F[2]), rho2 = {}*maxdiag(F[1]))",
                  scale_between(0.05, 2), scale_between(0.05, 2));
  }

  static std::string wave_scheme() {
    return any_of(
        {"wave_explicit()", format("wave_implicit(sigma = {})", weight_near(0.25)),
         format("wave_factorized(sigma = {}, keep = {})", weight_near(0.25), between(-1, 1))});
  }

  std::string scheme() const {
    const double half = weight_near(0.5);
    const double quarter = weight_near(0.25);
    Texts schemes = {
        "euler()",
        "heun()",
        "runge_kutta4()",
        "tr_bdf2()",
        "replicative()",
        "approximate_factorization()",
        format("theta_method(theta = {})", half),
        format("theta_method(theta = {})", half),
        format("douglas(theta = {})", half),
        format("douglas(theta = {})", half),
        format("craig_sneyd(theta = {})", half),
        format("modified_craig_sneyd(theta = {})", quarter),
        format("hundsdorfer_verwer(theta = {})", quarter),
        format("regularized(sigma = {})", half),
        format("saulev(sigma = {})", 2 * half),
        one_in(4) ? "leapfrog()" : format("dufort_frankel(sigma = {}*norm(F))", quarter),
        format("weighted3(sigma1 = {}, sigma2 = {})", quarter, weight_near(0.25)),
        format("{}(sigma = {})",
               any_of({"regularized3", "factorized3_forward", "factorized3_central",
                       "factorized3_second"}),
               quarter)};
    if (parts_ == 2) {
      schemes.insert(schemes.end(), {"peaceman_rachford()", "peaceman_rachford()",
                                     format("replicative_adi(p = {})", real_between(1.2, 4))});
    }
    return any_of(schemes) + options();
  }

  std::string options() const {
    if (parts_ > 1 && one_in(8)) return " with alternate = true";
    if (is_system_ || !one_in(10)) return "";
    return format(" with lines = {}({})", one_in(4) ? "incomplete_reduction" : "explicit_implicit",
                  between(0, 2));
  }

  RandomProblem problem_;
  int dimensions_ = one_in(8) ? 3 : between(1, 2);
  int parts_ = dimensions_;
  bool is_constant_ = one_in(2);
  bool is_system_ = false;
  std::string boundaries_;
};

}  // namespace

double scale_between(double least, double most) {
  return least * std::pow(most / least, real_between(0, 1));
}

RandomProblem random_problem() { return Generator().draw(); }

}  // namespace pdec::test
