#include "runtime/scheduler.h"

#include <algorithm>
#include <bit>

#include "runtime/failure.h"
#include "runtime/iteration.h"

namespace pdec::runtime {
namespace {

std::int64_t divide_up(std::int64_t a, std::int64_t b) { return (a + b - 1) / b; }
std::int64_t length(const PdecBox& box, int axis) { return box.end[axis] - box.begin[axis]; }

std::int64_t point_count(const PdecBox& box) {
  std::int64_t count = 1;
  for (int axis = 0; axis < PDEC_MAX_AXES; ++axis) count *= length(box, axis);
  return count;
}

// Few enough rows to stay in the first-level cache, but enough to be worth a call.
std::int64_t choose_slab_rows(const Storage& storage) {
  constexpr std::int64_t least_points = 1024;
  const PdecBox all = storage.all_unknowns();
  if (is_empty(all)) return 1;
  const std::int64_t unit = storage.axis_count() == 2 ? storage.descriptor().lines_per_block : 1;
  return unit * divide_up(least_points, unit * (point_count(all) / length(all, 0)));
}

}  // namespace

Scheduler::Scheduler(Storage& storage, int threads)
    : storage_(storage), slab_rows_(choose_slab_rows(storage)) {
  set_threads(threads);
}

void Scheduler::set_threads(int threads) {
  if (team_ && team_->size() == threads) return;
  const PdecDescriptor& descriptor = storage_.descriptor();
  auto team = std::make_unique<Team>(threads);
  const std::int64_t doubles =
      descriptor.scratch * (storage_.axes().back().points().size() + PDEC_FOLD_OVERRUN);
  check_memory(static_cast<double>(doubles) * sizeof(double) * team->size(),
               "sweeping these lines on all threads", descriptor.axes[0].count_site);
  std::vector<Block> scratch;
  scratch.reserve(team->size());
  for (int member = 0; member < team->size(); ++member) scratch.emplace_back(doubles);
  const std::vector<int> given_up = fallbacks();
  services_ = make_services(storage_, *team);
  fall_back(given_up);
  scratch_ = std::move(scratch);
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
  suspect_.store(false, std::memory_order_relaxed);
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
  return suspect_.load(std::memory_order_relaxed);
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
  if (team_->size() == 1) return run_in_slabs(pass, box, 0);
  const std::int64_t unit = unit_of(kernels.back(), 0);
  const bool are_independent = pass.direction == 0 && pass.lags[pass.kernel_count - 1] == 0;
  if (kernels.size() > 1 && are_independent && length(box, 0) >= unit * team_->size()) {
    team_->run([&](int member) { run_in_slabs(pass, share_of(box, 0, unit, member), member); });
    return;
  }
  // The slabs depend on each other, so the threads share out each kernel's lines instead.
  for (const PdecKernel& kernel : kernels) run_shared(kernel);
}

void Scheduler::run_in_slabs(const PdecPass& pass, const PdecBox& box, int member) {
  if (pass.kernel_count == 1) return call(pass.kernels[0], box, member);
  const std::int64_t rows = length(box, 0);
  const std::int64_t end = rows + pass.lags[pass.kernel_count - 1];
  for (std::int64_t front = 0; front < end; front += slab_rows_) {
    for (int index = 0; index < pass.kernel_count; ++index) {
      const std::int64_t from = std::max<std::int64_t>(front - pass.lags[index], 0);
      const std::int64_t to = std::min(front - pass.lags[index] + slab_rows_, rows);
      PdecBox slab = box;
      slab.begin[0] = pass.direction < 0 ? box.end[0] - to : box.begin[0] + from;
      slab.end[0] = pass.direction < 0 ? box.end[0] - from : box.begin[0] + to;
      call_in_strips(pass.kernels[index], slab, member);
    }
  }
}

// A stencil finds a row's neighbours in the first-level cache only if the rows are short.
void Scheduler::call_in_strips(const PdecKernel& kernel, const PdecBox& box, int member) {
  constexpr std::int64_t strip_width = 256;
  const int last = storage_.axis_count() - 1;
  if (kernel.rereads_rows == 0 || has_axis(kernel.ordered_axes, last))
    return call(kernel, box, member);
  for (PdecBox strip = box; strip.begin[last] < box.end[last]; strip.begin[last] += strip_width) {
    strip.end[last] = std::min(strip.begin[last] + strip_width, box.end[last]);
    call(kernel, strip, member);
  }
}

// Along the slowest axis that has work for all, or else along the one that has most.
void Scheduler::run_shared(const PdecKernel& kernel) {
  const PdecBox box = box_of(kernel);
  const std::int64_t plenty = std::int64_t{4} * team_->size();
  int best_axis = 0;
  std::int64_t most_units = 1;
  for (int axis = 0; axis < storage_.axis_count() && most_units < plenty; ++axis) {
    if (!has_axis(kernel.axes & ~kernel.ordered_axes, axis)) continue;
    const std::int64_t units = divide_up(length(box, axis), unit_of(kernel, axis));
    if (units <= most_units) continue;
    best_axis = axis;
    most_units = units;
  }
  const bool is_small_table = std::popcount(kernel.axes) == 1 && storage_.axis_count() > 1;
  if (most_units == 1 || is_small_table) return call(kernel, box, 0);
  const std::int64_t unit = unit_of(kernel, best_axis);
  team_->run([&](int member) { call(kernel, share_of(box, best_axis, unit, member), member); });
}

void Scheduler::call(const PdecKernel& kernel, const PdecBox& box, int member) {
  if (is_empty(box)) return;
  if (function_for(kernel, box)(&storage_.frame(), &box, scratch_[member].data()) != 0) {
    suspect_.store(true, std::memory_order_relaxed);
  }
}

PdecFunction Scheduler::function_for(const PdecKernel& kernel, const PdecBox& box) const {
  const bool folds = kernel.folded != nullptr && length(box, 0) >= PDEC_SHORTEST_FOLD &&
                     storage_.scalar(kernel.folded_unless_id) == 0;
  return folds ? kernel.folded : kernel.function;
}

PdecBox Scheduler::box_of(const PdecKernel& kernel) const {
  PdecBox box = storage_.unknowns(kernel.axes);
  for (int axis = 0; axis < storage_.axis_count(); ++axis) {
    box.begin[axis] -= kernel.before[axis];
    box.end[axis] += kernel.after[axis];
  }
  return box;
}

PdecBox Scheduler::share_of(PdecBox box, int axis, std::int64_t unit, int member) const {
  const std::int64_t begin = box.begin[axis];
  const std::int64_t units = divide_up(length(box, axis), unit);
  box.begin[axis] = begin + unit * (units * member / team_->size());
  box.end[axis] = std::min(box.end[axis], begin + unit * (units * (member + 1) / team_->size()));
  return box;
}

// A share is whole vectors of a row, and whole blocks of lines.
std::int64_t Scheduler::unit_of(const PdecKernel& kernel, int axis) const {
  const int later_axes = std::popcount(kernel.axes >> (axis + 1));
  if (later_axes == 0) return PDEC_ALIGNMENT;
  return later_axes == 1 && kernel.scratch > 0 ? storage_.descriptor().lines_per_block : 1;
}

}  // namespace pdec::runtime
