// A small language over LLVM's IRBuilder, so that a kernel's emitter reads like its algorithm.
#pragma once

#include <llvm/IR/IRBuilder.h>

#include <cstdint>
#include <functional>
#include <vector>

#include "compiler/plan/kernel.h"

namespace pdec {

class Emitter;

// A value in the function that is being emitted.
struct Value {
  Emitter* emit = nullptr;
  llvm::Value* raw = nullptr;
};

// A double or a vector of them. Where the two meet, the double is repeated in each lane.
struct Vec : Value {
  bool is_vector() const { return raw->getType()->isVectorTy(); }
};

// A truth value, or a vector of them.
struct Truth : Value {};

struct Index : Value {};

// The address of a double.
struct Pointer : Value {};

Vec operator+(Vec a, Vec b);
Vec operator-(Vec a, Vec b);
Vec operator*(Vec a, Vec b);
Vec operator/(Vec a, Vec b);
Vec operator-(Vec a);

Index operator+(Index a, Index b);
Index operator+(Index a, std::int64_t b);
Index operator-(Index a, Index b);
Index operator-(Index a, std::int64_t b);
Index operator*(Index a, Index b);
Index operator*(Index a, std::int64_t b);
Index operator<<(Index a, Index bits);
Index operator>>(Index a, Index bits);
Truth operator==(Index a, Index b);
Truth operator<(Index a, Index b);
Truth operator&(Truth a, Truth b);
Truth operator|(Truth a, Truth b);

Pointer operator+(Pointer address, Index doubles);
Pointer operator+(Pointer address, std::int64_t doubles);
Truth is_set(Pointer address);  // not null

// A variable, which LLVM keeps in a register.
class Var {
 public:
  Var(Emitter& emit, Vec start);
  Vec get() const;
  void set(Vec value) const;

 private:
  Emitter* emit_;
  llvm::AllocaInst* cell_;
};

enum class Shape { Scalar, Vector };

// Whether the kernel itself writes what it loads. If not, the load can leave its loops.
enum class Access { ReadOnly, Written };

class Emitter {
 public:
  // With a width of 1, vectors are plain doubles. `register_width` is the processor's own.
  Emitter(llvm::Function* function, int width, int register_width);

  int width() const { return width_; }
  int register_width() const { return register_width_; }
  llvm::IRBuilder<>& builder() { return builder_; }
  llvm::Module& module() const { return *builder_.GetInsertBlock()->getModule(); }
  Pointer argument(int position);

  Vec number(double value);
  Index index(std::int64_t value);
  Vec to_double(Index value);
  Vec zeros();         // in all lanes
  Vec lane_numbers();  // 0, 1, 2, ...
  Vec widened(Vec value);
  void widen_alike(Vec& a, Vec& b);

  Truth compare(llvm::CmpInst::Predicate predicate, Vec a, Vec b);
  Vec select(Truth condition, Vec then, Vec otherwise);
  Pointer select(Truth condition, Pointer then, Pointer otherwise);
  Index select(Truth condition, Index then, Index otherwise);
  Vec multiply_add(Vec a, Vec b, Vec addend);
  Vec intrinsic(llvm::Intrinsic::ID id, std::vector<Vec> arguments);

  Index smaller(Index a, Index b);
  Index floor_log2(Index value);
  // `position + points` on a cycle of `period` points.
  Index wrapped(Index position, int points, Index period);

  Vec load(Pointer address, Shape shape, Access access);
  void store(Pointer address, Vec value);
  void prefetch(Pointer address);

  Pointer local_array(int doubles);
  // Members of the runtime's structures, which no kernel writes.
  Index load_index(Pointer structure, std::size_t byte_offset);
  Pointer load_pointer(Pointer structure, std::size_t byte_offset);

  // Loops over begin, begin + step, ... below end, or the same in reverse. They run at least once.
  using Body = std::function<void(Index)>;
  void loop(Direction direction, Index begin, Index end, int step, const Body& body);
  Index last_of(Index begin, Index end, int step);  // the highest value of such a loop
  // These two run their body if, or as long as, the condition holds in any lane.
  void when(Truth condition, const std::function<void()>& body);
  void repeat_while(const std::function<Truth()>& condition, const std::function<void()>& body);

  // `value` with zeros from lane `count` on.
  Vec keep_lanes(Vec value, Index count);

  // A vector's worth of the lanes of `low` and then `high`, from lane `first` on.
  Vec window(Vec low, Vec high, int first);
  // Lane j of vector i becomes lane i of vector j.
  std::vector<Vec> transposed(std::vector<Vec> rows);

  // Notes start as zeros. A lane of them is no number once it has met a value that is not finite.
  Vec note_if_not_finite(Vec notes, Vec value);
  // Returns from the function: 1 if any lane has a note, and else 0.
  void return_whether_any(Vec notes);

  // The larger of `size` and |value|. Sizes compare as their bits do, and so one that is no number
  // is larger than any.
  Vec larger_size(Vec size, Vec value);
  // Raises what is at `address` to the largest lane, whatever other threads do to it.
  void raise(Pointer address, Vec size);

 private:
  llvm::Type* type_of(Shape shape);
  llvm::Value* bits_of(Vec value);
  llvm::Value* in_any_lane(Truth condition);
  llvm::BasicBlock* new_block(const char* name);
  llvm::Value* load_member(llvm::Type* type, Pointer structure, std::size_t byte_offset);

  llvm::Function* function_;
  llvm::IRBuilder<> builder_;
  int width_;
  int register_width_;
};

}  // namespace pdec
