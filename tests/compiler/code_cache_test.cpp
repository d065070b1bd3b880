#include "compiler/driver/code_cache.h"

#include <gtest/gtest.h>
#include <unistd.h>

namespace pdec {
namespace {

namespace fs = std::filesystem;

class Cache : public testing::Test {
 protected:
  void TearDown() override { fs::remove_all(folder); }

  void set_age(const std::string& hash, int hours) const {
    fs::last_write_time(folder / (hash + ".code"),
                        fs::file_time_type::clock::now() - std::chrono::hours(hours));
  }

  fs::path folder = fs::path(testing::TempDir()) / ("pdec-cache-" + std::to_string(getpid()));
};

TEST_F(Cache, ServesOnlyTheSameBuildAndHash) {
  const CodeCache cache(folder, "one", {10, 10'000});
  cache.keep("a", "code");
  EXPECT_EQ(cache.find("a"), "code");
  EXPECT_EQ(CodeCache(folder, "two", {10, 10'000}).find("a"), std::nullopt);
  fs::copy(folder / "a.code", folder / "b.code");
  EXPECT_EQ(cache.find("b"), std::nullopt);
}

TEST_F(Cache, RemovesWhatWasNotUsedForLongest) {
  for (const CodeCache::Limits limits : {CodeCache::Limits{2, 10'000}, {10, 2500}}) {
    fs::remove_all(folder);
    const CodeCache cache(folder, "build", limits);
    const std::string code(1000, 'x');
    cache.keep("a", code);
    cache.keep("b", code);
    set_age("a", 2);
    set_age("b", 1);
    EXPECT_TRUE(cache.find("a"));
    cache.keep("c", code);
    EXPECT_TRUE(cache.find("a"));
    EXPECT_FALSE(cache.find("b"));
    EXPECT_TRUE(cache.find("c"));
  }
}

TEST_F(Cache, TrustsNoFolderThatOthersMayWrite) {
  const CodeCache cache(folder, "build", {10, 10'000});
  cache.keep("a", "code");
  fs::permissions(folder, fs::perms::others_write, fs::perm_options::add);
  EXPECT_FALSE(cache.find("a"));
}

}  // namespace
}  // namespace pdec
