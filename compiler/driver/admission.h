// The checker's word on a program that is ready to run.
#pragma once

#include <vector>

#include "compiler/check/report.h"
#include "compiler/driver/mends.h"
#include "compiler/driver/simulation.h"

namespace pdec {

// The simulation must have taken no step.
check::Subject subject_of(const Compilation& compilation, const Simulation& simulation);

struct Inspection {
  check::Report report;
  std::vector<Mend> mends;  // if stability is refuted
};

// The checker's full report, as `pdec check` gives it.
Inspection inspect(const Compilation& compilation, const Simulation& simulation);

enum class Unstable { Refuse, Allow };

// Throws an Error for an assertion that is not proved, and for a refuted run unless that is
// allowed.
void enforce(const Inspection& inspection, const Compilation& compilation, Unstable unstable);

// Refuses as `enforce` does, but examines only what decides whether a run may start. Returns the
// warnings.
std::vector<check::Caution> admit(const Compilation& compilation, const Simulation& simulation,
                                  Unstable unstable);

}  // namespace pdec
