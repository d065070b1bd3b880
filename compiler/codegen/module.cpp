#include "compiler/codegen/module.h"

#include <llvm/IR/Module.h>

#include "compiler/codegen/kernels.h"

namespace pdec {

llvm::Function* emit_function(const Kernel& kernel, const std::string& name, Heat heat,
                              const Plan& plan, const Target& target, llvm::Module& module) {
  llvm::Type* pointer = llvm::PointerType::get(module.getContext(), 0);
  llvm::FunctionType* type = llvm::FunctionType::get(llvm::Type::getInt32Ty(module.getContext()),
                                                     {pointer, pointer, pointer}, false);
  llvm::Function* function =
      llvm::Function::Create(type, llvm::Function::InternalLinkage, name, module);
  function->setDoesNotThrow();
  if (heat == Heat::Cold) function->addFnAttr(cold_attribute);
  function->getArg(0)->setName("frame");
  function->getArg(1)->setName("box");
  function->getArg(2)->setName("workspace");

  Emitter emit(function, vector_width_of(kernel, target), target.processor.vector_width);
  KernelFrame frame(emit, plan, kernel);
  if (heat == Heat::Hot && target.prefetches) frame.find_arrays_ahead();
  if (kernel.has_levels()) {
    emit_level_kernel(frame, kernel);
  } else if (kernel.sweeps_contiguous_axis() && !kernel.is_lowered) {
    emit_line_kernel(frame, kernel, target);
  } else {
    emit_row_kernel(frame, kernel, heat);
  }
  frame.finish();
  return function;
}

}  // namespace pdec
