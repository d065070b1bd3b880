#include "runtime/memory.h"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>

#include "runtime/failure.h"

namespace pdec::runtime {
namespace {

double page_size() { return static_cast<double>(sysconf(_SC_PAGESIZE)); }

// Infinite if the file is missing, or says "max".
double limit_in(const std::filesystem::path& path) {
  double bytes = 0;
  return std::ifstream(path) >> bytes ? bytes : HUGE_VAL;
}

// The least of this process's group and of those above it. A line is "number:controllers:path", and
// has no controllers in version 2.
double limit_of_control_groups() {
  double least = HUGE_VAL;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool is_unified = line.starts_with("0::");
    if (!is_unified && line.find(":memory:") == std::string::npos) continue;
    std::filesystem::path folder = is_unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    const char* name = is_unified ? "memory.max" : "memory.limit_in_bytes";
    least = std::min(least, limit_in(folder / name));
    const std::filesystem::path group = line.substr(line.find(':', line.find(':') + 1) + 1);
    for (const std::filesystem::path& part : group.relative_path())
      least = std::min(least, limit_in((folder /= part) / name));
  }
  return least;
}

// `column` of /proc/self/statm counts the pages that are in use already.
double room_under(int resource, int column) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return HUGE_VAL;
  std::ifstream sizes("/proc/self/statm");
  double pages = 0;
  for (int index = 0; index <= column; ++index) sizes >> pages;
  return std::max(0.0, static_cast<double>(limit.rlim_cur) - pages * page_size());
}

}  // namespace

void check_memory(double bytes, std::string_view what, int site, int processes) {
  constexpr double not_worth_asking = 4e6;
  if (bytes <= not_worth_asking) return;
  const auto require = [&](double needed, double allowed, std::string_view who) {
    if (needed <= allowed) return;
    throw Failure(Failure::Kind::BadProgram, site,
                  fmt::format("{} needs {:.3g} GB of memory, but {} {:.3g} GB", what, needed / 1e9,
                              who, allowed / 1e9));
  };
  require(bytes * processes, static_cast<double>(sysconf(_SC_PHYS_PAGES)) * page_size(),
          "this machine has");
  require(bytes * processes, limit_of_control_groups(), "its container or control group allows");
  require(bytes, room_under(RLIMIT_AS, 0), "the limit 'ulimit -v' leaves");
  require(bytes, room_under(RLIMIT_DATA, 5), "the limit 'ulimit -d' leaves");
}

}  // namespace pdec::runtime
