#include "compiler/driver/sweep.h"

#include <algorithm>
#include <atomic>
#include <future>

#include "runner/progress_bar.h"
#include "runtime/team.h"

namespace pdec {
namespace {

std::size_t count_runs(const std::vector<Sweep>& sweeps) {
  constexpr double most_runs = 1e6;
  double count = 1;
  for (const Sweep& sweep : sweeps) count *= static_cast<double>(sweep.values.size());
  if (count <= most_runs) return static_cast<std::size_t>(count);
  throw Error({}, "these sweeps have {:g} combinations, and at most {:g} are run", count, most_runs)
      .exits_with(ExitCode::BadCommandLine);
}

bool has_small_grid(const Program& program) {
  // Runs side by side gain more than threads within each, until they fill the memory or its
  // bandwidth. A single line never has more than one thread.
  return stated_points(program) < (program.axes.size() == 1 ? 1e7 : 5e5);
}

class Sweeper {
 public:
  Sweeper(std::shared_ptr<const syntax::File> text, const Overrides& overrides,
          const std::vector<Sweep>& sweeps, const SweepOptions& options)
      : text_(std::move(text)),
        overrides_(overrides),
        sweeps_(sweeps),
        options_(options),
        store_(options.target),
        runs_(count_runs(sweeps)) {}

  std::vector<SweptRun> run() && {
    const int threads = options_.threads > 0 ? options_.threads : runtime::available_cores();
    {
      std::vector<std::future<void>> helpers(std::min<std::size_t>(threads, runs_.size()) - 1);
      // One that gets no thread is deferred and never runs, so the others do its share. The end of
      // this block waits for those that did start.
      for (std::future<void>& helper : helpers) helper = std::async([this] { run_small_grids(); });
      run_small_grids();
    }
    std::ranges::sort(large_);
    for (const std::size_t number : large_) attempt(number, Grids::Large);
    if (fatal_) std::rethrow_exception(fatal_);
    return std::move(runs_);
  }

 private:
  enum class Grids { Small, Large };

  void run_small_grids() {
    for (std::size_t number = next_++; number < runs_.size(); number = next_++)
      attempt(number, Grids::Small);
  }

  // A mistake on the command line, or a fault, ends the whole sweep.
  void attempt(std::size_t number, Grids grids) {
    if (is_stopped_) return;
    try {
      if (!run_one(number, grids)) return;
    } catch (const Error& error) {
      runs_[number].error = error;
      if (error.exit_code() == ExitCode::BadCommandLine) stop();
    } catch (const std::bad_alloc&) {
      runs_[number].error = Error({}, "there is not enough memory for this program");
    } catch (...) {
      stop();
    }
    const std::scoped_lock lock(mutex_);
    progress_.update(++done_, std::ssize(runs_));
  }

  void stop() {
    if (!is_stopped_.exchange(true)) fatal_ = std::current_exception();
  }

  // The run's number has a digit for each sweep, and the first is the most significant.
  Overrides overrides_of(std::size_t number) const {
    Overrides overrides = overrides_;
    std::size_t period = runs_.size();
    for (const auto& [name, values, span] : sweeps_) {
      period /= values.size();
      overrides.parameters.push_back({name, values[number / period % values.size()], span});
    }
    return overrides;
  }

  // It is first called without a program, so that a run that does not resolve still has a name.
  void note_values(const Overrides& overrides, const Program* program, SweptRun& run) const {
    run.values.clear();
    for (const syntax::Definition& given : std::span(overrides.parameters).last(sweeps_.size())) {
      SweptValue& value = run.values.emplace_back(
          SweptValue{given.name.text, std::string(given.value->span.text())});
      if (program == nullptr) continue;
      value.number = std::ranges::find(program->parameters, value.name, &Parameter::name)->given;
    }
  }

  // False if it is left for later, when it can have all threads.
  bool run_one(std::size_t number, Grids grids) {
    SweptRun& run = runs_[number];
    const Stopwatch compiling;
    const Overrides overrides = overrides_of(number);
    note_values(overrides, nullptr, run);
    const Program program = resolve(text_, overrides);
    note_values(overrides, &program, run);
    if (grids == Grids::Small && !has_small_grid(program)) {
      const std::scoped_lock lock(mutex_);
      large_.push_back(number);
      return false;
    }
    const Runnable runnable = store_.prepare(program, overrides);
    if (runnable.is_new) {
      run.seconds.compile = compiling.seconds();
      const std::scoped_lock lock(mutex_);
      options_.announce(runnable.compilation);
    }
    const Stopwatch setting_up;
    Simulation simulation(runnable.compilation.program, runnable.code,
                          grids == Grids::Small ? 1 : options_.threads);
    run.seconds.setup = setting_up.seconds();
    options_.finish(runnable.compilation, simulation, run);
    return true;
  }

  std::shared_ptr<const syntax::File> text_;
  const Overrides& overrides_;
  const std::vector<Sweep>& sweeps_;
  const SweepOptions& options_;
  CodeStore store_;
  std::vector<SweptRun> runs_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> is_stopped_ = false;
  std::exception_ptr fatal_;

  std::mutex mutex_;  // for those below
  std::vector<std::size_t> large_;
  std::int64_t done_ = 0;
  ProgressBar progress_{"run"};
};

}  // namespace

std::vector<SweptRun> run_sweeps(const std::shared_ptr<const syntax::File>& text,
                                 const Overrides& overrides, const std::vector<Sweep>& sweeps,
                                 const SweepOptions& options) {
  return Sweeper(text, overrides, sweeps, options).run();
}

}  // namespace pdec
