// Whole workloads on every topology and routing rule.

#include <fmt/core.h>

#include "tests/support/files.hpp"
#include "tests/support/interconnects.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

/// Scattered over the chip, so that packets have far to go and can pass each other.
Results run_scattered(const std::string& chip, const std::string& workload, Settings settings,
                      Timing timing) {
  // Terabrain's own wiring is random, and its neurons cannot be dealt out.
  settings.push_back(fmt::format("chip.mapping={{mapper: {}, grain: 0}}",
                                 workload == "terabrain" ? "even" : "random"));
  return run_on(chip, workload, settings, {.timing = timing});
}

void expect_one_digest(const std::string& chip, const std::string& workload,
                       const std::string& size) {
  const auto expected = run(workload, {size}, {.timing = Timing::none}).spike_digest;
  for (const std::string& interconnect : interconnects) {
    SCOPED_TRACE(interconnect);
    const Results fast = run_scattered(chip, workload, {size, interconnect}, Timing::fast);
    const Results cycle = run_scattered(chip, workload, {size, interconnect}, Timing::cycle);
    EXPECT_EQ(fast.spike_digest, expected);
    EXPECT_EQ(cycle.spike_digest, expected);
    EXPECT_NEAR(dynamic_energy(fast).at("noc") / dynamic_energy(cycle).at("noc"), 1, 1e-9);
    if (interconnect.find("tree") != std::string::npos) {
      continue;
    }
    const std::string faults = fmt::format(
        "chip.noc.faults=[{{router: [2, 2]}}, {{link: [[0, 0], [1, 0]], at: {} s}}, "
        "{{link: [[1, 1], [1, 2]], at: {} s}}]",
        0.2 * hardware(fast).duration_s, 0.5 * hardware(fast).duration_s);
    for (const Timing timing : {Timing::fast, Timing::cycle}) {
      EXPECT_EQ(run_scattered(chip, workload, {size, interconnect, faults}, timing).spike_digest,
                expected);
    }
  }
}

TEST(Interconnects, LifeHasOneDigestOnAllOfThem) {
  expect_one_digest("seneca", "life", "workload={size: 32, generations: 5}");
}

TEST(Interconnects, TerabrainHasOneDigestOnAllOfThem) {
  expect_one_digest("seneca", "terabrain",
                    "workload={neurons: 4096, connections: 16, packet: 50, cycles: 3}");
}

TEST(Interconnects, BoundedQueuesKeepTheDigestOnAllOfThem) {
  expect_one_digest("loihi", "life", "workload={size: 48, generations: 4}");
}

TEST(Interconnects, TheMapperPlacesByTheTopologysOwnDistances) {
  const Settings ring{"chip.mesh={width: 16, height: 1}",
                      "chip.noc.topology=torus",
                      "chip.regions=[{x: [1, 5], dead: true}, {x: [8, 13], dead: true}]",
                      "chip.core.max_neurons=1024",
                      "chip.mapping={objective: cores}",
                      "workload={size: 32, generations: 3}"};
  // Life needs three of the five cores. On a line, 0, 6 and 7 are the nearest to the host.
  const Results results = run("life", ring);
  for (const int x : {0, 6, 7, 14, 15}) {
    EXPECT_EQ(hardware(results).cores[TileId(x)].layers.empty(), x == 6 || x == 7) << x;
  }
}

TEST(Interconnects, AFaultAfterTheRunHasEndedIsReported) {
  const Results results = run("life", {"workload={size: 16, generations: 2}",
                                       "chip.noc.faults=[{link: [[0, 0], [1, 0]], at: 9 s}]"});
  EXPECT_THAT(results.warnings, ::testing::Contains(HasSubstr("at 9 s has no effect")));
}

}  // namespace
}  // namespace spikeloom::test
