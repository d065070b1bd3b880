#include "runner/checkpoint.h"

#include "compiler/driver/fingerprint.h"
#include "compiler/driver/simulation.h"
#include "formats/checksum.h"
#include "formats/file_error.h"
#include "tests/fuzz/memory_file.h"
#include "tests/fuzz/targets.h"

namespace pdec::fuzz {
namespace {

// The layout is in docs/files.md.
constexpr std::size_t length_begin = std::string_view("pdec checkpoint\n").size() + 4;
constexpr std::size_t header_begin = length_begin + 8;
constexpr int checksum_size = 4;

// Hardly a changed file would get past its checksum otherwise.
std::string with_checksum_mended(std::string bytes) {
  if (bytes.size() < checksum_size) return bytes;
  bytes.resize(bytes.size() - checksum_size);
  formats::Checksum checksum;
  checksum.add(bytes);
  return bytes + formats::little_endian(checksum.value(), checksum_size);
}

// This lets the header grow and shrink.
std::string with_length_mended(std::string bytes) {
  const std::size_t line_end = bytes.find('\n', header_begin);
  if (line_end == std::string::npos) return bytes;
  return bytes.replace(length_begin, 8, formats::little_endian(line_end + 1 - header_begin, 8));
}

// A state that is accepted must also be safe to go on from.
bool resumes(const std::string& bytes) {
  static const Compilation compilation =
      compile(read_source(PDEC_SOURCE_DIR "/tests/files/checkpoints/program.pde"));
  static const CompiledCode code = compile_in_memory(compilation.plan, {host_vector_width()});
  static const Fingerprint fingerprint = fingerprint_of(compilation);

  const MemoryFile file(bytes);
  try {
    Simulation(compilation.program, code, 1).with_solver([&](runtime::Solver& solver) {
      Recorder recorder(solver, std::filesystem::temp_directory_path());
      resume(file.path(), fingerprint, solver, recorder);
      take_steps(solver, 3, {&recorder});
      results_of(solver);
    });
    return true;
  } catch (const formats::FileError&) {
    return false;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

bool checkpoint(std::string_view bytes) {
  const std::string given(bytes);
  return resumes(with_checksum_mended(given)) ||
         resumes(with_checksum_mended(with_length_mended(given)));
}

}  // namespace pdec::fuzz
