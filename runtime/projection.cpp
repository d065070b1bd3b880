#include "runtime/projection.h"

#include <fmt/core.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "runtime/failure.h"
#include "runtime/line_transform.h"
#include "runtime/numbering.h"

namespace pdec::runtime {
namespace {

// On a panel, a polynomial of this degree differs from the finest mode by 2e-11.
constexpr int degree = 12;
constexpr int rule_size = degree + 1;
constexpr double tolerance = 1e-10;  // of each piece's integral, against a whole panel's
constexpr int deepest_level = 70;
constexpr long most_pieces = 100'000;       // of one panel
constexpr long most_samples = 200'000'000;  // along several axes, which multiply them

using PerNode = std::array<double, rule_size>;

// Gauss-Lobatto's rule on [0, 1]. Since it has both ends, no jump can hide beside one.
struct Rule {
  PerNode nodes{};
  PerNode weights{};
  std::array<PerNode, 2> tail{};  // weights that give the two highest Legendre coefficients

  Rule() {
    for (int node = 0; node < rule_size; ++node) {
      double x = -std::cos(std::numbers::pi * node / degree);
      for (int round = 0; round < 10; ++round) {  // Newton's method
        const double highest = std::legendre(degree, x);
        x = std::clamp(x - (x * highest - std::legendre(degree - 1, x)) / (rule_size * highest),
                       -1.0, 1.0);
      }
      const double highest = std::legendre(degree, x);
      nodes[node] = (x + 1) / 2;
      weights[node] = 1 / (degree * rule_size * highest * highest);
      tail[0][node] = weights[node] * degree * highest;
      tail[1][node] = weights[node] * (2 * degree - 1) * std::legendre(degree - 1, x);
    }
  }

  // The polynomial that is 1 at this node and 0 at the others.
  double basis(int node, double x) const {
    double value = 1;
    for (int other = 0; other < rule_size; ++other) {
      if (other != node) value *= (x - nodes[other]) / (nodes[node] - nodes[other]);
    }
    return value;
  }
};

const Rule rule;

// Several numbers that depend on the position along one axis.
using Integrand = std::function<void(double position, std::span<double> values)>;

class AxisProjection {
 public:
  AxisProjection(const Axis& axis, std::int64_t width, int site)
      : axis_(axis),
        site_(site),
        transform_(axis),
        width_(width),
        panels_(axis.is_periodic() ? transform_.period() : transform_.period() / 2),
        samples_(rule_size * width),
        moments_(panels_ * rule_size * width) {}

  std::int64_t result_size() const { return transform_.unknown_count() * width_; }

  // `result` has the `width` numbers at each unknown in turn.
  void project(const Integrand& integrand, std::span<double> result) {
    std::ranges::fill(moments_, 0);
    // The function's size is needed before anything can be called small. No mode is zero at this
    // place in every panel.
    for (std::int64_t panel = 0; panel < panels_; ++panel) {
      integrand(position(panel, 1 / std::numbers::phi), sample(0));
      note_size(sample(0));
    }
    for (std::int64_t panel = 0; panel < panels_; ++panel) {
      pieces_ = 0;
      integrate(integrand, panel, 0, 0);
    }
    for (std::int64_t index = 0; index < width_; ++index) sum_up(index, {&result[index], width_});
  }

 private:
  double position(std::int64_t panel, double share) const {
    const double along = (static_cast<double>(panel) + share) / static_cast<double>(panels_);
    return axis_.from() + along * (axis_.to() - axis_.from());
  }

  std::span<double> sample(int node) { return std::span(samples_).subspan(node * width_, width_); }

  // Adds the piece of a panel that starts at `start` and is 2^-level long.
  void integrate(const Integrand& integrand, std::int64_t panel, double start, int level) {
    const double length = std::ldexp(1, -level);
    for (int node = 0; node < rule_size; ++node) {
      // A formula such as sin(x)/x has no value at the very end.
      const double inside = start + length * std::clamp(rule.nodes[node], 1e-11, 1 - 1e-11);
      integrand(position(panel, inside), sample(node));
    }
    // A narrow peak may have escaped so far. One at a panel's end may be infinite.
    if (level == 0) {
      for (int node = 1; node < degree; ++node) note_size(sample(node));
    }
    if (length * roughness() > tolerance * size_) {
      if (++pieces_ > most_pieces || level == deepest_level) throw too_rough(panel);
      integrate(integrand, panel, start, level + 1);
      return integrate(integrand, panel, start + length / 2, level + 1);
    }
    for (int node = 0; node < rule_size; ++node) {
      if (level == 0) {  // each basis polynomial is then zero at all nodes but its own
        add_to_moment(panel, node, rule.weights[node], sample(node));
        continue;
      }
      for (int moment = 0; moment < rule_size; ++moment) {
        const double basis = rule.basis(moment, start + length * rule.nodes[node]);
        add_to_moment(panel, moment, length * rule.weights[node] * basis, sample(node));
      }
    }
  }

  void add_to_moment(std::int64_t panel, int moment, double weight,
                     std::span<const double> values) {
    double* sums = &moments_[(panel * rule_size + moment) * width_];
    for (const double value : values) *sums++ += weight * value;
  }

  void note_size(std::span<const double> values) {
    for (const double value : values) size_ = std::max(size_, std::abs(value));
  }

  // How far the samples are from a polynomial of lower degree.
  double roughness() {
    double most = 0;
    for (std::int64_t index = 0; index < width_; ++index) {
      for (const PerNode& weights : rule.tail) {
        double coefficient = 0;
        for (int node = 0; node < rule_size; ++node) {
          coefficient += weights[node] * sample(node)[index];
        }
        most = std::max(most, std::abs(coefficient));
      }
    }
    return most;
  }

  Failure too_rough(std::int64_t panel) const {
    return {Failure::Kind::RunFailed, site_,
            fmt::format("this formula is too rough to be projected, near {} = {:g}", axis_.name(),
                        position(panel, 0.5)),
            "a spectral axis without 'galerkin' starts from samples"};
  }

  // Turns the moments of one of the `width` numbers into modes, and those into values at the
  // unknowns.
  void sum_up(std::int64_t index, Line result) {
    const std::int64_t period = transform_.period();
    const std::span spectrum = transform_.spectrum();
    std::vector<Complex> total(spectrum.size());
    for (int moment = 0; moment < rule_size; ++moment) {
      std::ranges::fill(transform_.values(), 0);
      for (std::int64_t panel = 0; panel < panels_; ++panel) {
        transform_.values()[panel] = moments_[(panel * rule_size + moment) * width_ + index];
      }
      transform_.analyze_period();
      const double phase = -2 * std::numbers::pi * rule.nodes[moment] / static_cast<double>(period);
      for (std::size_t mode = 0; mode < total.size(); ++mode) {
        total[mode] += spectrum[mode] * std::polar(1.0, phase * static_cast<double>(mode));
      }
    }
    // The odd extension doubles the sines. Of the Nyquist mode only the cosine is on the grid, and
    // that stands for both signs of its wavenumber.
    for (std::size_t mode = 0; mode < total.size(); ++mode) {
      spectrum[mode] = axis_.is_periodic() ? total[mode] : Complex(0, 2 * total[mode].imag());
    }
    if (period % 2 == 0) spectrum.back() = 2 * spectrum.back().real();
    transform_.synthesize(result);
  }

  const Axis& axis_;
  int site_;
  LineTransform transform_;
  std::int64_t width_;
  std::int64_t panels_;
  std::vector<double> samples_;  // by node and index
  std::vector<double> moments_;  // by panel, node and index
  double size_ = 0;
  long pieces_ = 0;
};

// Along several axes, the projection along the later ones is the integrand of the first.
class Projection : public Service {
 public:
  Projection(const PdecService& service, Storage& storage) : service_(service), storage_(storage) {}

  void run(Grids /*inputs*/, Grids outputs) override {
    const int output = outputs.front();
    PdecBox others = storage_.all_unknowns();
    PdecBox projected = storage_.unknowns(service_.transformed);
    std::int64_t width = 1;
    for (int axis = storage_.axis_count() - 1; axis >= 0; --axis) {
      if (!has_axis(service_.transformed, axis)) continue;
      others.end[axis] = others.begin[axis] + 1;
      levels_.push_back({axis, {storage_.axes()[axis], width, service_.site}});
      width = levels_.back().projection.result_size();
    }
    std::vector<double> values(width);
    for_each_point(others, storage_.axis_count(), [&](const Point& point) {
      evaluate(point, levels_.size(), values);
      for (int axis = 0; axis < storage_.axis_count(); ++axis) {
        if (has_axis(service_.transformed, axis)) continue;
        projected.begin[axis] = point[axis];
        projected.end[axis] = point[axis] + 1;
      }
      auto value = values.begin();
      for_each_point(projected, storage_.axis_count(),
                     [&](const Point& target) { *storage_.address(output, target) = *value++; });
    });
    storage_.wrap_rows(output);
    levels_.clear();
  }

 private:
  struct Level {
    int axis;
    AxisProjection projection;
  };

  // The formula at a point, projected along the axes of the first `count` levels.
  void evaluate(const Point& point, std::size_t count, std::span<double> values) {
    const PdecDescriptor& descriptor = storage_.descriptor();
    if (count == 0) {
      if (++samples_ > most_samples && levels_.size() > 1) throw too_many_samples();
      const PdecMatrix& formula = descriptor.matrices[service_.matrix];
      const int last = storage_.axis_count() - 1;
      const PdecBox box = row_through(point, last, {point[last], point[last] + 1});
      formula.function(&storage_.frame(), &box, nullptr);
      values.front() = storage_.array(formula.terms->row_id)[point[last]];
      return;
    }
    Level& level = levels_[count - 1];
    const auto integrand = [&](double position, std::span<double> inner) {
      storage_.scalar(descriptor.axes[level.axis].position_id) = position;
      evaluate(point, count - 1, inner);
    };
    level.projection.project(integrand, values);
  }

  Failure too_many_samples() const {
    return {Failure::Kind::RunFailed, service_.site,
            fmt::format("projecting this formula along {} axes at once takes more than {} samples",
                        levels_.size(), most_samples),
            "keep 'galerkin' only on the axes along which the formula is rough"};
  }

  const PdecService& service_;
  Storage& storage_;
  long samples_ = 0;
  std::vector<Level> levels_;  // the last axis first
};

}  // namespace

std::unique_ptr<Service> make_projection(const PdecService& service, Storage& storage) {
  return std::make_unique<Projection>(service, storage);
}

}  // namespace pdec::runtime
