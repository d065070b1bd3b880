#include "runtime/ranks/halos.h"

#include "runtime/box.h"

namespace pdec::runtime {
namespace {

// With two ranks on a cycle, both messages go to the same rank, and only their tags differ.
Tag tag_of(int direction) { return direction > 0 ? Tag::HaloUp : Tag::HaloDown; }

template <typename Visit>
void for_each_row(Storage& storage, Halos::Grids grids, const PdecBox& box, const Visit& visit) {
  const int last = storage.axis_count() - 1;
  for (const std::int32_t grid : grids) {
    for_each_point(box, last, [&](Point point) {
      point[last] = box.begin[last];
      visit(std::span(storage.address(grid, point), range_of(box, last).size()));
    });
  }
}

}  // namespace

void Halos::exchange(Grids grids) { transfer(grids, {-1, 1}, {-1, 1}); }
void Halos::exchange_on(int side, Grids grids) { transfer(grids, {side}, {-side}); }
void Halos::wait_for_upstream(Grids grids, int direction) { transfer(grids, {}, {direction}); }
void Halos::hand_downstream(Grids grids, int direction) { transfer(grids, {direction}, {}); }

// The slab's outermost rows on one side, or those just beyond it. They are whole, with what
// continues them if they are periodic.
PdecBox Halos::rows_at(int side, bool is_beyond) const {
  const int cut = storage_.cut_axis();
  const int last = storage_.axis_count() - 1;
  const PdecAxis* axes = storage_.descriptor().axes;
  PdecBox box = storage_.all_unknowns();
  if (last != cut && axes[last].is_periodic != 0) {
    box.begin[last] -= axes[last].halo;
    box.end[last] += axes[last].halo;
  }
  const std::int64_t edge = side < 0 ? box.begin[cut] : box.end[cut];
  box.begin[cut] = (side > 0) == is_beyond ? edge : edge - axes[cut].halo;
  box.end[cut] = box.begin[cut] + axes[cut].halo;
  return box;
}

void Halos::transfer(Grids grids, std::initializer_list<int> sent,
                     std::initializer_list<int> received) {
  if (!storage_.is_cut() || grids.empty() || is_empty(rows_at(1, false))) return;
  auto outgoing = outgoing_.begin();
  for (const int direction : sent) {
    const std::optional<int> neighbour = storage_.neighbour(direction);
    if (!neighbour) continue;
    Message& message = *outgoing++;
    message.rank = *neighbour;
    message.tag = tag_of(direction);
    message.values.clear();
    for_each_row(storage_, grids, rows_at(direction, false), [&](std::span<double> row) {
      message.values.insert(message.values.end(), row.begin(), row.end());
    });
  }
  auto incoming = incoming_.begin();
  for (const int direction : received) {
    const std::optional<int> neighbour = storage_.neighbour(-direction);
    if (!neighbour) continue;
    Message& message = *incoming++;
    message.rank = *neighbour;
    message.tag = tag_of(direction);
    message.values.resize(grids.size() * point_count(rows_at(-direction, true)));
  }
  storage_.ranks().exchange({outgoing_.begin(), outgoing}, {incoming_.begin(), incoming});
  for (const Message& message : std::span(incoming_.begin(), incoming)) {
    const double* values = message.values.data();
    const int side = message.tag == Tag::HaloUp ? -1 : 1;
    for_each_row(storage_, grids, rows_at(side, true), [&](std::span<double> row) {
      std::copy_n(values, row.size(), row.begin());
      values += row.size();
    });
  }
}

}  // namespace pdec::runtime
