#include "runtime/fft.h"

#include <algorithm>
#include <bit>
#include <numbers>
#include <unsupported/Eigen/FFT>
#include <vector>

namespace pdec::runtime {
namespace {

using Engine = Eigen::FFT<double>;

Engine make_engine() {
  return Engine({}, static_cast<Engine::Flag>(Engine::Unscaled | Engine::HalfSpectrum));
}

class MixedRadix : public RealFft {
 public:
  explicit MixedRadix(std::int64_t size) : size_(size) {}

  void forward(const double* values, Complex* spectrum) override {
    engine_.fwd(spectrum, values, size_);
  }
  void inverse(const Complex* spectrum, double* values) override {
    engine_.inv(values, spectrum, size_);
  }

 private:
  std::int64_t size_;
  Engine engine_ = make_engine();
};

// Bluestein's algorithm: with j*m = (j^2 + m^2 - (m - j)^2)/2, the transform is a convolution,
// which may be padded to any convenient length.
class Chirp : public RealFft {
 public:
  explicit Chirp(std::int64_t size)
      : size_(size),
        padded_(static_cast<std::int64_t>(std::bit_ceil<std::uint64_t>(2 * size))),
        chirp_(size),
        filter_(padded_),
        signal_(padded_),
        modes_(padded_) {
    for (std::int64_t j = 0; j < size; ++j) {
      const double turns = static_cast<double>(j * j % (2 * size)) / static_cast<double>(size);
      chirp_[j] = std::polar(1.0, -std::numbers::pi * turns);
      signal_[j] = signal_[(padded_ - j) % padded_] =
          std::conj(chirp_[j]) / static_cast<double>(padded_);
    }
    engine_.fwd(filter_.data(), signal_.data(), padded_);
  }

  void forward(const double* values, Complex* spectrum) override {
    std::copy_n(values, size_, signal_.begin());
    transform_signal();
    std::copy_n(signal_.begin(), size_ / 2 + 1, spectrum);
  }

  // The inverse is the conjugate of the conjugate's transform.
  void inverse(const Complex* spectrum, double* values) override {
    for (std::int64_t m = 0; m < size_; ++m) {
      signal_[m] = m <= size_ / 2 ? std::conj(spectrum[m]) : spectrum[size_ - m];
    }
    transform_signal();
    for (std::int64_t j = 0; j < size_; ++j) values[j] = signal_[j].real();
  }

 private:
  void transform_signal() {
    for (std::int64_t j = 0; j < size_; ++j) signal_[j] *= chirp_[j];
    std::fill(signal_.begin() + size_, signal_.end(), 0);
    engine_.fwd(modes_.data(), signal_.data(), padded_);
    for (std::int64_t m = 0; m < padded_; ++m) modes_[m] *= filter_[m];
    engine_.inv(signal_.data(), modes_.data(), padded_);
    for (std::int64_t m = 0; m < size_; ++m) signal_[m] *= chirp_[m];
  }

  std::int64_t size_;
  std::int64_t padded_;
  std::vector<Complex> chirp_;
  std::vector<Complex> filter_;
  std::vector<Complex> signal_;
  std::vector<Complex> modes_;
  Engine engine_ = make_engine();
};

}  // namespace

// Eigen's time for each point grows with the size's largest prime factor.
std::unique_ptr<RealFft> RealFft::of_size(std::int64_t size) {
  constexpr int largest_radix = 31;
  std::int64_t rest = size;
  for (int factor = 2; factor <= largest_radix; ++factor) {
    while (rest % factor == 0) rest /= factor;
  }
  if (rest == 1) return std::make_unique<MixedRadix>(size);
  return std::make_unique<Chirp>(size);
}

}  // namespace pdec::runtime
