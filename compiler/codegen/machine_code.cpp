#include "compiler/codegen/machine_code.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Bitcode/BitcodeWriter.h>
#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/MCSubtargetInfo.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Pass.h>
#include <llvm/Support/BLAKE3.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils.h>

#include <mutex>
#include <stdexcept>

#include "compiler/codegen/module.h"
#include "dsl/diagnostic.h"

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

llvm::orc::JITTargetMachineBuilder machine_for(const Processor& processor) {
  static std::once_flag initialized;
  std::call_once(initialized, [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
    // Strength reduction would give each row of a stencil a pointer of its own to move on, far more
    // than there are registers. It is also slow.
    llvm::cl::getRegisteredOptions().lookup("disable-lsr")->addOccurrence(0, "", "true");
  });
  auto machine = checked(llvm::orc::JITTargetMachineBuilder::detectHost());
  machine.setRelocationModel(llvm::Reloc::PIC_).setCodeModel(llvm::CodeModel::Small);
  if (processor.name != Processor().name) machine.setCPU(processor.name).setFeatures("");
  return machine;
}

std::unique_ptr<llvm::TargetMachine> back_end_for(const Processor& processor) {
  return checked(machine_for(processor).createTargetMachine());
}

std::vector<std::string> features_of(const llvm::TargetMachine& machine) {
  std::vector<std::string> names;
  for (const auto& feature : machine.getMCSubtargetInfo()->getEnabledProcessorFeatures()) {
    names.emplace_back(feature.Key);
  }
  return names;
}

std::string file_of(llvm::Module& module, llvm::TargetMachine& machine,
                    llvm::CodeGenFileType type) {
  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream(bytes);
  {
    llvm::legacy::PassManager passes;  // it flushes the stream as it goes out of scope
    if (machine.addPassesToEmitFile(passes, stream, nullptr, type)) {
      throw std::runtime_error("LLVM cannot write code for this processor");
    }
    passes.run(module);
  }
  return std::string(bytes);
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

void verify_and_optimize(llvm::Module& module, const llvm::TargetMachine& machine) {
  std::string faults;
  llvm::raw_string_ostream stream(faults);
  if (llvm::verifyModule(module, &stream)) throw std::logic_error("invalid IR: " + faults);
  module.setDataLayout(machine.createDataLayout());
  module.setTargetTriple(machine.getTargetTriple().str());
  optimize(module);
}

EmittedModule optimized_module(const Plan& plan, const Target& target, llvm::LLVMContext& context) {
  EmittedModule emitted = emit_module(plan, target, context);
  verify_and_optimize(*emitted.module, *back_end_for(target.processor));
  return emitted;
}

// The IR itself is hashed, so nothing that shapes it can be forgotten.
std::string hash_of(const llvm::Module& module, const llvm::orc::JITTargetMachineBuilder& machine) {
  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream(bytes);
  llvm::WriteBitcodeToFile(module, stream);
  std::vector<std::string> features = machine.getFeatures().getFeatures();
  std::ranges::sort(features);
  stream << machine.getCPU() << ' ' << llvm::join(features, ",");
  return llvm::toHex(llvm::BLAKE3::hash(llvm::arrayRefFromStringRef(bytes)), /*LowerCase=*/true);
}

std::string compiled_object(llvm::Module& module, const Processor& processor) {
  const std::unique_ptr<llvm::TargetMachine> machine = back_end_for(processor);
  verify_and_optimize(module, *machine);
  return file_of(module, *machine, llvm::CodeGenFileType::ObjectFile);
}

std::string object_of(llvm::Module& module, const Processor& processor, const ObjectCache* cache) {
  if (cache == nullptr) return compiled_object(module, processor);
  const std::string hash = hash_of(module, machine_for(processor));
  if (std::optional<std::string> known = cache->find(hash)) return std::move(*known);
  std::string object = compiled_object(module, processor);
  cache->keep(hash, object);
  return object;
}

}  // namespace

CompiledCode compile_in_memory(const Plan& plan, const Target& target, const ObjectCache* cache) {
  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
  EmittedModule emitted = emit_module(plan, target, context);
  const std::string object = object_of(*emitted.module, target.processor, cache);
  const std::shared_ptr<llvm::orc::LLJIT> jit = checked(
      llvm::orc::LLJITBuilder().setJITTargetMachineBuilder(machine_for(target.processor)).create());
  check(jit->addObjectFile(llvm::MemoryBuffer::getMemBufferCopy(object)));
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
  return file_of(*emitted.module, *back_end_for(target.processor),
                 llvm::CodeGenFileType::AssemblyFile);
}

Processor processor_named(const std::string& name) {
  Processor processor{name};
  if (name == Processor().name) return processor;
  const std::unique_ptr<llvm::TargetMachine> host = back_end_for({});
  const llvm::MCSubtargetInfo& known = *host->getMCSubtargetInfo();
  const bool is_x86 = host->getTargetTriple().isX86();
  const std::vector<std::string> features = known.isCPUStringValid(name)
                                                ? features_of(*back_end_for(processor))
                                                : std::vector<std::string>();
  const auto has = [&](std::string_view feature) {
    return std::ranges::count(features, feature) > 0;
  };
  if (features.empty() || (is_x86 && !has("64bit"))) {
    std::vector<std::string> names = {Processor().name};
    for (const auto& other : known.getAllProcessorDescriptions()) names.emplace_back(other.Key);
    throw Error({}, "'{}' is no 64-bit processor that pdec knows", name)
        .help("'--cpu' takes 'native', or a name of LLVM's such as x86-64-v3 or znver4")
        .suggest(name, names)
        .exits_with(ExitCode::BadCommandLine);
  }
  processor.vector_width = has("avx2") ? 4 : 2;
  if (has("avx512f") && has("avx512dq")) processor.vector_width = 8;
  return processor;
}

std::string object_code(const Plan& plan, const Target& target, const Manifest& manifest) {
  llvm::LLVMContext context;
  const EmittedModule emitted = optimized_module(plan, target, context);
  const std::unique_ptr<llvm::TargetMachine> machine = back_end_for(target.processor);
  emit_manifest(manifest, machine->getTargetCPU().str(), features_of(*machine), emitted);
  return file_of(*emitted.module, *machine, llvm::CodeGenFileType::ObjectFile);
}

}  // namespace pdec
