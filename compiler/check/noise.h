// Random numbers that are the same on every run and with every standard library, as verdicts must
// be.
#pragma once

#include <random>

namespace pdec::check {

class Noise {
 public:
  explicit Noise(int stream = 0) : engine_(std::mt19937::default_seed + stream) {}

  double between(double low, double high) {
    const double share = static_cast<double>(engine_()) / static_cast<double>(std::mt19937::max());
    return low + (high - low) * share;
  }

 private:
  std::mt19937 engine_;
};

}  // namespace pdec::check
