// Gives a rank the rows beside its slab that its stencils read. All grids go in one message to each
// neighbour.
#pragma once

#include "runtime/storage.h"

namespace pdec::runtime {

class Halos {
 public:
  using Grids = std::span<const std::int32_t>;

  explicit Halos(Storage& storage) : storage_(storage) {}

  void exchange(Grids grids);
  void exchange_on(int side, Grids grids);  // 1 or -1

  // For a sweep that takes the ranks one after the other, in a `direction` of 1 or -1.
  void wait_for_upstream(Grids grids, int direction);
  void hand_downstream(Grids grids, int direction);

 private:
  // `sent` and `received` list the directions in which rows travel.
  void transfer(Grids grids, std::initializer_list<int> sent, std::initializer_list<int> received);
  PdecBox rows_at(int side, bool is_beyond) const;

  Storage& storage_;
  std::array<Message, 2> outgoing_;
  std::array<Message, 2> incoming_;
};

}  // namespace pdec::runtime
