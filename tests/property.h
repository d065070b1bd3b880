// Seeded property tests, through RapidCheck.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

namespace pdec::test {

inline int between(int least, int most) {
  return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}

template <typename Property>
void check_property(Property property, int seed, int trials) {
  rc::detail::TestParams parameters;
  parameters.seed = seed;
  parameters.maxSuccess = trials;
  parameters.disableShrinking = true;  // the problems are small already, and each needs a compile
  rc::detail::TestListenerAdapter silent;
  const rc::detail::TestResult result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters, silent);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

}  // namespace pdec::test
