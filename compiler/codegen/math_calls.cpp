#include "compiler/codegen/math_calls.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <llvm/IR/Module.h>

#include <algorithm>
#include <cstddef>
#include <numeric>

#include "runtime/abi.h"

namespace pdec {
namespace {

// LLVM would split a vector `llvm.exp` into scalar calls, so libmvec's is called by name.
std::string vector_name(Function function, int width) {
  const char instruction_set = width == 8 ? 'e' : (width == 4 ? 'd' : 'b');
  return fmt::format("_ZGV{}N{}{}_{}", instruction_set, width,
                     std::string(info(function).arguments, 'v'), info(function).name);
}

bool libmvec_has(const std::string& name) {
  static void* const library = dlopen("libmvec.so.1", RTLD_LAZY | RTLD_GLOBAL);
  return library != nullptr && dlsym(library, name.c_str()) != nullptr;
}

// Marked as having no effects, a call that is the same along a row leaves the row's loop.
llvm::Value* pure_call(Emitter& emit, llvm::FunctionCallee callee,
                       const std::vector<llvm::Value*>& arguments) {
  llvm::CallInst* call = emit.builder().CreateCall(callee, arguments);
  call->setDoesNotAccessMemory();
  call->setDoesNotThrow();
  call->addFnAttr(llvm::Attribute::WillReturn);
  return call;
}

llvm::FunctionType* signature(const std::vector<llvm::Value*>& arguments) {
  llvm::Type* type = arguments.front()->getType();
  return llvm::FunctionType::get(type, std::vector(arguments.size(), type), false);
}

llvm::Value* call_by_name(Emitter& emit, std::string_view name,
                          const std::vector<llvm::Value*>& arguments) {
  return pure_call(emit, emit.module().getOrInsertFunction(name, signature(arguments)), arguments);
}

llvm::Value* scalar_call(Emitter& emit, Function function,
                         const std::vector<llvm::Value*>& arguments, Pointer frame) {
  if (function != Function::Expint) return call_by_name(emit, info(function).name, arguments);
  const Pointer expint = emit.load_pointer(frame, offsetof(PdecFrame, expint));
  return pure_call(emit, {signature(arguments), expint.raw}, arguments);
}

std::vector<llvm::Value*> lanes_of(Emitter& emit, const std::vector<Vec>& arguments, int first,
                                   int count) {
  std::vector<int> lanes(count);
  std::iota(lanes.begin(), lanes.end(), first);
  std::vector<llvm::Value*> pieces;
  for (const Vec argument : arguments) {
    llvm::Value* whole = emit.widened(argument).raw;
    pieces.push_back(count == 1 ? emit.builder().CreateExtractElement(whole, first)
                                : emit.builder().CreateShuffleVector(whole, lanes));
  }
  return pieces;
}

// In pieces as wide as the library and the processor allow.
Vec library_call(Emitter& emit, Function function, const std::vector<Vec>& arguments,
                 Pointer frame) {
  if (std::ranges::none_of(arguments, &Vec::is_vector)) {
    std::vector<llvm::Value*> values(arguments.size());
    std::ranges::transform(arguments, values.begin(), &Vec::raw);
    return {{&emit, scalar_call(emit, function, values, frame)}};
  }
  llvm::IRBuilder<>& builder = emit.builder();
  const int widest = std::min(emit.width(), emit.register_width());
  const std::string name = vector_name(function, widest);
  const int count = libmvec_has(name) ? widest : 1;
  llvm::Value* result = emit.zeros().raw;
  for (int first = 0; first < emit.width(); first += count) {
    const std::vector<llvm::Value*> pieces = lanes_of(emit, arguments, first, count);
    if (count == 1) {
      result =
          builder.CreateInsertElement(result, scalar_call(emit, function, pieces, frame), first);
    } else {
      result = builder.CreateInsertVector(
          result->getType(), result, call_by_name(emit, name, pieces), builder.getInt64(first));
    }
  }
  return {{&emit, result}};
}

Vec sign(Emitter& emit, Vec x) {
  const Vec zero = emit.number(0);
  const Vec unless_positive =
      emit.select(emit.compare(llvm::CmpInst::FCMP_OLT, x, zero), emit.number(-1), x);
  return emit.select(emit.compare(llvm::CmpInst::FCMP_OGT, x, zero), emit.number(1),
                     unless_positive);
}

}  // namespace

Vec emit_call(Emitter& emit, Function function, std::vector<Vec> arguments, Pointer frame) {
  switch (function) {
    case Function::Sqrt: return emit.intrinsic(llvm::Intrinsic::sqrt, std::move(arguments));
    case Function::Abs: return emit.intrinsic(llvm::Intrinsic::fabs, std::move(arguments));
    case Function::Floor: return emit.intrinsic(llvm::Intrinsic::floor, std::move(arguments));
    case Function::Ceil: return emit.intrinsic(llvm::Intrinsic::ceil, std::move(arguments));
    case Function::Min: return emit.intrinsic(llvm::Intrinsic::minimum, std::move(arguments));
    case Function::Max: return emit.intrinsic(llvm::Intrinsic::maximum, std::move(arguments));
    case Function::Sign: return sign(emit, arguments.front());
    default: return library_call(emit, function, arguments, frame);
  }
}

Vec emit_lookup(Emitter& emit, int input, unsigned slopes, const std::vector<Vec>& arguments,
                Pointer frame) {
  const bool is_vector = std::ranges::any_of(arguments, &Vec::is_vector);
  const int lanes = is_vector ? emit.width() : 1;
  const Pointer values = emit.local_array(lanes * static_cast<int>(arguments.size()));
  for (int index = 0; index < std::ssize(arguments); ++index) {
    emit.store(values + index * lanes,
               is_vector ? emit.widened(arguments[index]) : arguments[index]);
  }
  llvm::IRBuilder<>& builder = emit.builder();
  llvm::Type* number = builder.getInt32Ty();
  llvm::FunctionType* type = llvm::FunctionType::get(
      builder.getVoidTy(), {builder.getPtrTy(), number, number, number, builder.getPtrTy()}, false);
  const Pointer function = emit.load_pointer(frame, offsetof(PdecFrame, look_up));
  builder
      .CreateCall(type, function.raw,
                  {frame.raw, builder.getInt32(input), builder.getInt32(slopes),
                   builder.getInt32(lanes), values.raw})
      ->setDoesNotThrow();
  return emit.load(values, is_vector ? Shape::Vector : Shape::Scalar, Access::Written);
}

Vec emit_whole_power(Emitter& emit, Vec base, int exponent) {
  if (exponent < 0) return emit.number(1) / emit_whole_power(emit, base, -exponent);
  if (exponent <= 1) return exponent == 0 ? emit.number(1) : base;
  const Vec half = emit_whole_power(emit, base, exponent / 2);
  return exponent % 2 == 0 ? half * half : half * half * base;
}

}  // namespace pdec
