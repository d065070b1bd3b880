#include "compiler/plan/slides.h"

#include <algorithm>

namespace pdec {
namespace {

// A shuffle of two vectors shifts by at most their width, and the narrowest have two lanes.
constexpr int furthest = 2;

bool is_arithmetic(Expr e) {
  return e.is(Op::Add) || e.is(Op::Subtract) || e.is(Op::Negate) || e.is(Op::Multiply) ||
         e.is(Op::MultiplyAdd);
}

class SlideFinder {
 public:
  SlideFinder(AxisId along, const Arrays& arrays) : along_(along), arrays_(arrays) {}

  // Notes the largest sums that have one shift.
  void search(Expr e) {
    if (!e->axes.contains(along_) || !is_arithmetic(e) || !searched_.emplace(e, true).second)
      return;
    const std::optional<int> shift = shift_of(e);
    if (shift && !e.is(Op::Negate)) return note(e, *shift);
    for (const Expr operand : e->operands) search(operand);
  }

  std::vector<Slide> slides() && {
    const auto gains_nothing = [&](const Slide& slide) {
      const auto is_vector = [&](Expr load) { return load->axes.contains(along_); };
      return slide.uses.size() < 2 ||
             std::ranges::count_if(find_all(slide.sum, Op::Load), is_vector) < 2;
    };
    std::erase_if(slides_, gains_nothing);
    return std::move(slides_);
  }

 private:
  // The distance along the row at which `e` reads grids. Nothing if there are several, or if
  // anything else in it varies along the row.
  std::optional<int> shift_of(Expr e) {
    if (e.is(Op::Load)) {
      const bool slides =
          arrays_[e->id].role == Role::Grid && std::abs(e->offset[along_]) <= furthest;
      return slides ? std::optional(e->offset[along_]) : std::nullopt;
    }
    if (!is_arithmetic(e)) return std::nullopt;
    if (const auto known = shifts_.find(e); known != shifts_.end()) return known->second;
    std::optional<int> common;
    for (const Expr operand : e->operands) {
      if (!operand->axes.contains(along_)) continue;
      const std::optional<int> shift = shift_of(operand);
      if (!shift || (common && common != shift)) return shifts_[e] = std::nullopt;
      common = shift;
    }
    return shifts_[e] = common;
  }

  void note(Expr use, int shift) {
    const Expr sum = replace(use, [&](Expr part) -> std::optional<Expr> {
      if (!part->axes.contains(along_)) return part;
      if (!part.is(Op::Load)) return std::nullopt;
      return arrays_.load(ArrayId(part->id), moved(part->offset, along_, -shift));
    });
    auto slide = std::ranges::find(slides_, sum, &Slide::sum);
    if (slide == slides_.end()) slide = slides_.insert(slide, {sum});
    slide->uses.emplace_back(use, shift);
  }

  AxisId along_;
  const Arrays& arrays_;
  ExprMap<bool> searched_;
  ExprMap<std::optional<int>> shifts_;
  std::vector<Slide> slides_;
};

}  // namespace

std::vector<Slide> slides_of(const Kernel& kernel, const Arrays& arrays) {
  if (kernel.axes.empty() || kernel.sweeps_contiguous_axis() || kernel.is_triangular() ||
      kernel.has_levels())
    return {};
  SlideFinder finder(kernel.axes.last(), arrays);
  for (const Store& store : kernel.legs.front().stores) finder.search(store.value);
  return std::move(finder).slides();
}

}  // namespace pdec
