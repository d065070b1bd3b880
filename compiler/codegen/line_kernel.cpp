// A sweep along the contiguous axis takes a block of lines at a time, tile by tile:
//
//   compute the inputs along the rows -> transpose -> run the recurrences down the columns, a line
//   in each lane -> transpose -> store along the rows
//
// What a later leg needs of an earlier one waits in scratch memory, still transposed.
#include <algorithm>
#include <map>
#include <ranges>

#include "compiler/codegen/expression_emitter.h"
#include "compiler/codegen/kernels.h"

namespace pdec {
namespace {

// There is no other line, or each needs the one before.
bool takes_single_lines(const Kernel& kernel) {
  return kernel.sweeps_contiguous_axis() && (kernel.axes.size() == 1 || kernel.is_triangular());
}

int lines_at_once(const Kernel& kernel, const Target& target) {
  return takes_single_lines(kernel) ? 1 : target.lines_per_block();
}

bool defines(const Leg& leg, Expr recurrence) {
  return std::ranges::count(leg.recurrences, recurrence->id, &Recurrence::id) > 0;
}

// The recurrences that a later leg reads.
std::vector<Expr> kept_values(const Kernel& kernel) {
  std::vector<Expr> kept;
  for (const Leg& leg : kernel.legs) {
    for (const Expr value : find_all(leg, Op::Current)) {
      if (!defines(leg, value) && std::ranges::count(kept, value) == 0) kept.push_back(value);
    }
  }
  return kept;
}

// The largest pieces of the recurrences that hold none themselves.
std::vector<Expr> inputs_of(const Leg& leg) {
  std::vector<Expr> inputs;
  for (const Recurrence& recurrence : leg.recurrences) {
    replace(recurrence.value, [&](Expr part) -> std::optional<Expr> {
      if (part->has_recurrence) return std::nullopt;
      if (std::ranges::count(inputs, part) == 0) inputs.push_back(part);
      return part;
    });
  }
  return inputs;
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
        kept_(kept_values(kernel)) {}

  void emit() {
    if (takes_single_lines(kernel_)) {
      return frame_.for_each(kernel_.axes.without(along_), {}, [&](const Cursor& line) {
        sweep_block({{line}});
        frame_.finish_row(line);
      });
    }
    const AxisId across = kernel_.axes.without(along_).last();
    across_ = across;
    frame_.for_each(kernel_.axes.without(along_).without(across), {}, [&](const Cursor& plane) {
      const Index end = frame_.end(across);
      emit_.loop(Direction::Ascending, frame_.begin(across), end, lines_, [&](Index first) {
        sweep_block(block_at(plane, across, first, end));
        emit_.loop(Direction::Ascending, first, emit_.smaller(first + lines_, end), 1,
                   [&](Index line) { frame_.finish_row(plane.at(across, line)); });
      });
    });
  }

 private:
  using Group = std::vector<Cursor>;  // as many lines as a vector has lanes
  using Tile = std::vector<Vec>;      // a square of values, by rows or by columns
  using States = std::map<int, Var>;  // of a group, by recurrence

  // Lines past the end repeat the last one, so that there is no remainder loop.
  std::vector<Group> block_at(const Cursor& plane, AxisId across, Index first, Index end) const {
    std::vector<Group> block(lines_ / width_);
    for (int line = 0; line < lines_; ++line) {
      block[line / width_].push_back(plane.at(across, emit_.smaller(first + line, end + -1)));
    }
    return block;
  }

  void sweep_block(const std::vector<Group>& block) {
    std::vector<States> states(block.size());
    for (const Leg& leg : kernel_.legs) {
      for (States& group : states) {
        for (const Recurrence& recurrence : leg.recurrences) {
          group.emplace(recurrence.id, Var(emit_, emit_.widened(emit_.number(0))));
        }
      }
      emit_.loop(leg.direction, frame_.begin(along_), frame_.end(along_), width_,
                 [&](Index column) { sweep_tiles(leg, block, column, states); });
    }
  }

  // A repeated line may be computed with another line's tables. So every value is loaded before any
  // is stored, and the true line is stored last.
  void sweep_tiles(const Leg& leg, const std::vector<Group>& block, Index column,
                   const std::vector<States>& states) {
    std::vector<std::pair<ExpressionEmitter, std::vector<Vec>>> pending;
    for (std::size_t group = 0; group < block.size(); ++group) {
      std::vector<ExpressionEmitter> rows;
      for (const Cursor& line : block[group]) {
        rows.emplace_back(frame_, line.at(along_, column).with_lanes(along_));
      }
      const Place place{block[group].front(), column, static_cast<int>(group)};
      const ExprMap<Tile> results =
          run_recurrences(leg, place, transposed_inputs(leg, rows), states[group]);
      bind_by_rows(leg, results, rows);
      for (ExpressionEmitter& row : rows) {
        std::vector<Vec> values = row.values(leg.stores);
        pending.emplace_back(row, std::move(values));
      }
    }
    for (auto& [row, values] : std::views::reverse(pending)) row.store(leg.stores, values);
  }

  // An input that varies along only one of the tile's axes is loaded as it is needed instead.
  ExprMap<Tile> transposed_inputs(const Leg& leg, std::vector<ExpressionEmitter>& rows) {
    ExprMap<Tile> tiles;
    for (const Expr input : inputs_of(leg)) {
      if (!input->axes.contains(along_) || !across_ || !input->axes.contains(*across_)) continue;
      Tile tile;
      for (ExpressionEmitter& row : rows) tile.push_back(row.value(input));
      tiles.emplace(input, emit_.transposed(std::move(tile)));
    }
    return tiles;
  }

  struct Place {
    Cursor first_line;
    Index first_column;
    int group;
  };

  ExprMap<Tile> run_recurrences(const Leg& leg, const Place& place, const ExprMap<Tile>& inputs,
                                const States& states) {
    ExprMap<Tile> results;
    for (int count = 0; count < width_; ++count) {
      const int offset = leg.direction == Direction::Ascending ? count : width_ - 1 - count;
      const Cursor cursor = place.first_line.at(along_, place.first_column + offset);
      ExpressionEmitter column(frame_, cursor.with_lanes(across_));
      const auto note = [&](Expr e, Vec value) {
        column.bind(e, value);
        results.try_emplace(e, width_).first->second[offset] = value;
      };
      for (const auto& [input, tile] : inputs) column.bind(input, tile[offset]);
      for (const Expr earlier : find_all(leg, Op::Current)) {
        if (defines(leg, earlier)) continue;
        note(earlier, emit_.load(scratch(earlier, place, offset), Shape::Vector, Access::Written));
      }
      for (const Expr last : find_all(leg, Op::Final)) column.bind(last, states.at(last->id).get());
      for (const Recurrence& recurrence : leg.recurrences) {
        column.bind(recurrence.previous(), states.at(recurrence.id).get());
      }
      for (const Recurrence& recurrence : leg.recurrences) {
        const Vec value = emit_.widened(column.value(recurrence.value));
        note(recurrence.current(), value);
        states.at(recurrence.id).set(value);
        if (std::ranges::count(kept_, recurrence.current()) > 0) {
          emit_.store(scratch(recurrence.current(), place, offset), value);
        }
      }
    }
    return results;
  }

  void bind_by_rows(const Leg& leg, const ExprMap<Tile>& results,
                    std::vector<ExpressionEmitter>& rows) {
    for (const Expr result : find_all(Leg{.stores = leg.stores}, Op::Current)) {
      const Tile tile = emit_.transposed(results.at(result));
      for (int row = 0; row < width_; ++row) rows[row].bind(result, tile[row]);
    }
  }

  Pointer scratch(Expr kept, const Place& place, int offset) const {
    const std::int64_t per_column = std::ssize(kept_) * lines_;
    const std::int64_t slot = std::ranges::find(kept_, kept) - kept_.begin();
    return frame_.scratch() + (place.first_column - frame_.begin(along_)) * per_column +
           (offset * per_column + slot * lines_ + std::int64_t{place.group} * width_);
  }

  KernelFrame& frame_;
  Emitter& emit_;
  const Kernel& kernel_;
  AxisId along_;
  std::optional<AxisId> across_;
  int width_;
  int lines_;
  std::vector<Expr> kept_;
};

}  // namespace

void emit_line_kernel(KernelFrame& frame, const Kernel& kernel, const Target& target) {
  LineKernel(frame, kernel, target).emit();
}

int vector_width_of(const Kernel& kernel, const Target& target) {
  return kernel.axes.empty() || takes_single_lines(kernel) ? 1 : target.width;
}

int scratch_of(const Kernel& kernel, const Target& target) {
  return static_cast<int>(kept_values(kernel).size()) * lines_at_once(kernel, target);
}

}  // namespace pdec
