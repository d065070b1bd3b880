#include "compiler/codegen/emitter.h"

#include <algorithm>
#include <numeric>

namespace pdec {
namespace {

// Rows are aligned, but their neighbours one point along are not.
constexpr llvm::Align double_alignment = llvm::Align::Constant<sizeof(double)>();

Vec arithmetic(llvm::Instruction::BinaryOps operation, Vec a, Vec b) {
  a.emit->widen_alike(a, b);
  return {{a.emit, a.emit->builder().CreateBinOp(operation, a.raw, b.raw)}};
}

void mark_unchanging(llvm::LoadInst* load) {
  load->setMetadata(llvm::LLVMContext::MD_invariant_load,
                    llvm::MDNode::get(load->getContext(), {}));
}

}  // namespace

Vec operator+(Vec a, Vec b) { return arithmetic(llvm::Instruction::FAdd, a, b); }
Vec operator-(Vec a, Vec b) { return arithmetic(llvm::Instruction::FSub, a, b); }
Vec operator*(Vec a, Vec b) { return arithmetic(llvm::Instruction::FMul, a, b); }
Vec operator/(Vec a, Vec b) { return arithmetic(llvm::Instruction::FDiv, a, b); }
Vec operator-(Vec a) { return {{a.emit, a.emit->builder().CreateFNeg(a.raw)}}; }

Index operator+(Index a, Index b) {
  return {{a.emit, a.emit->builder().CreateNSWAdd(a.raw, b.raw)}};
}
Index operator+(Index a, std::int64_t b) { return b == 0 ? a : a + a.emit->index(b); }
Index operator-(Index a, Index b) {
  return {{a.emit, a.emit->builder().CreateNSWSub(a.raw, b.raw)}};
}
Index operator-(Index a, std::int64_t b) { return a + -b; }
Index operator*(Index a, Index b) {
  return {{a.emit, a.emit->builder().CreateNSWMul(a.raw, b.raw)}};
}
Index operator*(Index a, std::int64_t b) { return a * a.emit->index(b); }
Index operator<<(Index a, Index bits) {
  return {{a.emit, a.emit->builder().CreateShl(a.raw, bits.raw)}};
}
Index operator>>(Index a, Index bits) {
  return {{a.emit, a.emit->builder().CreateAShr(a.raw, bits.raw)}};
}
Truth operator<(Index a, Index b) {
  return {{a.emit, a.emit->builder().CreateICmpSLT(a.raw, b.raw)}};
}
Truth operator&(Truth a, Truth b) { return {{a.emit, a.emit->builder().CreateAnd(a.raw, b.raw)}}; }
Truth operator|(Truth a, Truth b) { return {{a.emit, a.emit->builder().CreateOr(a.raw, b.raw)}}; }
Truth operator==(Index a, Index b) {
  return {{a.emit, a.emit->builder().CreateICmpEQ(a.raw, b.raw)}};
}

Pointer operator+(Pointer address, Index doubles) {
  llvm::IRBuilder<>& builder = address.emit->builder();
  return {{address.emit, builder.CreateGEP(builder.getDoubleTy(), address.raw, doubles.raw)}};
}

Pointer operator+(Pointer address, std::int64_t doubles) {
  return doubles == 0 ? address : address + address.emit->index(doubles);
}

Truth is_set(Pointer address) {
  return {{address.emit, address.emit->builder().CreateIsNotNull(address.raw)}};
}

Var::Var(Emitter& emit, Vec start) : emit_(&emit) {
  llvm::BasicBlock& entry = emit.builder().GetInsertBlock()->getParent()->getEntryBlock();
  cell_ = llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(start.raw->getType());
  set(start);
}

Vec Var::get() const {
  return {{emit_, emit_->builder().CreateLoad(cell_->getAllocatedType(), cell_)}};
}

void Var::set(Vec value) const {
  if (cell_->getAllocatedType()->isVectorTy()) value = emit_->widened(value);
  emit_->builder().CreateStore(value.raw, cell_);
}

Emitter::Emitter(llvm::Function* function, int width, int register_width)
    : function_(function),
      builder_(llvm::BasicBlock::Create(function->getContext(), "entry", function)),
      width_(width),
      register_width_(register_width) {}

Pointer Emitter::argument(int position) { return {{this, function_->getArg(position)}}; }

Vec Emitter::number(double value) {
  return {{this, llvm::ConstantFP::get(builder_.getDoubleTy(), value)}};
}

Index Emitter::index(std::int64_t value) { return {{this, builder_.getInt64(value)}}; }

Vec Emitter::to_double(Index value) {
  return {{this, builder_.CreateSIToFP(value.raw, builder_.getDoubleTy())}};
}

Vec Emitter::zeros() { return widened(number(0)); }

Vec Emitter::lane_numbers() {
  if (width_ == 1) return number(0);
  std::vector<double> numbers(width_);
  std::iota(numbers.begin(), numbers.end(), 0);
  return {{this, llvm::ConstantDataVector::get(builder_.getContext(), numbers)}};
}

Vec Emitter::widened(Vec value) {
  if (value.is_vector() || width_ == 1) return value;
  return {{this, builder_.CreateVectorSplat(width_, value.raw)}};
}

void Emitter::widen_alike(Vec& a, Vec& b) {
  if (!a.is_vector() && !b.is_vector()) return;
  a = widened(a);
  b = widened(b);
}

Truth Emitter::compare(llvm::CmpInst::Predicate predicate, Vec a, Vec b) {
  widen_alike(a, b);
  return {{this, builder_.CreateFCmp(predicate, a.raw, b.raw)}};
}

Vec Emitter::select(Truth condition, Vec then, Vec otherwise) {
  if (condition.raw->getType()->isVectorTy()) then = widened(then);
  widen_alike(then, otherwise);
  return {{this, builder_.CreateSelect(condition.raw, then.raw, otherwise.raw)}};
}

Pointer Emitter::select(Truth condition, Pointer then, Pointer otherwise) {
  return {{this, builder_.CreateSelect(condition.raw, then.raw, otherwise.raw)}};
}

Index Emitter::select(Truth condition, Index then, Index otherwise) {
  return {{this, builder_.CreateSelect(condition.raw, then.raw, otherwise.raw)}};
}

Vec Emitter::multiply_add(Vec a, Vec b, Vec addend) {
  return intrinsic(llvm::Intrinsic::fmuladd, {a, b, addend});
}

Vec Emitter::intrinsic(llvm::Intrinsic::ID id, std::vector<Vec> arguments) {
  const bool is_vector = std::ranges::any_of(arguments, &Vec::is_vector);
  std::vector<llvm::Value*> values;
  values.reserve(arguments.size());
  for (const Vec argument : arguments)
    values.push_back((is_vector ? widened(argument) : argument).raw);
  return {{this, builder_.CreateIntrinsic(id, {values.front()->getType()}, values)}};
}

Index Emitter::smaller(Index a, Index b) {
  return {{this, builder_.CreateBinaryIntrinsic(llvm::Intrinsic::smin, a.raw, b.raw)}};
}

Index Emitter::floor_log2(Index value) {
  llvm::Value* leading_zeros =
      builder_.CreateBinaryIntrinsic(llvm::Intrinsic::ctlz, value.raw, builder_.getFalse());
  return index(63) - Index{{this, leading_zeros}};
}

// A point at a time, which needs no division.
Index Emitter::wrapped(Index position, int points, Index period) {
  const Index leaving = points > 0 ? period - 1 : index(0);
  const Index entering = points > 0 ? index(0) : period - 1;
  for (int step = 0; step < std::abs(points); ++step) {
    const Index next = position + (points > 0 ? 1 : -1);
    position = select(position == leaving, entering, next);
  }
  return position;
}

llvm::Type* Emitter::type_of(Shape shape) {
  if (shape == Shape::Scalar || width_ == 1) return builder_.getDoubleTy();
  return llvm::FixedVectorType::get(builder_.getDoubleTy(), width_);
}

Vec Emitter::load(Pointer address, Shape shape, Access access) {
  llvm::LoadInst* load = builder_.CreateAlignedLoad(type_of(shape), address.raw, double_alignment);
  if (access == Access::ReadOnly) mark_unchanging(load);
  return {{this, load}};
}

void Emitter::store(Pointer address, Vec value) {
  builder_.CreateAlignedStore(value.raw, address.raw, double_alignment);
}

void Emitter::prefetch(Pointer address) {
  constexpr int locality = 3;  // into all levels of the cache
  builder_.CreateIntrinsic(llvm::Intrinsic::prefetch, {address.raw->getType()},
                           {address.raw, /*write=*/builder_.getInt32(0),
                            builder_.getInt32(locality), /*data=*/builder_.getInt32(1)});
}

Pointer Emitter::local_array(int doubles) {
  llvm::BasicBlock& entry = function_->getEntryBlock();
  llvm::IRBuilder<> at_entry(&entry, entry.begin());
  return {{this, at_entry.CreateAlloca(builder_.getDoubleTy(), builder_.getInt32(doubles))}};
}

llvm::Value* Emitter::load_member(llvm::Type* type, Pointer structure, std::size_t byte_offset) {
  llvm::Value* address =
      builder_.CreateConstGEP1_64(builder_.getInt8Ty(), structure.raw, byte_offset);
  llvm::LoadInst* load = builder_.CreateLoad(type, address);
  mark_unchanging(load);
  return load;
}

Index Emitter::load_index(Pointer structure, std::size_t byte_offset) {
  return {{this, load_member(builder_.getInt64Ty(), structure, byte_offset)}};
}

Pointer Emitter::load_pointer(Pointer structure, std::size_t byte_offset) {
  return {{this, load_member(builder_.getPtrTy(), structure, byte_offset)}};
}

Index Emitter::last_of(Index begin, Index end, int step) {
  const Index steps{{this, builder_.CreateUDiv((end - begin - 1).raw, index(step).raw)}};
  return begin + steps * step;
}

void Emitter::loop(Direction direction, Index begin, Index end, int step, const Body& body) {
  Index first = begin;
  Index last = last_of(begin, end, step);
  if (direction == Direction::Descending) {
    std::swap(first, last);
    step = -step;
  }
  llvm::BasicBlock* before = builder_.GetInsertBlock();
  llvm::BasicBlock* top = new_block("loop");
  builder_.CreateBr(top);
  builder_.SetInsertPoint(top);
  llvm::PHINode* phi = builder_.CreatePHI(builder_.getInt64Ty(), 2);
  phi->addIncoming(first.raw, before);
  const Index counter{{this, phi}};
  body(counter);
  phi->addIncoming((counter + step).raw, builder_.GetInsertBlock());
  llvm::BasicBlock* after = new_block("done");
  builder_.CreateCondBr((counter == last).raw, after, top);
  builder_.SetInsertPoint(after);
}

llvm::BasicBlock* Emitter::new_block(const char* name) {
  return llvm::BasicBlock::Create(builder_.getContext(), name, function_);
}

llvm::Value* Emitter::in_any_lane(Truth condition) {
  return condition.raw->getType()->isVectorTy() ? builder_.CreateOrReduce(condition.raw)
                                                : condition.raw;
}

void Emitter::when(Truth condition, const std::function<void()>& body) {
  llvm::BasicBlock* then = new_block("then");
  llvm::BasicBlock* after = new_block("done");
  builder_.CreateCondBr(in_any_lane(condition), then, after);
  builder_.SetInsertPoint(then);
  body();
  builder_.CreateBr(after);
  builder_.SetInsertPoint(after);
}

void Emitter::repeat_while(const std::function<Truth()>& condition,
                           const std::function<void()>& body) {
  llvm::BasicBlock* test = new_block("test");
  llvm::BasicBlock* round = new_block("round");
  llvm::BasicBlock* after = new_block("done");
  builder_.CreateBr(test);
  builder_.SetInsertPoint(test);
  builder_.CreateCondBr(in_any_lane(condition()), round, after);
  builder_.SetInsertPoint(round);
  body();
  builder_.CreateBr(test);
  builder_.SetInsertPoint(after);
}

Vec Emitter::keep_lanes(Vec value, Index count) {
  if (!value.is_vector()) return value;
  llvm::Value* lanes =
      builder_.CreateStepVector(llvm::FixedVectorType::get(builder_.getInt64Ty(), width_));
  const Truth is_kept{
      {this, builder_.CreateICmpSLT(lanes, builder_.CreateVectorSplat(width_, count.raw))}};
  return select(is_kept, value, number(0));
}

Vec Emitter::window(Vec low, Vec high, int first) {
  std::vector<int> lanes(width_);
  std::iota(lanes.begin(), lanes.end(), first);
  return {{this, builder_.CreateShuffleVector(low.raw, high.raw, lanes)}};
}

// Swaps the off-diagonal blocks of size 1, then of size 2, and so on.
std::vector<Vec> Emitter::transposed(std::vector<Vec> rows) {
  for (Vec& row : rows) row = widened(row);
  for (int size = 1; size < width_; size *= 2) {
    std::vector<int> upper_mask(width_);
    std::vector<int> lower_mask(width_);
    for (int lane = 0; lane < width_; ++lane) {
      const bool is_right = (lane & size) != 0;
      upper_mask[lane] = is_right ? width_ + lane - size : lane;
      lower_mask[lane] = is_right ? width_ + lane : lane + size;
    }
    for (int row = 0; row < width_; ++row) {
      if ((row & size) != 0) continue;
      llvm::Value* upper = rows[row].raw;
      llvm::Value* lower = rows[row + size].raw;
      rows[row].raw = builder_.CreateShuffleVector(upper, lower, upper_mask);
      rows[row + size].raw = builder_.CreateShuffleVector(upper, lower, lower_mask);
    }
  }
  return rows;
}

llvm::Value* Emitter::bits_of(Vec value) {
  return builder_.CreateBitCast(value.raw,
                                value.raw->getType()->getWithNewType(builder_.getInt64Ty()));
}

Vec Emitter::larger_size(Vec size, Vec value) {
  widen_alike(size, value);
  llvm::Value* larger = builder_.CreateBinaryIntrinsic(
      llvm::Intrinsic::smax, bits_of(size), bits_of(intrinsic(llvm::Intrinsic::fabs, {value})));
  return {{this, builder_.CreateBitCast(larger, size.raw->getType())}};
}

void Emitter::raise(Pointer address, Vec size) {
  llvm::Value* bits = bits_of(size);
  if (size.is_vector()) bits = builder_.CreateIntMaxReduce(bits, /*IsSigned=*/true);
  builder_.CreateAtomicRMW(llvm::AtomicRMWInst::Max, address.raw, bits, double_alignment,
                           llvm::AtomicOrdering::Monotonic);
}

// x - x has no bit set unless x is infinite or no number, and an `or` has a latency of one cycle.
Vec Emitter::note_if_not_finite(Vec notes, Vec value) {
  widen_alike(notes, value);
  const Vec same = value;
  llvm::Value* both = builder_.CreateOr(bits_of(notes), bits_of(value - same));
  return {{this, builder_.CreateBitCast(both, notes.raw->getType())}};
}

void Emitter::return_whether_any(Vec notes) {
  llvm::Value* any = in_any_lane(compare(llvm::CmpInst::FCMP_UNO, notes, notes));
  builder_.CreateRet(builder_.CreateZExt(any, builder_.getInt32Ty()));
}

}  // namespace pdec
