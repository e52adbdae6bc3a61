// Written as for release 0.1.0, with its include paths and its names.

#include <gmock/gmock.h>

#include "mappers/homes.hpp"
#include "tests/support/runs.hpp"
#include "workloads/connectivity/coupling.hpp"
#include "workloads/engine/contest.hpp"
#include "workloads/engine/pulled_input.hpp"

namespace spikeloom::test {
namespace {

constexpr std::int64_t ring_size = 100;

/// Every neuron that is reached wins.
class EveryoneWins : public Shard {
 public:
  void add(std::span<const std::uint32_t> neurons) override {
    reached_.insert(neurons.begin(), neurons.end());
  }
  std::vector<std::uint32_t> tally() override {
    return {static_cast<std::uint32_t>(reached_.size())};
  }
  void list_tie_keys(std::uint32_t /*level*/, Step /*step*/,
                     std::vector<std::uint32_t>& keys) const override {
    keys.insert(keys.end(), reached_.begin(), reached_.end());
  }
  std::uint64_t settle(Verdict /*verdict*/, Step /*step*/,
                       std::vector<std::uint32_t>& winners) override {
    winners.insert(winners.end(), reached_.begin(), reached_.end());
    return std::exchange(reached_, {}).size();
  }

 private:
  std::set<std::uint32_t> reached_;
};

/// Neuron n excites n + 7.
struct RingContest : Contest {
  struct Memory : Arena {
    std::unique_ptr<Shard> make_shard(Range /*neurons*/) override {
      return std::make_unique<EveryoneWins>();
    }
  };

  std::int64_t neurons() const override { return ring_size; }
  std::int64_t counter_bits() const override { return 4; }
  std::int64_t places(Step /*step*/) const override { return 1; }
  std::uint32_t floor() const override { return 1; }
  void append_targets(std::span<const std::uint32_t> sources,
                      std::vector<std::uint32_t>& targets) const override {
    for (const std::uint32_t source : sources) {
      targets.push_back((source + 7) % ring_size);
    }
  }
  std::int64_t count_connections(Range sources) const override { return sources.size(); }
  std::unique_ptr<Arena> make_arena(std::uint64_t /*seed*/) const override {
    return std::make_unique<Memory>();
  }
};

TEST(ReleasedNames, AContestOfTheUsersOwnRunsAtEveryTimingLevel) {
  Network network;
  const PopulationId ring = network.add(
      {.name = "ring", .shape = {ring_size}, .contest = std::make_shared<RingContest>()});
  const Workload workload = scripted(network, {{1, {{ring, 0, {Spike{{90}}}}}}, {2}, {3}});
  const std::vector<LoggedSpike> expected{{0, 0, 97}, {1, 0, 4}, {2, 0, 11}};
  for (const Timing timing : {Timing::none, Timing::fast, Timing::cycle}) {
    EXPECT_EQ(run_logged(load_chip("seneca"), workload, {.timing = timing}).spikes, expected);
  }

  const std::unique_ptr<Driver> driver = workload.make_driver(1);
  Recorder recorder(workload.network, *driver, {});
  run_contest(*workload.network.contest(), *driver, recorder, 2, 1);
  EXPECT_EQ(recorder.activity()[ring].spikes, 2U);
}

TEST(ReleasedNames, APulledInputSumsOnlyWhatItHasReceived) {
  const auto matrix = std::make_shared<CouplingMatrix>(std::vector<std::int64_t>{0, 2, 4},
                                                       std::vector<std::uint32_t>{},
                                                       std::vector<float>{1, 2, 3, 4});
  const Projection projection{.connectivity = make_coupling(matrix)};
  const NeuronSet targets({2}, Shape{2}.box());
  ValueBoards boards;
  PulledInput input(projection, targets, projection.connectivity->lay_out(targets), boards);
  input.receive(5, std::vector<Spike>{{{1}, 10}});
  std::vector<double> sums{1, 1};
  input.add_to(5, sums);
  EXPECT_THAT(sums, testing::ElementsAre(21, 41));
}

static_assert(std::is_same_v<Homes, decltype(find_homes(std::declval<const MappingProblem&>()))>);

}  // namespace
}  // namespace spikeloom::test
