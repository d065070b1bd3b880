// Compiled code, kept for the next values of a program's parameters.
#pragma once

#include <list>
#include <mutex>

#include "compiler/driver/compile.h"

namespace pdec {

struct Runnable {
  Compilation compilation;
  CompiledCode code;
  bool is_new = true;  // it was compiled for this request
};

class CodeStore {
 public:
  explicit CodeStore(Target target) : target_(std::move(target)) {}

  // It compiles only if a value shapes the code in a new way. All programs must be the same but for
  // their `param` statements. Several threads may call it.
  Runnable prepare(const Program& program, const Overrides& overrides);

 private:
  std::optional<Compilation> adapted(const Compilation& compiled, const Program& program) const;

  Target target_;
  std::mutex mutex_;
  std::list<Runnable> kept_;  // the latest first
};

}  // namespace pdec
