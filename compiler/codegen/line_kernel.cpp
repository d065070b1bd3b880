// A sweep along the contiguous axis takes a block of lines at a time, tile by tile:
//
//   compute the inputs along the rows -> transpose -> run the recurrences down the columns, a line
//   in each lane -> transpose -> store along the rows
//
// What a later leg needs of an earlier one waits in scratch memory, still transposed. The lines of
// a folded kernel are the pieces of one long line.
#include <algorithm>
#include <map>
#include <ranges>

#include <bit>
#include "compiler/codegen/block_walk.h"
#include "compiler/codegen/expression_emitter.h"
#include "compiler/codegen/kernels.h"
#include "runtime/abi.h"

namespace pdec {
namespace {

// There is no other line, or each needs the one before.
bool takes_single_lines(const Kernel& kernel) {
  if (!kernel.sweeps_contiguous_axis() || kernel.folded_unless) return false;
  return kernel.axes.size() == 1 || kernel.is_triangular() || kernel.has_levels();
}

int lines_at_once(const Kernel& kernel, const Target& target) {
  return takes_single_lines(kernel) ? 1 : target.lines_per_block();
}

bool defines(const Leg& leg, Expr recurrence) {
  return std::ranges::count(leg.recurrences, recurrence->id, &Recurrence::id) > 0;
}

// The recurrences whose value at each point a later leg reads.
std::vector<Expr> kept_values(const Kernel& kernel) {
  std::vector<Expr> kept;
  for (const Leg& leg : kernel.legs) {
    for (const Expr value : find_all(leg, Op::Current)) {
      const auto home =
          std::ranges::find_if(kernel.legs, [&](const Leg& one) { return defines(one, value); });
      if (&*home == &leg || home->walk != Walk::Points) continue;
      if (std::ranges::count(kept, value) == 0) kept.push_back(value);
    }
  }
  return kept;
}

// A leg, taken apart by where its values are needed.
struct LegParts {
  std::vector<Expr> inputs;  // the largest pieces of the recurrences that are computed by rows
  std::vector<Expr> folded_loads;  // these lie in memory by columns
  std::vector<Store> folded_stores;
  std::vector<Store> row_stores;
  std::vector<Expr> earlier;  // Current and Final values of other legs
  std::vector<Expr> carried;  // the Previous values that it uses
};

LegParts parts_of(const Leg& leg, const Arrays& arrays) {
  LegParts parts{.earlier = find_all(leg, Op::Final), .carried = find_all(leg, Op::Previous)};
  const auto is_folded = [&](Expr load) { return arrays[load->id].role == Role::Folded; };
  std::ranges::copy_if(find_all(leg, Op::Load), std::back_inserter(parts.folded_loads), is_folded);
  std::ranges::copy_if(find_all(leg, Op::Current), std::back_inserter(parts.earlier),
                       [&](Expr value) { return !defines(leg, value); });
  for (const Store& store : leg.stores) {
    (arrays[store.array].role == Role::Folded ? parts.folded_stores : parts.row_stores)
        .push_back(store);
  }
  for (const Recurrence& recurrence : leg.recurrences) {
    replace(recurrence.value, [&](Expr part) -> std::optional<Expr> {
      if (part->has_recurrence || std::ranges::any_of(find_all(part, Op::Load), is_folded))
        return std::nullopt;
      if (std::ranges::count(parts.inputs, part) == 0) parts.inputs.push_back(part);
      return part;
    });
  }
  return parts;
}

class LineKernel {
 public:
  LineKernel(KernelFrame& frame, const Kernel& kernel, const Target& target)
      : frame_(frame),
        emit_(frame.emit()),
        kernel_(kernel),
        along_(kernel.axes.last()),
        width_(emit_.width()),
        lines_(lines_at_once(kernel, target)),
        kept_(kept_values(kernel)),
        length_(frame.end(along_) - frame.begin(along_)) {}

  void emit() {
    if (kernel_.folded_unless) return emit_folded();
    const Cursor start = Cursor().at(along_, frame_.begin(along_));
    if (takes_single_lines(kernel_)) {
      return frame_.for_each(kernel_.axes.without(along_), start, [&](const Cursor& line) {
        sweep_block({{line}});
        frame_.finish_row(line);
      });
    }
    const AxisId across = kernel_.axes.without(along_).last();
    across_ = across;
    frame_.for_each(kernel_.axes.without(along_).without(across), start, [&](const Cursor& plane) {
      const Index end = frame_.end(across);
      emit_.loop(Direction::Ascending, frame_.begin(across), end, lines_, [&](Index first) {
        sweep_block(block_at(plane, across, first, end));
        emit_.loop(Direction::Ascending, first, emit_.smaller(first + lines_, end), 1,
                   [&](Index line) { frame_.finish_row(plane.at(across, line)); });
      });
    });
  }

 private:
  using Group = std::vector<Cursor>;  // the starts of as many lines as a vector has lanes
  using Tile = std::vector<Vec>;      // a square of values, by rows or by columns
  using States = BlockWalk::States;

  struct Place {
    Cursor first_line;
    Index first_column;  // from the lines' start
    int group;
  };

  // The pieces are an odd number of cache lines long, so that they use all of the cache's sets. The
  // last ones run into the padding.
  void emit_folded() {
    const int unit = lines_ * PDEC_ALIGNMENT;
    const Index pairs = (length_ + (unit - 1)) >> emit_.index(std::countr_zero(2U * unit));
    length_ = (pairs * 2 + 1) * PDEC_ALIGNMENT;
    std::vector<Group> block(lines_ / width_);
    for (int line = 0; line < lines_; ++line) {
      block[line / width_].push_back(Cursor().at(along_, frame_.begin(along_) + length_ * line));
    }
    sweep_block(block);
    frame_.clear_tail(frame_.begin(along_) + length_ * lines_);
    frame_.finish_row({});
  }

  // Lines past the end repeat the last one, so that there is no remainder loop.
  std::vector<Group> block_at(const Cursor& plane, AxisId across, Index first, Index end) const {
    std::vector<Group> block(lines_ / width_);
    for (int line = 0; line < lines_; ++line) {
      Cursor cursor = plane.at(across, emit_.smaller(first + line, end + -1));
      cursor.is_spare = end + -1 < first + line;
      block[line / width_].push_back(cursor);
    }
    return block;
  }

  void sweep_block(const std::vector<Group>& block) {
    std::vector<States> states(block.size());
    BlockWalk between_blocks(frame_, lines_);
    for (const Leg& leg : kernel_.legs) {
      if (leg.walk == Walk::Blocks) {
        between_blocks.walk(leg, states);
        continue;
      }
      const LegParts parts = parts_of(leg, frame_.plan().arrays);
      for (States& group : states) start_recurrences(leg, parts, group);
      emit_.loop(leg.direction, emit_.index(0), length_, width_,
                 [&](Index column) { sweep_tiles(leg, parts, block, column, states); });
    }
  }

  bool is_kept(Expr value) const { return std::ranges::count(kept_, value) > 0; }

  void start_recurrences(const Leg& leg, const LegParts& parts, States& states) {
    ExpressionEmitter start(frame_, {});
    for (const Expr value : parts.earlier) {
      if (!is_kept(value)) start.bind(value, states.at(value->id).get());
    }
    for (const Recurrence& recurrence : leg.recurrences) {
      states.emplace(recurrence.id, Var(emit_, emit_.widened(start.value(recurrence.start))));
    }
  }

  // A repeated line may be computed with another line's tables. So every value is loaded before any
  // is stored, and the true line is stored last.
  void sweep_tiles(const Leg& leg, const LegParts& parts, const std::vector<Group>& block,
                   Index column, const std::vector<States>& states) {
    std::vector<std::pair<ExpressionEmitter, std::vector<Vec>>> pending;
    for (std::size_t group = 0; group < block.size(); ++group) {
      std::vector<ExpressionEmitter> rows;
      for (const Cursor& line : block[group]) {
        rows.emplace_back(frame_, line.at(along_, line.index[along_] + column).with_lanes(along_));
      }
      const Place place{block[group].front(), column, static_cast<int>(group)};
      const ExprMap<Tile> results =
          run_recurrences(leg, parts, place, transposed_inputs(parts, rows), states[group]);
      bind_by_rows(parts, results, rows);
      for (ExpressionEmitter& row : rows) {
        std::vector<Vec> values = row.values(parts.row_stores);
        pending.emplace_back(row, std::move(values));
      }
    }
    for (auto& [row, values] : std::views::reverse(pending)) row.store(parts.row_stores, values);
  }

  // An input that varies along only one of the tile's axes is loaded as it is needed instead.
  ExprMap<Tile> transposed_inputs(const LegParts& parts, std::vector<ExpressionEmitter>& rows) {
    ExprMap<Tile> tiles;
    for (const Expr input : parts.inputs) {
      const bool varies_across =
          across_ ? input->axes.contains(*across_) : kernel_.folded_unless.has_value();
      if (!input->axes.contains(along_) || !varies_across) continue;
      Tile tile;
      for (ExpressionEmitter& row : rows) tile.push_back(row.value(input));
      tiles.emplace(input, emit_.transposed(std::move(tile)));
    }
    return tiles;
  }

  ExprMap<Tile> run_recurrences(const Leg& leg, const LegParts& parts, const Place& place,
                                const ExprMap<Tile>& inputs, const States& states) {
    ExprMap<Tile> results;
    for (int count = 0; count < width_; ++count) {
      const int offset = leg.direction == Direction::Ascending ? count : width_ - 1 - count;
      const Index position = place.first_line.index[along_] + place.first_column + offset;
      ExpressionEmitter column(frame_, place.first_line.at(along_, position).with_lanes(across_));
      for (const auto& [input, tile] : inputs) column.bind(input, tile[offset]);
      bind_known_values(parts, place, offset, states, column);
      advance(leg, parts, place, offset, states, column);
      for (const Expr result : find_all(Leg{.stores = parts.row_stores}, Op::Current)) {
        results.try_emplace(result, width_).first->second[offset] = column.value(result);
      }
    }
    return results;
  }

  void bind_known_values(const LegParts& parts, const Place& place, int offset,
                         const States& states, ExpressionEmitter& column) {
    for (const Expr load : parts.folded_loads) {
      column.bind(load, emit_.load(folded(ArrayId(load->id), place, offset), Shape::Vector,
                                   Access::ReadOnly));
    }
    for (const Expr value : parts.earlier) {
      column.bind(value, is_kept(value) ? emit_.load(scratch(value, place, offset), Shape::Vector,
                                                     Access::Written)
                                        : states.at(value->id).get());
    }
    for (const Expr value : parts.carried) column.bind(value, states.at(value->id).get());
  }

  // By one column.
  void advance(const Leg& leg, const LegParts& parts, const Place& place, int offset,
               const States& states, ExpressionEmitter& column) {
    const std::optional<Truth> is_inside = test_for_padding(place, offset);
    const auto unless_in_padding = [&](Vec value, Vec otherwise) {
      return is_inside ? emit_.select(*is_inside, value, otherwise) : value;
    };
    for (const Recurrence& recurrence : leg.recurrences) {
      const Vec value = emit_.widened(column.value(recurrence.value));
      column.bind(recurrence.current(), value);
      const Var& state = states.at(recurrence.id);
      state.set(unless_in_padding(value, state.get()));
      if (is_kept(recurrence.current()))
        emit_.store(scratch(recurrence.current(), place, offset), value);
    }
    for (const auto& [array, value] : parts.folded_stores) {
      emit_.store(folded(array, place, offset),
                  unless_in_padding(column.value(value), emit_.number(0)));
    }
  }

  // Factors in tables are zero in the padding, which is enough to end a line. Otherwise, and where
  // a value is carried on round a cycle, the recurrences must stand still there.
  std::optional<Truth> test_for_padding(const Place& place, int offset) {
    const auto has_start = [](const Recurrence& recurrence) {
      return !recurrence.start.is_number(0);
    };
    const bool goes_round = frame_.plan().axes[along_].axis.periodic &&
                            std::ranges::any_of(kernel_.legs, [&](const Leg& leg) {
                              return std::ranges::any_of(leg.recurrences, has_start);
                            });
    if (width_ == 1 || (!frame_.may_spoil_padding() && !goes_round)) return std::nullopt;
    Vec room = emit_.widened(
        emit_.to_double(frame_.end(along_) - place.first_line.index[along_] - place.first_column));
    if (kernel_.folded_unless) room = room - emit_.lane_numbers() * emit_.to_double(length_);
    return emit_.compare(llvm::CmpInst::FCMP_OGT, room, emit_.number(offset));
  }

  void bind_by_rows(const LegParts& parts, const ExprMap<Tile>& results,
                    std::vector<ExpressionEmitter>& rows) {
    for (const Expr result : find_all(Leg{.stores = parts.row_stores}, Op::Current)) {
      const Tile tile = emit_.transposed(results.at(result));
      for (int row = 0; row < width_; ++row) rows[row].bind(result, tile[row]);
    }
  }

  // In memory that has `slots` values for each line and column.
  Pointer by_columns(Pointer start, std::int64_t slots, std::int64_t slot, const Place& place,
                     int offset) const {
    const std::int64_t per_column = slots * lines_;
    return start + place.first_column * per_column +
           (offset * per_column + slot * lines_ + std::int64_t{place.group} * width_);
  }

  Pointer scratch(Expr kept, const Place& place, int offset) const {
    const std::int64_t slot = std::ranges::find(kept_, kept) - kept_.begin();
    return by_columns(frame_.scratch(), std::ssize(kept_), slot, place, offset);
  }

  Pointer folded(ArrayId table, const Place& place, int offset) const {
    return by_columns(frame_.address(table, {}, Cursor().at(along_, frame_.begin(along_))), 1, 0,
                      place, offset);
  }

  KernelFrame& frame_;
  Emitter& emit_;
  const Kernel& kernel_;
  AxisId along_;
  std::optional<AxisId> across_;
  int width_;
  int lines_;
  std::vector<Expr> kept_;
  Index length_;  // of the lines
};

}  // namespace

void emit_line_kernel(KernelFrame& frame, const Kernel& kernel, const Target& target) {
  LineKernel(frame, kernel, target).emit();
}

int vector_width_of(const Kernel& kernel, const Target& target) {
  return kernel.axes.empty() || takes_single_lines(kernel) ? 1 : target.width;
}

int scratch_of(const Kernel& kernel, const Target& target) {
  const int lines = kernel.folded_unless ? 1 : lines_at_once(kernel, target);
  return static_cast<int>(kept_values(kernel).size()) * lines;
}

}  // namespace pdec
