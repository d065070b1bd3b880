#include "tests/guards/guarded_heap.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <optional>

namespace pdec::test {
namespace {

// Addresses are never used twice, so what is freed stays closed too.
constexpr std::size_t arena_size = std::size_t{1} << 40;
constexpr std::size_t default_alignment = __STDCPP_DEFAULT_NEW_ALIGNMENT__;

thread_local std::optional<Side> guarded_side;
std::size_t arena_used = 0;

std::size_t rounded_up(std::size_t bytes, std::size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

char* closed_pages(void* place, std::size_t bytes) {
  const int flags =
      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (place != nullptr ? MAP_FIXED : 0);
  void* pages = mmap(place, bytes, PROT_NONE, flags, -1, 0);
  if (pages == MAP_FAILED) std::abort();
  return static_cast<char*>(pages);
}

char* arena() {
  static char* const start = closed_pages(nullptr, arena_size);
  return start;
}

// In turn: a page with the block's length, a guard, the block's pages, and another guard.
void* guarded_block(std::size_t bytes, std::size_t alignment) {
  const std::size_t page = getpagesize();
  const std::size_t open = rounded_up(bytes, page);
  const auto unused = reinterpret_cast<std::uintptr_t>(arena()) + arena_used;
  char* first = arena() + arena_used + (rounded_up(unused + 2 * page, alignment) - unused);
  char* label = first - 2 * page;
  arena_used = first + open + page - arena();
  if (arena_used > arena_size || mprotect(label, page, PROT_READ | PROT_WRITE) != 0 ||
      mprotect(first, open, PROT_READ | PROT_WRITE) != 0)
    throw std::bad_alloc();
  *reinterpret_cast<std::size_t*>(label) = open;
  return guarded_side == Side::Lower ? first : first + open - rounded_up(bytes, alignment);
}

void* allocate(std::size_t bytes, std::size_t alignment) {
  bytes = std::max<std::size_t>(bytes, 1);
  if (guarded_side) return guarded_block(bytes, alignment);
  void* block = std::aligned_alloc(alignment, rounded_up(bytes, alignment));
  return block != nullptr ? block : throw std::bad_alloc();
}

void release(void* block) {
  const std::size_t page = getpagesize();
  const std::size_t place =
      reinterpret_cast<std::uintptr_t>(block) - reinterpret_cast<std::uintptr_t>(arena());
  if (place >= arena_size) return std::free(block);
  char* label = arena() + place / page * page - 2 * page;
  closed_pages(label, 2 * page + *reinterpret_cast<std::size_t*>(label));
}

// An odd number of doubles needs no more than their own alignment, and so can end at the guard.
std::size_t alignment_for(std::size_t bytes) {
  return bytes % default_alignment == 0 ? default_alignment : alignof(double);
}

}  // namespace

GuardedHeap::GuardedHeap(Side side) { guarded_side = side; }
GuardedHeap::~GuardedHeap() { guarded_side.reset(); }

}  // namespace pdec::test

using pdec::test::release;

void* operator new(std::size_t bytes) {
  return pdec::test::allocate(bytes, pdec::test::alignment_for(bytes));
}
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return pdec::test::allocate(bytes, static_cast<std::size_t>(alignment));
}
void operator delete(void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t /*bytes*/) noexcept { release(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { release(block); }
void operator delete(void* block, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept {
  release(block);
}
