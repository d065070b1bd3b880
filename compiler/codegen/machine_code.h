// Machine code for a plan. LLVM's heavy headers stay behind this one.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "compiler/codegen/manifest.h"
#include "compiler/codegen/target.h"
#include "compiler/plan/plan.h"
#include "runtime/abi.h"

namespace pdec {

struct CompiledCode {
  // It keeps the code alive.
  std::shared_ptr<const PdecDescriptor> descriptor;
  std::vector<Span> sites;
};

// Object files, by a hash of all that pdec hands to LLVM.
class ObjectCache {
 public:
  virtual ~ObjectCache() = default;
  virtual std::optional<std::string> find(const std::string& hash) const = 0;
  virtual void keep(const std::string& hash, std::string_view object) const = 0;
};

CompiledCode compile_in_memory(const Plan& plan, const Target& target,
                               const ObjectCache* cache = nullptr);

// Throws an Error if LLVM knows no 64-bit processor of this name.
Processor processor_named(const std::string& name);

// The bytes of an object file that defines `manifest_symbol`, and nothing else.
std::string object_code(const Plan& plan, const Target& target, const Manifest& manifest);

std::string llvm_text(const Plan& plan, const Target& target);
std::string assembly_text(const Plan& plan, const Target& target);

}  // namespace pdec
