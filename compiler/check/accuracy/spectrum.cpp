#include "compiler/check/accuracy/spectrum.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "compiler/check/accuracy/continuum.h"
#include "compiler/check/step/stepping.h"
#include "dsl/diagnostic.h"

namespace pdec::check {
namespace {

constexpr double most_points = 1e5;

class Spectrometer {
 public:
  Spectrometer(const Subject& subject, const LinearStep& cycle)
      : subject_(subject),
        operators_(subject, Selection(subject.storage(), most_points)),
        place_(operators_.selection().middle()),
        stencil_(operators_, place_, subject.time_at(0)),
        step_(at_step(cycle, subject.dt())),
        exact_(Continuum(operators_).symbols_at(place_).value_or([this](const Wave& wave) {
          return stencil_.symbols(wave);
        })) {}

  Spectrum along(AxisSet axes, std::string direction) const {
    constexpr int count = 400;
    const double longest = std::numbers::pi / static_cast<double>(most_points_of_an_axis());
    Spectrum spectrum{std::move(direction)};
    for (int index = 0; index < count; ++index) {
      // They are evenly spaced in their logarithms, up to pi.
      const double share = std::pow(longest / std::numbers::pi, 1 - index / (count - 1.0));
      add_wave(axes, std::numbers::pi * share, spectrum);
    }
    if (spectrum.is_signed) return spectrum;
    for (double& factor : spectrum.factors) factor = std::abs(factor);
    return spectrum;
  }

 private:
  std::int64_t most_points_of_an_axis() const {
    std::int64_t most = 10;
    for (const runtime::Axis& axis : subject_.solver.axes())
      most = std::max(most, axis.points().size());
    return most;
  }

  void add_wave(AxisSet axes, double radians, Spectrum& spectrum) const {
    const runtime::Point point = operators_.selection().point_at(place_);
    Wave wave{};
    double square = 0;
    for (const AxisId axis : axes.list()) {
      wave[axis] = radians;
      square += std::pow(radians / subject_.solver.axes()[axis].table(PDEC_WIDTH)[point[axis]], 2);
    }
    const Symbols symbols = stencil_.symbols(wave);
    const double growth = growth_per_step(step_, symbols);
    const Complex largest = std::ranges::max(amplification_factors(step_, symbols), {},
                                             [](Complex factor) { return std::abs(factor); });
    if (step_.length > 1 || std::abs(largest.imag()) > 1e-9) spectrum.is_signed = false;
    spectrum.wavenumbers.push_back(radians);
    spectrum.factors.push_back(std::copysign(std::exp(growth), largest.real()));
    if (subject_.is_steady()) return;
    const double dt = subject_.dt();
    spectrum.diffusivities.push_back((growth_per_step(step_, stencil_.symbols({})) - growth) / dt /
                                     square);
    spectrum.exact_factors.push_back(std::exp(exact_growth(wave) * dt));
    const double loss = exact_growth({}) - exact_growth(wave);
    spectrum.exact_diffusivities.push_back(std::abs(loss) * dt < 1e-13 ? 0 : loss / square);
  }

  double exact_growth(const Wave& wave) const {
    return exact_(wave).growth(subject_.system.time_order);
  }

  const Subject& subject_;
  Operators operators_;
  Place place_;
  LocalStencil stencil_;
  NumericStep step_;
  // The equation's own. If it is written with shifts, they are those of the stencil.
  std::function<Symbols(const Wave&)> exact_;
};

bool are_alike(const Spectrum& first, const Spectrum& second) {
  return std::ranges::equal(first.factors, second.factors,
                            [](double a, double b) { return std::abs(a - b) < 1e-9; });
}

}  // namespace

std::vector<Spectrum> spectra_of(const Subject& subject) {
  const std::optional<Stepping> stepping = stepping_of(subject, subject.methods.solve);
  if (!stepping) throw Error({}, "there is nothing to plot: {}", unreadable_weights);
  if (subject.unknown_count() == 0)
    throw Error({}, "there is nothing to plot: all points are fixed");
  const Spectrometer meter(subject, stepping->cycle);
  std::vector<Spectrum> spectra;
  for (const AxisId axis : subject.system.all_axes().list()) {
    Spectrum own = meter.along(AxisSet(axis), subject.program.axes[axis].name);
    const auto twin =
        std::ranges::find_if(spectra, [&](const Spectrum& other) { return are_alike(own, other); });
    if (twin == spectra.end()) {
      spectra.push_back(std::move(own));
    } else {
      twin->direction += ", " + own.direction;
    }
  }
  if (subject.program.axes.size() > 1)
    spectra.push_back(meter.along(subject.system.all_axes(), "diagonal"));
  return spectra;
}

}  // namespace pdec::check
