#include "runtime/processor.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "runtime/failure.h"

#if defined(__x86_64__)
// glibc 2.36 writes C's name for it, which only GCC knows in C++.
#if defined(__clang__) && !defined(_Bool)
#define _Bool bool  // NOLINT(bugprone-reserved-identifier)
#endif
#include <sys/platform/x86.h>
#endif

namespace pdec::runtime {
namespace {

#if defined(__x86_64__)
struct Feature {
  std::string_view name;  // LLVM's
  unsigned number;        // glibc's
};

// The others, such as those for encryption, are used only by code that asks for them.
constexpr auto features = std::to_array<Feature>({{"sse3", x86_cpu_SSE3},
                                                  {"ssse3", x86_cpu_SSSE3},
                                                  {"sse4.1", x86_cpu_SSE4_1},
                                                  {"sse4.2", x86_cpu_SSE4_2},
                                                  {"sse4a", x86_cpu_SSE4A},
                                                  {"popcnt", x86_cpu_POPCNT},
                                                  {"lzcnt", x86_cpu_LZCNT},
                                                  {"movbe", x86_cpu_MOVBE},
                                                  {"bmi", x86_cpu_BMI1},
                                                  {"bmi2", x86_cpu_BMI2},
                                                  {"tbm", x86_cpu_TBM},
                                                  {"avx", x86_cpu_AVX},
                                                  {"avx2", x86_cpu_AVX2},
                                                  {"f16c", x86_cpu_F16C},
                                                  {"fma", x86_cpu_FMA},
                                                  {"fma4", x86_cpu_FMA4},
                                                  {"xop", x86_cpu_XOP},
                                                  {"gfni", x86_cpu_GFNI},
                                                  {"avx512f", x86_cpu_AVX512F},
                                                  {"avx512cd", x86_cpu_AVX512CD},
                                                  {"avx512dq", x86_cpu_AVX512DQ},
                                                  {"avx512bw", x86_cpu_AVX512BW},
                                                  {"avx512vl", x86_cpu_AVX512VL},
                                                  {"avx512vbmi", x86_cpu_AVX512_VBMI},
                                                  {"avx512vbmi2", x86_cpu_AVX512_VBMI2},
                                                  {"avx512fp16", x86_cpu_AVX512_FP16}});

bool is_lacking(std::string_view name) {
  const auto* const feature = std::ranges::find(features, name, &Feature::name);
  return feature != features.end() && !x86_cpu_active(feature->number);
}
#else
bool is_lacking(std::string_view /*name*/) { return false; }
#endif

}  // namespace

void check_processor(const PdecManifest& manifest) {
  std::string lacking;
  for (const char* name : std::span(manifest.features, manifest.feature_count)) {
    if (is_lacking(name)) lacking += fmt::format("{}{}", lacking.empty() ? "" : ", ", name);
  }
  if (lacking.empty()) return;
  throw Failure(
      Failure::Kind::BadProgram, PDEC_NONE,
      fmt::format("'{}' was built for the CPU {}, and this CPU lacks its instructions: {}",
                  manifest.name, manifest.processor, lacking),
      "build it on this machine, or for an older CPU, as with '--cpu x86-64-v2'");
}

}  // namespace pdec::runtime
