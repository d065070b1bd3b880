#include "runtime/line_transform.h"

#include <algorithm>
#include <numbers>

namespace pdec::runtime {

LineTransform::LineTransform(const Axis& axis)
    : is_periodic_(axis.is_periodic()),
      unknown_count_(axis.unknowns().size()),
      lowest_wavenumber_((is_periodic_ ? 2 : 1) * std::numbers::pi / (axis.to() - axis.from())),
      values_(is_periodic_ ? unknown_count_ : 2 * (unknown_count_ + 1)),
      spectrum_(values_.size() / 2 + 1),
      fft_(RealFft::of_size(period())) {}

std::vector<Complex> LineTransform::symbols(int order, int offset) const {
  std::vector<Complex> factors(spectrum_.size());
  for (std::int64_t mode = 0; mode < std::ssize(factors); ++mode) {
    const auto turns =
        static_cast<double>(mode * offset % period()) / static_cast<double>(period());
    Complex factor = std::polar(1.0, 2 * std::numbers::pi * turns);
    for (int count = 0; count < order; ++count) {
      factor *= Complex(0, lowest_wavenumber_ * static_cast<double>(mode));
    }
    if (2 * mode == period()) factor = order % 2 == 0 ? factor.real() : 0;
    factors[mode] = factor;
  }
  return factors;
}

void LineTransform::analyze_period() {
  fft_->forward(values_.data(), spectrum_.data());
  const double scale = 1 / static_cast<double>(period());
  for (Complex& coefficient : spectrum_) coefficient *= scale;
}

void LineTransform::analyze(Line line) {
  if (is_periodic_) {
    for (std::int64_t index = 0; index < unknown_count_; ++index) values_[index] = line[index];
  } else {
    values_[0] = values_[unknown_count_ + 1] = 0;
    for (std::int64_t index = 0; index < unknown_count_; ++index) {
      values_[index + 1] = line[index];
      values_[period() - 1 - index] = -line[index];
    }
  }
  analyze_period();
}

void LineTransform::synthesize(Line line) {
  synthesize_period();
  const int first = is_periodic_ ? 0 : 1;
  for (std::int64_t index = 0; index < unknown_count_; ++index)
    line[index] = values_[first + index];
}

// The standard lets an array of complex numbers be read as one of real numbers.
double& LineTransform::real_mode(std::int64_t index) {
  auto* parts = reinterpret_cast<double*>(spectrum_.data());
  if (!is_periodic_) return parts[2 * index + 3];
  return parts[index == 0 ? 0 : index + 1];
}

void LineTransform::to_real_modes(Line line) {
  analyze(line);
  for (std::int64_t index = 0; index < unknown_count_; ++index) line[index] = real_mode(index);
}

void LineTransform::from_real_modes(Line line) {
  std::ranges::fill(spectrum_, 0);
  for (std::int64_t index = 0; index < unknown_count_; ++index) real_mode(index) = line[index];
  synthesize(line);
}

}  // namespace pdec::runtime
