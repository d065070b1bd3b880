// The series through one line of a spectral axis.
//
// A sine series is the Fourier series of the line's odd extension, so both kinds are one transform
// over a period.
#pragma once

#include <span>
#include <vector>

#include "runtime/axis.h"
#include "runtime/fft.h"

namespace pdec::runtime {

// A line's unknowns in memory.
struct Line {
  double* first;
  std::int64_t stride;

  double& operator[](std::int64_t index) const { return first[index * stride]; }
};

class LineTransform {
 public:
  explicit LineTransform(const Axis& axis);

  std::int64_t period() const { return std::ssize(values_); }  // in points
  std::int64_t unknown_count() const { return unknown_count_; }

  // The factor of each mode under a derivative and a shift. An odd one drops the Nyquist mode.
  std::vector<Complex> symbols(int order, int offset) const;

  // The spectrum holds the coefficients of the modes 0 to period/2.
  std::span<Complex> spectrum() { return spectrum_; }
  void analyze(Line line);
  void synthesize(Line line);

  // The same for the values over a whole period.
  std::span<double> values() { return values_; }
  void analyze_period();
  void synthesize_period() { fft_->inverse(spectrum_.data(), values_.data()); }

  // In place, as many real numbers as the line has unknowns: those of a Fourier series are
  // Re c[0], Re c[1], Im c[1], Re c[2], ..., and those of a sine series Im c[1], Im c[2], ...
  void to_real_modes(Line line);
  void from_real_modes(Line line);

 private:
  double& real_mode(std::int64_t index);

  bool is_periodic_;
  std::int64_t unknown_count_;
  double lowest_wavenumber_;
  std::vector<double> values_;
  std::vector<Complex> spectrum_;
  std::unique_ptr<RealFft> fft_;
};

}  // namespace pdec::runtime
