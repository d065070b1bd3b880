// The stepping loop. It runs a descriptor, and does not know where that came from.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "runtime/abi.h"
#include "runtime/diagnosis.h"
#include "runtime/readings.h"
#include "runtime/snapshot.h"
#include "runtime/steady.h"
#include "runtime/stepper.h"

namespace pdec::runtime {

struct Series {
  const PdecOutput* output;
  std::int64_t every;
  std::vector<double> times;  // of a steady problem: the numbers of the steps
  std::vector<double> values;
};

// With a solver's grids, all that is needed to go on from where it is.
struct Progress {
  std::int64_t steps = 0;
  std::int64_t origin = 0;  // see Stepper
  std::vector<int> fallbacks;
  SteadyState::Progress steady;
  std::map<std::string, std::pair<std::vector<double>, std::vector<double>>>
      series;  // times and values
};

// A grid that lasts from step to step.
struct Layer {
  std::string name;  // "u", "prev u", "start's prev u" or "multiplier of u"
  int field = 0;
  std::int32_t grid = 0;
};

// Every member may throw a Failure. If the grid is cut, all ranks must make the same calls, and
// none that takes or gives a whole field.
class Solver {
 public:
  // Allocates all that the run needs, and computes tables, factors and the start values.
  Solver(const PdecDescriptor& descriptor, Given given, int threads = 0);

  // Takes so many steps, or as many as are left.
  void advance(std::int64_t steps);

  // Neither changes the state. 0 threads are as many as the work can use.
  void set_threads(int threads, Sharing sharing = Sharing::IfItPays);
  void read(const PdecOutput& view, const RowSink& take);
  // If the grid is cut, each rank gets only some of the values.
  void read_own_part(const PdecOutput& view, const PlacedSink& take);

  // Replaces a field's current values. They are given at all points, and fixed ones are passed
  // over.
  void set_field(int field, std::span<const double> values);

  // Goes on from the state of a solver whose program differs only in its outputs.
  void take_over(const Solver& other);

  Progress progress() const;
  std::vector<Layer> layers() const;
  // `fill` writes each layer's values at the unknowns.
  void go_to(const Progress& progress, const std::function<void(const Layer&, Storage&)>& fill);

  bool is_finished() const;
  std::int64_t steps_taken() const { return stepper_.steps_taken(); }
  // Of a steady problem, an estimate.
  std::int64_t step_count() const;
  std::int64_t point_count() const;
  double time() const { return storage_.scalar(descriptor_.now_id); }
  // What a series runs over.
  double time_or_step() const { return steady_ ? static_cast<double>(steps_taken()) : time(); }
  const std::vector<Axis>& axes() const { return storage_.axes(); }

  const Storage& storage() const { return storage_; }
  // The same, but if the grid is cut, its outline at the start.
  const Storage& whole_grid() const { return outline_ ? *outline_ : storage_; }
  Ranks& ranks() const { return storage_.ranks(); }
  const Timeline& timeline() const { return stepper_.timeline(); }
  Refinement refinement() const { return storage_.given().refinement; }
  std::int64_t most_steps() const { return stepper_.step_count(); }

  std::span<const PdecOutput> outputs() const {
    return {descriptor_.outputs, static_cast<std::size_t>(descriptor_.output_count)};
  }
  double value(const PdecOutput& output);  // on the current state
  const std::vector<Series>& series() const { return series_; }

  // A field's unknowns, the first axis slowest.
  std::vector<double> unknowns(int field = 0) const;

  Snapshot snapshot(int field);

 private:
  void prepare_series();
  void prepare_start(bool is_suspect);

  void take_step(bool is_followed);
  void check_start_values() const;
  void check_fields() const;
  void check_finite(const PdecField& field, int grid, const std::string& cause,
                    Within within) const;
  void check_objections();
  void extend_series();
  std::string moment() const;

  const PdecDescriptor& descriptor_;

  Storage storage_;
  std::unique_ptr<Storage> outline_;
  Scheduler scheduler_;
  Stepper stepper_;
  std::optional<SteadyState> steady_;
  std::vector<Series> series_;
};

}  // namespace pdec::runtime
