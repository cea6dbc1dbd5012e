#include "base/memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <new>
#include <string>

namespace ens {
namespace {

std::uint64_t unused_by_the_system() {
  std::ifstream figures("/proc/meminfo");
  for (std::string word; figures >> word;) {
    if (std::uint64_t kibibytes = 0; word == "MemAvailable:" && figures >> kibibytes)
      return kibibytes << 10;
  }
  return static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
}

/// Batch systems and containers set it on this process's control group or one above.
std::uint64_t group_limit() {
  std::uint64_t least = UINT64_MAX;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool is_version_1 = line.find(":memory:") != std::string::npos;
    if (!is_version_1 && !line.starts_with("0::")) continue;
    for (std::filesystem::path group = line.substr(line.rfind(':') + 1);;
         group = group.parent_path()) {
      std::ifstream file(is_version_1
                             ? "/sys/fs/cgroup/memory" + group.string() + "/memory.limit_in_bytes"
                             : "/sys/fs/cgroup" + group.string() + "/memory.max");
      if (std::uint64_t limit = 0; file >> limit) least = std::min(least, limit);
      if (!group.has_relative_path()) break;
    }
  }
  return least;
}

}  // namespace

std::uint64_t available_memory() {
  rlimit addresses{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &addresses);
  return std::min<std::uint64_t>({unused_by_the_system(), group_limit(), addresses.rlim_cur});
}

ZeroedPages::ZeroedPages(std::size_t bytes)
    : bytes_(bytes),
      start_(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
  if (start_ == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(start_, bytes, MADV_HUGEPAGE);
#endif
}

ZeroedPages::~ZeroedPages() { munmap(start_, bytes_); }

}  // namespace ens
