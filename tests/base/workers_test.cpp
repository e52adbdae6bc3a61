#include "base/detail/workers.hpp"

#include <gtest/gtest.h>

#include <latch>
#include <stdexcept>

namespace spikeloom::test {
namespace {

TEST(Workers, EachStartOfAJobRunsItOnce) {
  std::vector<Workers::Job> jobs(7);
  std::vector<int> runs(jobs.size());
  Workers workers({.count = 3});
  for (int round = 1; round <= 2000; ++round) {
    for (std::size_t index = 0; index < jobs.size(); ++index) {
      jobs[index].work = [&runs, index] { ++runs[index]; };
      workers.start(jobs[index]);
    }
    for (std::size_t index = 0; index < jobs.size(); ++index) {
      workers.finish(jobs[index]);
      ASSERT_EQ(runs[index], round);
    }
  }
}

/// No job can end before all have begun, so with fewer threads this would time out.
TEST(Workers, AsManyJobsRunAtOnceAsThereAreThreads) {
  constexpr std::size_t count = 5;
  std::latch all_begun(count);
  std::vector<int> passed(count);
  Workers({.count = count}).for_each(count, [&](std::size_t index) {
    all_begun.arrive_and_wait();
    passed[index] = 1;
  });
  EXPECT_EQ(passed, std::vector(count, 1));
}

TEST(Workers, TheFirstFailureIsThrownOnceAllAreDone) {
  Workers workers({.count = 2});
  std::vector<int> done(6);
  const auto work = [&done](std::size_t index) {
    done[index] = 1;
    if (index == 2) {
      throw std::length_error("first");
    }
    if (index == 4) {
      throw std::domain_error("second");
    }
  };
  EXPECT_THROW(workers.for_each(done.size(), work), std::length_error);
  EXPECT_EQ(done, std::vector(6, 1));
  EXPECT_NO_THROW(workers.for_each(done.size(), [](std::size_t /*index*/) {}));
}

}  // namespace
}  // namespace spikeloom::test
