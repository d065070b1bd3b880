// The checker's report as text.
#pragma once

#include <string>

#include "compiler/driver/admission.h"

namespace pdec {

std::string check_text(const Inspection& inspection);

// "douglas(theta = 0.5)"
std::string scheme_text(const std::string& name,
                        const std::vector<std::pair<std::string, double>>& parameters);

}  // namespace pdec
