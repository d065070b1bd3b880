// A sweep along the contiguous axis takes a block of lines at a time, tile by tile:
//
//   compute the inputs along the rows -> transpose -> run the recurrences down the columns, a line
//   in each lane -> transpose -> store along the rows
//
// What a later leg needs of an earlier one waits in scratch memory or in a borrowed grid, still
// transposed. The lines of a folded kernel are the pieces of one long line.
#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "compiler/codegen/block_walk.h"
#include "compiler/codegen/expression_emitter.h"
#include "compiler/codegen/kernels.h"
#include "compiler/codegen/leg_parts.h"
#include "compiler/codegen/line_block.h"
#include "runtime/abi.h"

namespace pdec {
namespace {

// Whether its lanes have no lines to take: there is only one, each needs the one before, or the
// kernel goes point by point.
bool takes_single_lines(const Kernel& kernel) {
  if (!kernel.sweeps_contiguous_axis() || kernel.folded_unless) return false;
  return kernel.axes.size() == 1 || kernel.is_lowered || kernel.is_triangular() ||
         kernel.has_levels();
}

// The recurrences of several fields, or a crossing, keep the processor as busy as a second vector
// of lines would, and more rows at once would overrun its prefetcher. A division on their path is
// too slow for that.
int lines_at_once(const Kernel& kernel, const Target& target) {
  if (takes_single_lines(kernel)) return 1;
  const bool has_several_results =
      find_all(Leg{.stores = kernel.legs.back().stores}, Op::Current).size() > 1;
  const bool is_busy = (has_several_results || kernel.crossing) && !kernel.folded_unless &&
                       !contains(kernel, Op::Divide);
  return is_busy ? std::max(target.width, 4) : target.lines_per_block();
}

bool has_start_values(const Kernel& kernel) {
  const auto has_start = [](const Recurrence& recurrence) {
    return !recurrence.start.is_number(0);
  };
  return std::ranges::any_of(
      kernel.legs, [&](const Leg& leg) { return std::ranges::any_of(leg.recurrences, has_start); });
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
        goes_round_(frame.plan().axes[along_].axis.periodic && has_start_values(kernel)),
        has_finals_(contains(kernel, Op::Final)),
        scratch_(kept_.empty() ? Pointer() : frame.scratch()),
        length_(frame.length(along_)) {}

  void emit() {
    if (kernel_.folded_unless) return emit_folded();
    const Cursor start = Cursor().at(along_, frame_.begin(along_));
    if (takes_single_lines(kernel_)) {
      return frame_.for_each(kernel_.axes.without(along_), start, [&](const Cursor& line) {
        sweep_block({{line}});
        frame_.finish_row(line);
      });
    }
    const AxisId across = kernel_.row_axis();
    across_ = across;
    frame_.for_each(kernel_.axes.without(along_).without(across), start, [&](const Cursor& plane) {
      emit_.loop(Direction::Ascending, emit_.index(0), frame_.length(across), lines_,
                 [&](Index taken) { emit_block(plane, taken); });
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

  struct ComputedRow {
    ExpressionEmitter row;
    std::vector<Vec> values;  // of its stores
  };

  struct TileWork {
    Place place;
    std::vector<ExpressionEmitter> rows;
    ExprMap<Tile> inputs;  // these two are by columns
    ExprMap<Tile> results;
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

  // The spare rows follow the scratch memory of the values that are not in the borrowed grid.
  void emit_block(const Cursor& plane, Index taken) {
    LineBlock& block = block_.emplace(frame_, kernel_, plane, taken, lines_);
    if (kernel_.borrowed) {
      const Index pitch = padded_length();
      block.borrow_rows(scratch_ + pitch * ((std::ssize(kept_) - 1) * lines_), pitch);
    }
    std::vector<Group> groups(lines_ / width_);
    for (int line = 0; line < lines_; ++line) groups[line / width_].push_back(block.lines()[line]);
    sweep_block(groups);
    block.finish_rows();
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
      if (parts.spoils_padding && width_ > 1 && !kernel_.folded_unless) clear_kept_padding(leg);
    }
  }

  void clear_kept_padding(const Leg& leg) {
    const Index end = padded_length();
    emit_.when(length_ < end, [&] {
      emit_.loop(Direction::Ascending, length_, end, 1, [&](Index column) {
        for (const Recurrence& recurrence : leg.recurrences) {
          if (!is_kept(recurrence.current())) continue;
          for (int group = 0; group < lines_ / width_; ++group) {
            emit_.store(scratch(recurrence.current(), {{}, column, group}, 0), emit_.zeros());
          }
        }
      });
    });
  }

  Index padded_length() const { return emit_.last_of(emit_.index(0), length_, width_) + width_; }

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

  // The processor looks far enough ahead to overlap the groups' multiply-adds by itself, but not
  // their divisions: then the groups take turns column by column. A line may be repeated in the
  // next group, so in place every value is loaded before any is stored.
  void sweep_tiles(const Leg& leg, const LegParts& parts, const std::vector<Group>& block,
                   Index column, const std::vector<States>& states) {
    std::vector<TileWork> tiles;
    std::vector<ComputedRow> unstored;
    for (int group = 0; group < std::ssize(block); ++group) {
      const bool is_last = group + 1 == std::ssize(block);
      if (block_) prefetch(leg, {block_->lowest_line(), column, group});
      tiles.push_back(begin_tile(leg, parts, block[group], {block[group].front(), column, group}));
      if (parts.divides && !is_last) continue;
      run_columns(leg, parts, states, tiles);
      for (TileWork& tile : tiles) compute_rows(parts, tile, unstored);
      tiles.clear();
      if (parts.is_in_place && !is_last) continue;
      for (auto& [row, values] : std::exchange(unstored, {})) row.store(parts.row_stores, values);
    }
    for (const auto& [home, value] : std::exchange(put_off_, {})) emit_.store(home, value);
  }

  // The first leg and the last take half of the next block each. They go through its memory in one
  // run, which suits memory better than the tiles' own order.
  void prefetch(const Leg& leg, const Place& place) {
    const std::vector<Pointer> starts = frame_.ahead_of(place.first_line);
    const bool is_first = &leg == &kernel_.legs.front();
    if (starts.empty() || (!is_first && &leg != &kernel_.legs.back())) return;
    const int share = width_ * width_ / 2;
    const Index done = leg.direction == Direction::Ascending
                           ? place.first_column
                           : length_ - place.first_column - width_;
    const Index from =
        (is_first ? done : done + length_) * (lines_ / 2) + std::int64_t{place.group} * share;
    if (place.group * share % PDEC_ALIGNMENT != 0) return;
    emit_.when(frame_.is_prefetching(), [&] {
      for (const Pointer start : starts) {
        for (int offset = 0; offset < share; offset += PDEC_ALIGNMENT)
          emit_.prefetch(start + from + offset);
      }
    });
  }

  // An input that is the same on all lines is loaded as it is needed instead. The tile of one that
  // is the same all along them leaves the loop.
  TileWork begin_tile(const Leg& leg, const LegParts& parts, const Group& lines,
                      const Place& place) {
    TileWork work{place};
    for (const Cursor& line : lines) {
      work.rows.emplace_back(
          frame_, line.at(along_, line.index[along_] + place.first_column).with_lanes(along_));
    }
    if (kernel_.crossing && &leg == &kernel_.legs.front()) {
      for (int row = 0; row < width_; ++row)
        block_.value().cross(place.group * width_ + row, place.first_column, work.rows[row]);
    }
    for (const Expr input : parts.inputs) {
      if (width_ == 1 || !input->axes.contains(across_.value_or(along_))) continue;
      Tile tile;
      for (ExpressionEmitter& row : work.rows) tile.push_back(row.value(input));
      work.inputs.emplace(input, emit_.transposed(std::move(tile)));
    }
    return work;
  }

  void run_columns(const Leg& leg, const LegParts& parts, const std::vector<States>& states,
                   std::vector<TileWork>& tiles) {
    for (int count = 0; count < width_; ++count) {
      const int offset = leg.direction == Direction::Ascending ? count : width_ - 1 - count;
      for (TileWork& tile : tiles) run_column(leg, parts, offset, states[tile.place.group], tile);
    }
  }

  void run_column(const Leg& leg, const LegParts& parts, int offset, const States& states,
                  TileWork& work) {
    const Place& place = work.place;
    const Index position = place.first_line.index[along_] + place.first_column + offset;
    ExpressionEmitter column(frame_, place.first_line.at(along_, position));
    for (const auto& [input, tile] : work.inputs)
      column.bind(input, tile[input->axes.contains(along_) ? offset : 0]);
    bind_known_values(parts, place, offset, states, column);
    advance(leg, parts, place, offset, states, column);
    for (const Expr result : parts.results) {
      Tile& tile = work.results.try_emplace(result, width_).first->second;
      tile[offset] = column.value(result);
    }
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

  // Moves the recurrences on by one column.
  void advance(const Leg& leg, const LegParts& parts, const Place& place, int offset,
               const States& states, ExpressionEmitter& column) {
    const std::optional<Truth> is_inside = stands_still_in_padding(leg, parts)
                                               ? std::optional(is_before_padding(place, offset))
                                               : std::nullopt;
    const auto unless_in_padding = [&](Vec value, Vec otherwise) {
      return is_inside ? emit_.select(*is_inside, value, otherwise) : value;
    };
    for (const Recurrence& recurrence : leg.recurrences) {
      const Vec value = emit_.widened(column.value(recurrence.value));
      column.bind(recurrence.current(), value);
      const Var& state = states.at(recurrence.id);
      state.set(unless_in_padding(value, state.get()));
      if (!is_kept(recurrence.current())) continue;
      const Pointer home = scratch(recurrence.current(), place, offset);
      if (is_in_borrowed_grid(recurrence.current())) {
        put_off_.emplace_back(home, value);
      } else {
        emit_.store(home, value);
      }
    }
    for (const auto& [array, value] : parts.folded_stores) {
      emit_.store(folded(array, place, offset),
                  unless_in_padding(column.value(value), emit_.number(0)));
    }
  }

  // Factors are zero in the padding, in tables and in scratch, which is enough to end a line. But
  // values that come out of the padding must be as they went in, if they could be spoilt there or
  // go on round a cycle.
  bool stands_still_in_padding(const Leg& leg, const LegParts& parts) const {
    if (width_ == 1) return false;
    if (goes_round_ ||
        (kernel_.folded_unless && std::ranges::any_of(kernel_.legs, may_spoil_padding)))
      return true;
    return parts.spoils_padding && (leg.direction == Direction::Descending || has_finals_);
  }

  Truth is_before_padding(const Place& place, int offset) {
    Vec room = emit_.widened(
        emit_.to_double(frame_.end(along_) - place.first_line.index[along_] - place.first_column));
    if (kernel_.folded_unless) room = room - emit_.lane_numbers() * emit_.to_double(length_);
    return emit_.compare(llvm::CmpInst::FCMP_OGT, room, emit_.number(offset));
  }

  // Transposes the results back, and works out what each row stores.
  void compute_rows(const LegParts& parts, TileWork& work, std::vector<ComputedRow>& computed) {
    for (const Expr result : parts.results) {
      const Tile tile = emit_.transposed(work.results.at(result));
      for (int row = 0; row < width_; ++row) work.rows[row].bind(result, tile[row]);
    }
    for (ExpressionEmitter& row : work.rows) {
      std::vector<Vec> values = row.values(parts.row_stores);
      computed.push_back({std::move(row), std::move(values)});
    }
  }

  // In memory that has `slots` values for each line and column.
  Pointer by_columns(Pointer start, std::int64_t slots, std::int64_t slot, const Place& place,
                     int offset) const {
    const std::int64_t per_column = slots * lines_;
    return start + place.first_column * per_column +
           (offset * per_column + slot * lines_ + std::int64_t{place.group} * width_);
  }

  bool is_in_borrowed_grid(Expr kept) const { return kernel_.borrowed && kept == kept_.back(); }

  // In a borrowed grid, a tile's columns take the places of its rows.
  Pointer scratch(Expr kept, const Place& place, int offset) const {
    if (is_in_borrowed_grid(kept))
      return block_.value().borrowed_row(place.group * width_ + offset) + place.first_column;
    const std::int64_t slot = std::ranges::find(kept_, kept) - kept_.begin();
    const std::int64_t slots = std::ssize(kept_) - (kernel_.borrowed ? 1 : 0);
    return by_columns(scratch_, slots, slot, place, offset);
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
  bool goes_round_;
  bool has_finals_;
  Pointer scratch_;
  Index length_;                    // of the lines
  std::optional<LineBlock> block_;  // unless it takes single lines
  // Stores to the borrowed grid, which wait until all groups have loaded their tiles from it.
  std::vector<std::pair<Pointer, Vec>> put_off_;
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
