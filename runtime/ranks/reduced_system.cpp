#include "runtime/ranks/reduced_system.h"

#include <algorithm>
#include <cmath>

#include "runtime/abi.h"

namespace pdec::runtime {

ReducedSystem::ReducedSystem(Shape shape)
    : shape_(shape), unknown_count_(shape.slabs * size()), rows_(unknown_count_) {
  for (int row = 0; row < unknown_count_; ++row) {
    for (int column = 0; column <= size(); ++column) {
      const int unknown = column == 0 ? unknown_count_ : unknown_of(row / size(), column);
      entry_slots_.push_back(unknown == PDEC_NONE ? PDEC_NONE : slot_of(row, unknown));
    }
  }
  plan_elimination();
  plan_substitution();
}

int ReducedSystem::unknown_of(int slab, int column) const {
  const bool is_before = column <= shape_.before;
  const int other = slab + (is_before ? -1 : 1);
  if (!shape_.is_cycle && (other < 0 || other == shape_.slabs)) return PDEC_NONE;
  const int row = is_before ? shape_.after + column - 1 : column - 1 - shape_.before;
  return (other + shape_.slabs) % shape_.slabs * size() + row;
}

int ReducedSystem::slot_of(int row, int column) {
  const auto [slot, is_new] = rows_[row].try_emplace(column, slots_.size());
  if (is_new) slots_.emplace_back();
  return slot->second;
}

// Row by row, each earlier unknown is replaced by what its own row says, and then the row is solved
// for its unknown. Like the sweeps, it does not pivot.
void ReducedSystem::plan_elimination() {
  using Kind = Operation::Kind;
  for (int row = 0; row < unknown_count_; ++row) {
    std::map<int, int>& own = rows_[row];
    while (own.begin()->first < row) {
      const auto [earlier, weight] = *own.begin();
      own.erase(own.begin());
      for (const auto& [column, slot] : rows_[earlier])
        operations_.push_back({Kind::AddProduct, slot_of(row, column), weight, slot});
    }
    if (own.begin()->first != row) continue;
    const int pivot = own.begin()->second;
    own.erase(own.begin());
    operations_.push_back({Kind::Invert, pivot});
    for (const auto& [column, slot] : own) operations_.push_back({Kind::Scale, slot, pivot});
  }
}

void ReducedSystem::plan_substitution() {
  for (int row = unknown_count_ - 1; row >= 0; --row) {
    for (const auto& [column, slot] : rows_[row]) {
      if (column == unknown_count_) continue;
      operations_.push_back({Operation::Kind::AddProduct, rows_[row].at(unknown_count_), slot,
                             rows_[column].at(unknown_count_)});
    }
  }
}

void ReducedSystem::clear() { std::ranges::fill(slots_, Lanes{}); }

ReducedSystem::Lanes* ReducedSystem::entry(int slab, int row, int column) {
  const int slot = entry_slots_[(slab * size() + row) * (size() + 1) + column];
  return slot == PDEC_NONE ? nullptr : &slots_[slot];
}

void ReducedSystem::apply(const Operation& operation) {
  constexpr double least_pivot = 1e-14;  // the entries are of size 1
  Lanes& target = slots_[operation.target];
  const Lanes& first = slots_[operation.first];
  const Lanes& second = slots_[operation.second];
  switch (operation.kind) {
    case Operation::Kind::Invert:
      for (int lane = 0; lane < lanes; ++lane) {
        const double pivot = 1 - target[lane];
        target[lane] = 1 / (std::abs(pivot) > least_pivot ? pivot : 0);
      }
      return;
    case Operation::Kind::Scale:
      for (int lane = 0; lane < lanes; ++lane) target[lane] *= first[lane];
      return;
    case Operation::Kind::AddProduct:
      for (int lane = 0; lane < lanes; ++lane) target[lane] += first[lane] * second[lane];
      return;
  }
}

void ReducedSystem::solve() {
  for (const Operation& operation : operations_) apply(operation);
}

const ReducedSystem::Lanes* ReducedSystem::solution(int slab, int column) const {
  const int unknown = unknown_of(slab, column);
  return unknown == PDEC_NONE ? nullptr : &slots_[rows_[unknown].at(unknown_count_)];
}

}  // namespace pdec::runtime
