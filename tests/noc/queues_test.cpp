// The containers of the meshes, against those of the standard library.

#include <deque>
#include <map>
#include <set>

#include "base/fifo.hpp"
#include "base/random.hpp"
#include "noc/calendar.hpp"
#include "noc/request_queue.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

TEST(Fifo, KeepsItsOrderWhileItWrapsAndGrows) {
  RandomStream random(1, "fifo");
  Fifo<int> fifo;
  std::deque<int> plain;
  for (int item = 0; item < 2000; ++item) {
    if (plain.empty() || random.chance(0.55)) {
      fifo.push(item);
      plain.push_back(item);
    } else {
      ASSERT_EQ(fifo.pop(), plain.front());
      plain.pop_front();
    }
    ASSERT_EQ(fifo.size(), plain.size());
    ASSERT_TRUE(plain.empty() || fifo[plain.size() - 1] == plain.back());
  }
}

TEST(Calendar, GivesEachItemOnceInItsCycleHoweverFarAheadThatIs) {
  constexpr std::uint32_t items = 5000;
  RandomStream random(1, "calendar");
  Calendar calendar;
  for (std::uint32_t item = 0; item < items; ++item) {
    calendar.add_item();
  }
  std::map<Cycles, std::set<std::size_t>> plain;
  Cycles present = 0;
  for (int turn = 0; turn < 3000; ++turn) {
    for (std::uint64_t more = plain.empty() ? 1 : random.below(3); more > 0; --more) {
      const Cycles cycle = present + 1 + random.below(random.chance(0.5) ? 4 : 1100);
      const auto item = static_cast<std::uint32_t>(random.below(random.chance(0.5) ? 3 : items));
      calendar.enter(item, cycle);
      plain[cycle].insert(item);
    }
    present = plain.begin()->first;
    ASSERT_EQ(calendar.next_cycle(), present);
    std::vector<std::size_t> due;
    calendar.take(present, [&due](std::size_t item) { due.push_back(item); });
    ASSERT_THAT(due, testing::UnorderedElementsAreArray(plain.extract(present).mapped()));
  }
}

TEST(RequestQueue, ServesByCycleSourceAndSequence) {
  using Key = std::tuple<Cycles, TileId, int>;
  const Kernel kernel(1e9);
  RandomStream random(1, "requests");
  RequestQueue<int> queue(Clock{10});
  std::vector<Key> expected;
  for (int number = 0; number < 500; ++number) {
    const auto [cycle, source, unused] =
        expected.emplace_back(random.below(20), TileId(random.below(4)), number);
    queue.add(10 * cycle, source, number);
  }
  Kernel::run();
  Kernel::run_until(1000);
  std::vector<Key> served;
  queue.serve_due([&served](const RequestQueue<int>::Request& request) {
    served.emplace_back(request.cycle, request.source, request.content);
  });
  std::ranges::sort(expected);
  EXPECT_EQ(served, expected);
}

}  // namespace
}  // namespace spikeloom::test
