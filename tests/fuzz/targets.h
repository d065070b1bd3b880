// What the fuzzers run. Each target takes any bytes, and says whether pdec accepts them. A refusal
// must be an error for the user: any other exception, a crash or a hang is a finding.
#pragma once

#include <string_view>

namespace pdec::fuzz {

bool program(std::string_view bytes);  // the parser and the resolver
bool plan(std::string_view bytes);     // those, and all passes up to code generation
bool npy(std::string_view bytes);
bool csv(std::string_view bytes);
bool checkpoint(std::string_view bytes);

}  // namespace pdec::fuzz
