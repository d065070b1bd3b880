// Plan to LLVM IR: a function for each kernel, and the descriptor that lists them.
#pragma once

#include <memory>
#include <string>

#include "compiler/codegen/target.h"
#include "compiler/plan/plan.h"

namespace llvm {
class Function;
class LLVMContext;
class Module;
}  // namespace llvm

namespace pdec {

constexpr const char* descriptor_symbol = "pdec_descriptor";

// Cold code runs once, or touches few points, so compiling it well would cost more than it saves.
constexpr const char* cold_attribute = "pdec-cold";

struct EmittedModule {
  std::unique_ptr<llvm::Module> module;
  std::vector<Span> sites;  // by the descriptor's site numbers
};

EmittedModule emit_module(const Plan& plan, const Target& target, llvm::LLVMContext& context);

enum class Heat { Cold, Hot };

llvm::Function* emit_function(const Kernel& kernel, const std::string& name, Heat heat,
                              const Plan& plan, const Target& target, llvm::Module& module);

}  // namespace pdec
