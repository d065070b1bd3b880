// Machine code for a plan. LLVM's heavy headers stay behind this one.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "compiler/codegen/target.h"
#include "compiler/plan/plan.h"
#include "runtime/abi.h"

namespace pdec {

struct CompiledCode {
  // It keeps the code alive.
  std::shared_ptr<const PdecDescriptor> descriptor;
  std::vector<Span> sites;
};

CompiledCode compile_in_memory(const Plan& plan, const Target& target);

std::string llvm_text(const Plan& plan, const Target& target);
std::string assembly_text(const Plan& plan, const Target& target);

}  // namespace pdec
