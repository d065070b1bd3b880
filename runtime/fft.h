// The discrete Fourier transform of real values, in N log N time for every N.
#pragma once

#include <complex>
#include <cstdint>
#include <memory>

namespace pdec::runtime {

using Complex = std::complex<double>;

// Neither direction scales. A spectrum has the modes 0 to size/2.
class RealFft {
 public:
  static std::unique_ptr<RealFft> of_size(std::int64_t size);

  virtual ~RealFft() = default;
  virtual void forward(const double* values, Complex* spectrum) = 0;
  virtual void inverse(const Complex* spectrum, double* values) = 0;
};

}  // namespace pdec::runtime
