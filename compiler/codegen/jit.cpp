#include "compiler/codegen/jit.h"

#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Pass.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils.h>

#include <mutex>
#include <stdexcept>

#include "compiler/codegen/module.h"

namespace pdec {
namespace {

void check(llvm::Error error) {
  if (error) throw std::runtime_error("LLVM failed: " + llvm::toString(std::move(error)));
}

template <typename Result>
Result checked(llvm::Expected<Result> result) {
  check(result.takeError());
  return std::move(*result);
}

llvm::orc::JITTargetMachineBuilder host_machine() {
  static std::once_flag initialized;
  std::call_once(initialized, [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
  });
  auto machine = checked(llvm::orc::JITTargetMachineBuilder::detectHost());
  machine.setRelocationModel(llvm::Reloc::PIC_).setCodeModel(llvm::CodeModel::Small);
  return machine;
}

// The kernels are vector code already. All that is left is to put variables in registers, and to
// move out of each loop what does not change in it.
void optimize(llvm::Module& module) {
  llvm::legacy::FunctionPassManager passes(&module);
  passes.add(llvm::createPromoteMemoryToRegisterPass());
  passes.add(llvm::createEarlyCSEPass());
  passes.add(llvm::createLICMPass());
  passes.add(llvm::createEarlyCSEPass());
  passes.doInitialization();
  for (llvm::Function& function : module) {
    if (function.isDeclaration()) continue;
    passes.run(function);
    if (!function.hasFnAttribute(cold_attribute)) continue;
    function.addFnAttr(llvm::Attribute::OptimizeNone);
    function.addFnAttr(llvm::Attribute::NoInline);
  }
}

EmittedModule optimized_module(const Plan& plan, const Target& target, llvm::LLVMContext& context) {
  EmittedModule emitted = emit_module(plan, target, context);
  std::string faults;
  llvm::raw_string_ostream stream(faults);
  if (llvm::verifyModule(*emitted.module, &stream)) throw std::logic_error("invalid IR: " + faults);
  llvm::orc::JITTargetMachineBuilder machine = host_machine();
  emitted.module->setDataLayout(checked(machine.getDefaultDataLayoutForTarget()));
  emitted.module->setTargetTriple(machine.getTargetTriple().str());
  optimize(*emitted.module);
  return emitted;
}

}  // namespace

CompiledCode compile_in_memory(const Plan& plan, const Target& target) {
  auto context = std::make_unique<llvm::LLVMContext>();
  context->setDiscardValueNames(true);
  EmittedModule emitted = optimized_module(plan, target, *context);
  const std::shared_ptr<llvm::orc::LLJIT> jit =
      checked(llvm::orc::LLJITBuilder().setJITTargetMachineBuilder(host_machine()).create());
  check(jit->addIRModule({std::move(emitted.module), std::move(context)}));
  const auto* descriptor = checked(jit->lookup(descriptor_symbol)).toPtr<const PdecDescriptor*>();
  return {std::shared_ptr<const PdecDescriptor>(jit, descriptor), std::move(emitted.sites)};
}

std::string llvm_text(const Plan& plan, const Target& target) {
  llvm::LLVMContext context;
  std::string text;
  llvm::raw_string_ostream stream(text);
  optimized_module(plan, target, context).module->print(stream, nullptr);
  return text;
}

std::string assembly_text(const Plan& plan, const Target& target) {
  llvm::LLVMContext context;
  const EmittedModule emitted = optimized_module(plan, target, context);
  const std::unique_ptr<llvm::TargetMachine> machine =
      checked(host_machine().createTargetMachine());
  llvm::SmallString<0> text;
  llvm::raw_svector_ostream stream(text);
  {
    llvm::legacy::PassManager passes;  // it flushes the stream as it goes out of scope
    if (machine->addPassesToEmitFile(passes, stream, nullptr,
                                     llvm::CodeGenFileType::AssemblyFile)) {
      throw std::runtime_error("LLVM cannot write assembly for this processor");
    }
    passes.run(*emitted.module);
  }
  return std::string(text);
}

}  // namespace pdec
