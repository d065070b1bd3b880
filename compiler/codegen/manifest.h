// What a built solver is told about itself: the PdecManifest of runtime/abi.h.
#pragma once

#include <string>
#include <vector>

#include "compiler/codegen/module.h"

namespace pdec {

constexpr const char* manifest_symbol = "pdec_manifest";

struct Manifest {
  std::string name;
  std::vector<double> given;  // to each parameter, or NaN
  bool is_unconditionally_stable = false;
  std::vector<formats::SharedGridded> inputs;
};

// The processor's name and features are LLVM's.
void emit_manifest(const Manifest& manifest, const std::string& processor,
                   const std::vector<std::string>& features, const EmittedModule& emitted);

}  // namespace pdec
