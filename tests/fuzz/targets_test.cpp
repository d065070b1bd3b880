// The fuzzers' targets accept good files, and give damaged ones an answer.
#include "tests/fuzz/targets.h"

#include "formats/input_file.h"
#include "tests/property.h"
#include "tests/support.h"

namespace pdec {
namespace {

std::string bytes_of(const std::string& name) {
  const formats::InputFile file(test::project_file(name));
  return file.text(0, file.size());
}

// With a piece replaced by another, and one byte changed.
std::string damaged(std::string bytes) {
  const auto place = [&] { return test::between(0, static_cast<int>(bytes.size()) - 1); };
  const std::string piece = bytes.substr(place(), test::between(1, 8));
  const int begin = place();
  bytes.replace(begin, test::between(0, 8), piece);
  const int changed = place();
  bytes[changed] = static_cast<char>(test::between(0, 255));
  return bytes;
}

void try_target(bool (*accepts)(std::string_view), const std::string& good_file, int trials) {
  const std::string good = bytes_of(good_file);
  EXPECT_TRUE(accepts(good));
  int refusals = 0;
  test::check_property([&] { refusals += accepts(damaged(good)) ? 0 : 1; }, 1, trials);
  EXPECT_GT(refusals, 0);
}

TEST(FuzzTargets, Program) { try_target(fuzz::program, "examples/heston.pde", 500); }
TEST(FuzzTargets, Plan) { try_target(fuzz::plan, "examples/radiation.pde", 100); }

TEST(FuzzTargets, Npy) {
  try_target(fuzz::npy, "tests/cases/problems/inputs/discrete_capacity.npy", 500);
}

TEST(FuzzTargets, Csv) {
  try_target(fuzz::csv, "examples/finance/inputs/local_volatility.csv", 500);
}

TEST(FuzzTargets, Checkpoint) {
  try_target(fuzz::checkpoint, "tests/files/checkpoints/1.checkpoint", 200);
}

}  // namespace
}  // namespace pdec
