// Faults of a program's ends that only numbers can show, as probes that the run evaluates.
#pragma once

#include "compiler/discretize/probes.h"

namespace pdec {

std::vector<Probe> objections_to_ends(const Program& program, const Ends& ends,
                                      const std::map<int, Part>& operators);

}  // namespace pdec
