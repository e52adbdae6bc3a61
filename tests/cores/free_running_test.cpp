#include <fmt/core.h>

#include "tests/support/files.hpp"
#include "tests/support/random_network.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

Results drive(const std::string& evaluation, const std::string& more = "workload.samples=2") {
  return run_on("seneca-sensim", "pilotnet",
                {"workload.samples=2", more, "chip.evaluation=" + evaluation});
}

TEST(FreeRunning, DeltaNeuronsSettleOnTheSameAnswerAfterMoreSpikes) {
  const Results stepped = drive("{on: step}");
  for (const char* evaluation :
       {"{on: timer, period_cycles: 100000}", "{on: timer-all, period_cycles: 100000}"}) {
    const Results free = drive(evaluation);
    EXPECT_EQ(numbers(free, "steering_rad"), numbers(stepped, "steering_rad")) << evaluation;
    EXPECT_GT(free.activity().spikes, stepped.activity().spikes);
    EXPECT_EQ(free.spike_digest, drive(evaluation).spike_digest);
    EXPECT_THAT(free.inexact_settings, ElementsAre("chip.evaluation.on"));
  }
}

TEST(FreeRunning, ASlowTimerAddsOnePeriodForEachLayer) {
  const Results results = drive("{on: timer, period_cycles: 20000000}");

  EXPECT_NEAR(hardware(results).latencies_s.front(), 10 * 0.1, 1e-4);
}

TEST(FreeRunning, TimerAllEvaluatesEveryNeuronOnEveryTickEvenBetweenFrames) {
  // Two frames, 4 s apart, take 8 s, which is 80 ticks.
  const Results results =
      drive("{on: timer-all, period_cycles: 20000000}", "workload.frame_rate=0.25 Hz");
  for (const LayerResult& layer : results.layers) {
    EXPECT_EQ(layer.activity.neuron_updates, layer.is_stimulus ? 0 : 80 * layer.shape.size())
        << layer.name;
  }
}

TEST(FreeRunning, AfterEachPacketANeuronSeesOnlyThatPacket) {
  // A cell of Life needs three neighbours in one sum, so with single events none ever fires.
  const Results results = run("life", {"workload.generations=1", "chip.evaluation.on=packet"});
  EXPECT_GT(results.layers[PopulationId(1)].activity.neuron_updates, 0U);
  EXPECT_EQ(results.layers[PopulationId(1)].activity.spikes, 0U);
}

TEST(FreeRunning, TrafficThatRunsAwayStopsTheRun) {
  EXPECT_THAT(input_error([] { drive("{on: packet, max_extra_spikes: 50000}"); }),
              HasSubstr("over 50,000 extra spikes in one sample"));
}

TEST(FreeRunning, RandomNetworksAlwaysFinishAndRepeat) {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    RandomStream random(seed, "free");
    const RandomNetwork network(seed);
    const Chip chip = load_chip(
        "seneca", {"chip.mesh={width: 2, height: 2}", "chip.noc.packet.format=compressed",
                   fmt::format("chip.dataflow.samples_in_flight={}", 1 + random.below(2)),
                   fmt::format("chip.evaluation={{on: {}, period_cycles: {}}}",
                               seed % 2 == 0 ? "timer" : "timer-all", 50 << random.below(8))});
    const Options options{.timing = random.chance(0.5) ? Timing::fast : Timing::cycle,
                          .mapping = network.random_mapping(4, random)};
    EXPECT_EQ(simulate(chip, network.workload(), options).spike_digest,
              simulate(chip, network.workload(), options).spike_digest)
        << seed;
  }
}

}  // namespace
}  // namespace spikeloom::test
