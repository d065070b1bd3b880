// Runs a command on all ranks that mpiexec has started, or without mpiexec on this process alone.
#pragma once

#include <functional>
#include <memory>

#include "runtime/ranks/ranks.h"

namespace pdec {

using SharedRanks = std::shared_ptr<runtime::Ranks>;

// Only the first rank prints. What any throws is reported once, and all return its exit code.
int run_on_all_ranks(const std::function<void(const SharedRanks&)>& command);

}  // namespace pdec
