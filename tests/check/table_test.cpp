// Tables that store like places once, against the plain arrays that they stand for.
#include "compiler/check/grid/table.h"

#include "tests/property.h"

namespace pdec::check {
namespace {

const AxisId x(0);
const AxisId y(1);

std::vector<double> random_line(int length) {
  std::vector<double> values(length);
  const int kinds = test::between(0, 1) == 0 ? 3 : 100;
  for (double& value : values) value = test::between(1, kinds);
  return values;
}

void agrees_with_plain_arrays() {
  const int rows = test::between(2, 40);
  const int columns = test::between(2, 40);
  const int shift = test::between(0, rows);
  const std::vector<double> a = random_line(rows);
  const std::vector<double> b = random_line(columns);
  const std::vector<double> c = random_line(rows);
  const Table table = (Table(x, a) * Table(y, b)).rotated(x, shift) - Table(x, c);
  const Table plain = Table::of(table.extents(), [&](const Place& place) {
    return a[(place[x] + shift) % rows] * b[place[y]] - c[place[x]];
  });
  for_each_place(plain.extents(),
                 [&](const Place& place) { RC_ASSERT(table.at(place) == plain.at(place)); });
  RC_ASSERT((table - plain).is_zero());
  RC_ASSERT(table.place_of_highest() == plain.place_of_highest());
}

TEST(Table, AgreesWithPlainArrays) { test::check_property(agrees_with_plain_arrays, 1, 300); }

TEST(Table, StoresOnlyTheEndsOfConstantCoefficients) {
  std::vector<double> line(10'000, 2);
  line.front() = line.back() = 1;
  const Table sum = Table(x, line) + Table(y, line) + Table(AxisId(2), line);
  EXPECT_EQ(sum.stored_values().size(), 2 * 2 * 2);
  EXPECT_EQ(sum.lowest(), 3);
}

}  // namespace
}  // namespace pdec::check
