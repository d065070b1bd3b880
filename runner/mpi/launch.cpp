#include "runner/mpi/launch.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "runner/errors.h"
#include "runner/interruption.h"

namespace pdec {
namespace {

// Each mpiexec tells its processes who they are, and they must then use its own library.
struct Launcher {
  const char* name;
  const char* count_variable;
  const char* rank_variable;
  const char* module;
  const char* package;
};

constexpr std::array launchers = {
    Launcher{"Open MPI", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "openmpi",
             "libopenmpi-dev"},
    Launcher{"MPICH", "PMI_SIZE", "PMI_RANK", "mpich", "libmpich-dev"}};

long number_in(const char* variable) {
  const char* text = std::getenv(variable);
  return text == nullptr ? 0 : std::strtol(text, nullptr, 10);
}

void silence() {
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  close(nowhere);
}

std::unique_ptr<runtime::Network> load_network(const Launcher& launcher) {
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe");
  const std::filesystem::path path =
      program.parent_path().parent_path() / "lib/pdec" / fmt::format("{}.so", launcher.module);
  // An MPI loads modules of its own, which look for its symbols.
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* maker = module == nullptr ? nullptr : dlsym(module, runtime::network_maker);
  if (maker == nullptr) {
    throw Error({}, "the mpiexec of {0} has started this, but pdec cannot use {0}: {1}",
                launcher.name, dlerror())
        .help("install {}, and build pdec again", launcher.package);
  }
  return std::unique_ptr<runtime::Network>(reinterpret_cast<runtime::NetworkMaker>(maker)());
}

// A failure as a text that can travel between ranks: its exit code as one character and then its
// message, or the number of a signal alone.
std::optional<std::string> failure_of(const std::function<void()>& action) {
  try {
    const std::optional<Error> error = error_from(action);
    if (!error) return std::nullopt;
    return static_cast<char>(error->exit_code()) + error->render(Colour::Off);
  } catch (const runtime::Abandoned&) {
    return std::nullopt;
  } catch (const Interrupted& interrupted) {
    return std::string(1, static_cast<char>(interrupted.signal));
  }
}

// Writes such a text to standard error, and returns the exit code.
int report_failure(const std::string& failure) {
  const int code = static_cast<unsigned char>(failure.front());
  const bool is_signal = failure.size() == 1;
  std::fputs(is_signal ? message_for(code) : failure.c_str() + 1, stderr);
  return is_signal ? 128 + code : code;
}

int run_launched(const Launcher& launcher, const std::function<void(const SharedRanks&)>& command) {
  SharedRanks ranks;
  const std::optional<Error> error =
      error_from([&] { ranks = std::make_shared<runtime::Ranks>(load_network(launcher)); });
  const bool is_first = number_in(launcher.rank_variable) == 0;
  if (!is_first) silence();
  if (error) {
    // A launcher ends all ranks as soon as one has failed, and the first must have its say.
    if (!is_first) sleep(1);
    write_error(*error);
    return static_cast<int>(error->exit_code());
  }
  const std::optional<std::string> failure = ranks->conclude(failure_of([&] { command(ranks); }));
  if (!failure) return 0;
  const int exit_code = report_failure(*failure);
  ranks->meet();  // so that none ends before the first has had its say
  return exit_code;
}

}  // namespace

int run_on_all_ranks(const std::function<void(const SharedRanks&)>& command) {
  for (const Launcher& launcher : launchers) {
    if (number_in(launcher.count_variable) > 1) return run_launched(launcher, command);
  }
  try {
    return reporting_errors([&] { command(std::make_shared<runtime::Ranks>()); });
  } catch (const Interrupted& interrupted) {
    die_of(interrupted.signal);
  }
}

}  // namespace pdec
