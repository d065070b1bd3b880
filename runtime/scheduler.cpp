#include "runtime/scheduler.h"

#include <algorithm>

#include "runtime/failure.h"
#include "runtime/iteration.h"
#include "runtime/memory.h"

namespace pdec::runtime {

Scheduler::Scheduler(Storage& storage, int threads)
    : storage_(storage), rows_alone_(slab_rows(storage, 1)) {
  set_threads(threads);
}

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
  // Lags add slabs. A pass whose lags are longer than the grid is not shared by slabs.
  std::vector<Signal> progress(
      has_pipeline ? divide_up(2 * storage_.axes().front().points().size(), rows) + 1 : 0);
  const std::vector<int> fallen_back = fallbacks();
  services_ = make_services(storage_, *team);
  fall_back(fallen_back);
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
  const PdecKernel& first = pass.kernels[0];
  if (is_empty(box_of(first))) return;
  const std::span grids(pass.halo_ids, pass.halo_count);
  halos_.exchange(grids);
  if (first.function == nullptr) return run_service(first);
  if (pass.inner_halo != nullptr) return run_with_inner_halo(pass);
  if (pass.relay != 0) halos_.wait_for_upstream(grids, pass.relay);
  run_kernels(pass, whole_pass);
  if (pass.relay != 0) halos_.hand_downstream(grids, pass.relay);
}

// The halo on the side where the pass starts is exchanged just before the reader begins, and that
// on the other side when the writer has finished.
void Scheduler::run_with_inner_halo(const PdecPass& pass) {
  const PdecInnerHalo& halo = *pass.inner_halo;
  const std::span grids(halo.grid_ids, halo.grid_count);
  const std::int64_t last = range_of(storage_.all_unknowns(), 0).size() + pass.lags[halo.writer];
  const std::int64_t first = std::min<std::int64_t>(pass.lags[halo.reader], last);
  run_alone(pass, {0, first});
  halos_.exchange_on(-pass.direction, grids);
  run_kernels(pass, {first, last});
  halos_.exchange_on(pass.direction, grids);
  run_alone(pass, {last, whole_pass.end});
}

// A solve may fail on one slab alone. Then it fails on all, since the checker goes on afterwards.
void Scheduler::run_service(const PdecKernel& call) {
  const auto count = static_cast<std::size_t>(call.grid_count);
  const auto run = [&] {
    services_[call.service]->run({call.input_ids, count}, {call.output_ids, count});
  };
  const PdecService& service = storage_.descriptor().services[call.service];
  if (!storage_.is_cut() || service.matrix == PDEC_NONE) return run();
  std::optional<Failure> own;
  try {
    run();
  } catch (const Failure& failure) {
    own = failure;
  }
  share_failure(own, storage_.ranks());
}

void Scheduler::run_kernels(const PdecPass& pass, Stretch stretch) {
  const PdecBox box = box_of(pass.kernels[0]);
  if (pass.has_slabs == 0) {
    if (is_worth_sharing(box)) return share_lines(pass.kernels[0], box);
    return callers_.front().call(pass.kernels[0], box);
  }
  if (!is_worth_sharing(box)) return run_alone(pass, stretch);
  const std::int64_t least_rows =
      std::max<std::int64_t>(rows_in_team_ * team_->size(), pass.lags[pass.kernel_count - 1]);
  if (range_of(box, 0).size() >= least_rows) return share_slabs(pass, stretch);
  // With too few slabs for a pipeline, the kernels run one after the other.
  const SlabWalk walk(pass, storage_, rows_in_team_, stretch);
  for (int kernel = 0; kernel < pass.kernel_count; ++kernel) {
    const PdecBox rows = walk.rows_of(kernel);
    if (!is_empty(rows)) share_lines(pass.kernels[kernel], rows);
  }
}

void Scheduler::run_alone(const PdecPass& pass, Stretch stretch) {
  SlabWalk(pass.alone != nullptr ? *pass.alone : pass, storage_, rows_alone_, stretch)
      .run_alone(callers_.front());
}

bool Scheduler::is_worth_sharing(const PdecBox& box) const {
  return team_->size() > 1 &&
         (team_->sharing() == Sharing::Always || point_count(box) >= PDEC_FEWEST_SHARED);
}

void Scheduler::share_slabs(const PdecPass& pass, Stretch stretch) {
  const SlabWalk walk(pass, storage_, rows_in_team_, stretch);
  for (Signal& signal : std::span(progress_).first(walk.slab_count())) signal.set(0);
  team_->share(
      {&pass, walk.slab_count(), walk.lowest_slab()},
      [&](Team::Task task) { walk.run_in_team(task, callers_[task.member], progress_); },
      [&] { run_alone(pass, stretch); });
}

void Scheduler::share_lines(const PdecKernel& kernel, const PdecBox& box) {
  constexpr std::int64_t pieces_per_member = 4;
  const Cut cut = cut_for(kernel, box, pieces_per_member * team_->size(), storage_);
  team_->share(
      {&kernel, cut.count()},
      [&](Team::Task task) { callers_[task.member].call(kernel, cut.piece(task.number)); },
      [&] { callers_.front().call(kernel, box); });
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
