// The size of an error under one step that is taken again and again. Gains are logarithms.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "compiler/check/witness/disturbance.h"

namespace pdec::check {

class History {
 public:
  // In steps. It takes fewer if the error dies or explodes, and more only while it rises.
  struct Length {
    std::int64_t usual;
    std::int64_t longest;
  };

  History(Disturbance& disturbance, Length wanted);

  std::int64_t length() const { return records_.back().steps; }
  double gain() const { return records_.back().gain; }
  double highest_gain() const { return std::ranges::max(records_, {}, &Record::gain).gain; }
  const State& last_error() const { return last_error_; }  // that was finite

  bool is_rising() const;
  // Exponentially, and with no sign of an end. A multiple root of modulus 1 does not pass for that.
  bool is_growing() const;
  double rate() const;  // for each step

  // The mean rate over the first steps, if the error gains so much in them and has not slowed down.
  std::optional<double> rate_until(std::int64_t steps, double least_gain) const;

 private:
  struct Record {
    std::int64_t steps = 0;
    double gain = 0;
  };

  bool has_exploded() const;
  bool is_over(Length wanted) const;
  // The highest gain in one quarter of so many steps, from 1 to 4. Peaks are compared, since a norm
  // may oscillate.
  double peak(int quarter, std::int64_t steps) const;
  double rise(int quarter, std::int64_t steps) const;  // over the peak of the quarter before

  std::vector<Record> records_ = {{}};
  State last_error_;
};

}  // namespace pdec::check
