#include "runtime/scheduler.h"

#include <algorithm>

#include "runtime/failure.h"
#include "runtime/iteration.h"
#include "runtime/slab_walk.h"

namespace pdec::runtime {

Scheduler::Scheduler(Storage& storage, int threads)
    : storage_(storage), rows_alone_(slab_rows(storage, 1)) {
  set_threads(threads);
}

Scheduler::~Scheduler() = default;

void Scheduler::set_threads(int threads, Sharing sharing) {
  if (team_ && team_->size() == threads && team_->sharing() == sharing) return;
  auto team = std::make_unique<Team>(threads, sharing);
  check_memory(
      static_cast<double>(KernelCaller::scratch_size(storage_)) * sizeof(double) * team->size(),
      "sweeping these lines on all threads", storage_.descriptor().axes[0].count_site);
  std::vector<KernelCaller> callers;
  callers.reserve(team->size());
  for (int member = 0; member < team->size(); ++member) callers.emplace_back(storage_);
  const std::int64_t rows = slab_rows(storage_, team->size());
  const bool has_pipeline = team->size() > 1 && storage_.axis_count() > 1;
  // With room for lags, unless they are longer than the grid.
  std::vector<Signal> progress(
      has_pipeline ? divide_up(2 * storage_.axes().front().points().size(), rows) + 1 : 0);
  const std::vector<int> given_up = fallbacks();
  services_ = make_services(storage_, *team);
  fall_back(given_up);
  callers_ = std::move(callers);
  progress_ = std::move(progress);
  rows_in_team_ = rows;
  team_ = std::move(team);
}

std::vector<int> Scheduler::fallbacks() const {
  std::vector<int> numbers;
  for (int number = 0; number < std::ssize(services_); ++number) {
    if (services_[number]->has_fallen_back()) numbers.push_back(number);
  }
  return numbers;
}

void Scheduler::fall_back(std::span<const int> services) {
  for (const int number : services) {
    if (number >= 0 && number < std::ssize(services_)) services_[number]->fall_back();
  }
}

bool Scheduler::run(std::span<const PdecPass> passes) {
  for (KernelCaller& caller : callers_) caller.forget_suspicion();
  while (!passes.empty()) {
    const PdecIteration* iteration = passes.front().iteration;
    std::size_t count = 1;
    if (iteration == nullptr) {
      run_pass(passes.front());
    } else {
      while (count < passes.size() && passes[count].iteration == iteration) ++count;
      repeat(passes.first(count));
    }
    passes = passes.subspan(count);
  }
  return std::ranges::any_of(callers_, &KernelCaller::is_suspect);
}

void Scheduler::repeat(std::span<const PdecPass> passes) {
  Iteration iteration(*passes.front().iteration, storage_);
  do {
    for (const PdecPass& pass : passes) run_pass(pass);
  } while (iteration.needs_another_round());
}

void Scheduler::run_pass(const PdecPass& pass) {
  const std::span kernels(pass.kernels, pass.kernel_count);
  const PdecBox box = box_of(kernels.front());
  if (is_empty(box)) return;
  if (const PdecKernel& call = kernels.front(); call.function == nullptr) {
    const auto count = static_cast<std::size_t>(call.grid_count);
    return services_[call.service]->run({call.input_ids, count}, {call.output_ids, count});
  }
  if (is_worth_sharing(box)) {
    const std::int64_t least_rows =
        std::max<std::int64_t>(rows_in_team_ * team_->size(), pass.lags[pass.kernel_count - 1]);
    if (pass.has_slabs != 0 && length(box, 0) >= least_rows) return share_slabs(pass);
    for (const PdecKernel& kernel : kernels) share_lines(kernel);
  } else if (pass.has_slabs != 0) {
    run_alone(pass);
  } else {
    callers_.front().call(kernels.front(), box);
  }
}

void Scheduler::run_alone(const PdecPass& pass) {
  SlabWalk(pass.alone != nullptr ? *pass.alone : pass, storage_, rows_alone_)
      .run_alone(callers_.front());
}

bool Scheduler::is_worth_sharing(const PdecBox& box) const {
  return team_->size() > 1 &&
         (team_->sharing() == Sharing::Always || point_count(box) >= PDEC_FEWEST_SHARED);
}

void Scheduler::share_slabs(const PdecPass& pass) {
  const SlabWalk walk(pass, storage_, rows_in_team_);
  for (Signal& signal : std::span(progress_).first(walk.slab_count())) signal.set(0);
  team_->share(
      {&pass, walk.slab_count(), walk.lowest_slab()},
      [&](Team::Task task) { walk.run_in_team(task, callers_[task.member], progress_); },
      [&] { run_alone(pass); });
}

void Scheduler::share_lines(const PdecKernel& kernel) {
  const Cut cut = cut_for(kernel, box_of(kernel), std::int64_t{4} * team_->size(), storage_);
  team_->share(
      {&kernel, cut.count()},
      [&](Team::Task task) { callers_[task.member].call(kernel, cut.piece(task.number)); },
      [&] { callers_.front().call(kernel, box_of(kernel)); });
}

PdecBox Scheduler::box_of(const PdecKernel& kernel) const {
  PdecBox box = storage_.unknowns(kernel.axes);
  for (int axis = 0; axis < storage_.axis_count(); ++axis) {
    box.begin[axis] -= kernel.before[axis];
    box.end[axis] += kernel.after[axis];
  }
  return box;
}

}  // namespace pdec::runtime
