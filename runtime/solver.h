// The stepping loop. It runs a descriptor, and does not know where that came from.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "runtime/abi.h"
#include "runtime/scheduler.h"
#include "runtime/storage.h"

namespace pdec::runtime {

struct Settings {
  std::map<std::string, double> parameters;  // in the place of their definitions
  int threads = 0;                           // 0: as many as the work can use
};

struct Series {
  const PdecOutput* output;
  std::int64_t every;
  std::vector<double> times;
  std::vector<double> values;
};

// Every member may throw a Failure.
class Solver {
 public:
  // Allocates all that the run needs, and computes tables, factors and the start values.
  Solver(const PdecDescriptor& descriptor, const Settings& settings);

  // Takes so many steps, or as many as are left.
  void advance(std::int64_t steps);

  std::int64_t steps_taken() const { return step_; }
  std::int64_t step_count() const { return step_count_; }
  std::int64_t point_count() const;
  double time() const { return storage_.scalar(descriptor_.time.now_id); }

  std::span<const PdecOutput> outputs() const {
    return {descriptor_.outputs, static_cast<std::size_t>(descriptor_.output_count)};
  }
  double value(const PdecOutput& output);  // on the current state
  const std::vector<Series>& series() const { return series_; }

  // The field's unknowns, the first axis slowest.
  std::vector<double> unknowns() const;

 private:
  void prepare_series();
  void finish_step();
  void check_field() const;
  void check_objections();
  void extend_series();
  std::string moment() const;

  const PdecDescriptor& descriptor_;
  Storage storage_;
  std::int64_t step_count_;
  Scheduler scheduler_;
  std::int64_t step_ = 0;
  std::vector<Series> series_;
};

}  // namespace pdec::runtime
