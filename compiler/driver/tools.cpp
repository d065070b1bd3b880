#include "compiler/driver/tools.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "dsl/diagnostic.h"
#include "runner/interruption.h"

namespace pdec {
namespace {

constexpr const char* log_name = "messages.txt";

pid_t start_tool(std::vector<std::string> words, const std::filesystem::path& folder) {
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t index = 0; index < words.size(); ++index) arguments[index] = words[index].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log_name, O_WRONLY | O_CREAT | O_TRUNC,
                                   0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t process = 0;
  const int code =
      posix_spawnp(&process, arguments.front(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (code == 0) return process;
  throw Error({}, "cannot start '{}': {}", words.front(), std::generic_category().message(code))
      .help("'pdec build' links with cc, ld, objcopy and ar; on Debian they come with gcc");
}

}  // namespace

void run_tool(const std::vector<std::string>& words, const std::filesystem::path& folder) {
  const pid_t process = start_tool(words, folder);
  int status = -1;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  if (const int signal = Interruption::pending(); signal != 0) throw Interrupted{signal};
  if (status == 0) return;
  std::ifstream log(folder / log_name);
  std::string messages;
  for (std::string line; messages.size() < 1000 && std::getline(log, line);) messages += " " + line;
  throw Error({}, "'{}' failed:{}", words.front(), messages.empty() ? " it was stopped" : messages);
}

}  // namespace pdec
