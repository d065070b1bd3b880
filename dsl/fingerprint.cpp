#include "dsl/fingerprint.h"

#include <cmath>
#include <cstdint>

namespace pdec {
namespace {

using Residue = std::uint64_t;

// Not the Mersenne prime 2^61 - 1, modulo which 2^61 would pass for 1.
constexpr Residue prime = (Residue{1} << 61) - 31;

Residue plus(Residue a, Residue b) { return (a + b) % prime; }
Residue minus(Residue a, Residue b) { return (a + prime - b) % prime; }
Residue times(Residue a, Residue b) { return static_cast<__uint128_t>(a) * b % prime; }

Residue power(Residue base, std::uint64_t exponent) {
  Residue result = 1;
  for (; exponent > 0; exponent /= 2, base = times(base, base)) {
    if (exponent % 2 == 1) result = times(result, base);
  }
  return result;
}

// A fraction, so that no division costs a modular inverse.
struct Fraction {
  Residue top = 0;
  Residue bottom = 1;

  Fraction operator+(Fraction other) const {
    return {plus(times(top, other.bottom), times(other.top, bottom)), times(bottom, other.bottom)};
  }
  Fraction operator-() const { return {minus(0, top), bottom}; }
  Fraction operator*(Fraction other) const {
    return {times(top, other.top), times(bottom, other.bottom)};
  }
};

// Nodes are unique, so a count of those seen so far tells them apart. The mixing is SplitMix64's.
Fraction arbitrary(std::uint64_t serial) {
  std::uint64_t bits = (serial + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return {(bits ^ (bits >> 31)) % prime};
}

// Every finite double is a whole number times a power of two.
Fraction exactly(double number) {
  constexpr int mantissa_bits = 53;
  int exponent = 0;
  const double mantissa = std::frexp(std::abs(number), &exponent);
  const Fraction whole{static_cast<Residue>(std::ldexp(mantissa, mantissa_bits))};
  const int shift = exponent - mantissa_bits;
  const Residue scale = power(2, std::abs(shift));
  const Fraction size = whole * (shift >= 0 ? Fraction{scale, 1} : Fraction{1, scale});
  return number < 0 ? -size : size;
}

class Fingerprints {
 public:
  Fraction of(Expr e) {
    if (const auto found = known_.find(e); found != known_.end()) return found->second;
    const std::optional<Fraction> rational = by_arithmetic(e);
    const Fraction value = rational ? *rational : arbitrary(known_.size());
    known_.emplace(e, value);
    return value;
  }

 private:
  std::optional<Fraction> by_arithmetic(Expr e) {
    const auto operand = [&](int index) { return of(e.operand(index)); };
    switch (e->op) {
      case Op::Number:
        return std::isfinite(e->number) ? std::optional(exactly(e->number)) : std::nullopt;
      case Op::Add: return operand(0) + operand(1);
      case Op::Subtract: return operand(0) + -operand(1);
      case Op::Negate: return -operand(0);
      case Op::Multiply:
      case Op::Where: return operand(0) * operand(1);
      case Op::Divide:
        if (operand(1).top == 0) return std::nullopt;
        return operand(0) * Fraction{operand(1).bottom, operand(1).top};
      case Op::If: {
        const Fraction taken = of(is_true(e.operand(0)));
        return taken * operand(1) + (Fraction{1} + -taken) * operand(2);
      }
      case Op::Sampled: return operand(0);
      default: return std::nullopt;
    }
  }

  ExprMap<Fraction> known_;
};

Fraction fraction_of(Expr e) {
  thread_local Fingerprints fingerprints;
  return fingerprints.of(e);
}

}  // namespace

// By Fermat's little theorem, the power is the reciprocal.
std::uint64_t fingerprint(Expr e) {
  const Fraction value = fraction_of(e);
  return times(value.top, power(value.bottom, prime - 2));
}

bool is_identically_zero(Expr e) { return fraction_of(e).top == 0; }

}  // namespace pdec
