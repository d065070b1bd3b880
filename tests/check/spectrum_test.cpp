// The curves of `check --plot`, against the closed forms of von Neumann's analysis.
#include "compiler/check/accuracy/spectrum.h"

#include <gmock/gmock.h>

#include <cmath>

#include "compiler/driver/admission.h"
#include "tests/support.h"

namespace pdec {
namespace {

constexpr double h = 0.05;
constexpr double dt = 0.01;

check::Spectrum spectrum_of(const std::string& right_side, const std::string& scheme) {
  const Compilation compilation = test::compile_text(
      fmt::format("axis x in [0, 1] nodes 20 periodic\ntime t in [0, 1] steps 100\nfield "
                  "u\nequation d(u, t) = {}\ninitial u = 1\nsolve {}\n",
                  right_side, scheme));
  return check::spectra_of(subject_of(compilation, test::start(compilation))).front();
}

TEST(Spectrum, OfCrankNicolsonWithAReaction) {
  const check::Spectrum spectrum = spectrum_of("3*d(u, x, x) - 2*u", "crank_nicolson()");
  ASSERT_TRUE(spectrum.is_signed);
  for (std::size_t index = 0; index < spectrum.wavenumbers.size(); ++index) {
    const double k = spectrum.wavenumbers[index] / h;
    const double z = -dt * (3 * std::pow(2 / h * std::sin(k * h / 2), 2) + 2);
    EXPECT_NEAR(spectrum.factors[index], (1 + z / 2) / (1 - z / 2), 1e-12);
    EXPECT_NEAR(spectrum.exact_factors[index], std::exp(-dt * (3 * k * k + 2)), 1e-12);
    EXPECT_NEAR(spectrum.exact_diffusivities[index], 3, 1e-9);
  }
}

// Its modified equation has the diffusivity v*h*(1 - v*dt/h)/2.
TEST(Spectrum, OfUpwindAdvection) {
  const check::Spectrum spectrum = spectrum_of("-2*d(u, x, upwind)", "euler()");
  EXPECT_FALSE(spectrum.is_signed);
  EXPECT_EQ(spectrum.exact_diffusivities.front(), 0);
  EXPECT_NEAR(spectrum.diffusivities.front(), h * (1 - 2 * dt / h), 1e-4);
}

}  // namespace
}  // namespace pdec
