// Workloads that follow the outside world's time, and what cores do while they wait.

#include <fmt/core.h>

#include "base/random.hpp"
#include "base/registry.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

/// 64 cores of 10 uW, 8 NPEs of 1 uW and 256 KiB of 0.1 uW.
constexpr double core_leakage_w = 43.6e-6;
constexpr double chip_leakage_w = 64 * core_leakage_w;

double leakage_of(const HardwareResults& chip) {
  return chip.energy_by_component().at("leakage");
}

/// One neuron, with input in the given steps of each sample.
Workload pulses(std::size_t samples, Step steps, const std::vector<Step>& with_input,
                Pacing pacing) {
  Network network;
  const PopulationId input = network.add({.name = "input", .shape = {1}});
  const PopulationId neuron = network.add(
      {.name = "neuron", .shape = {1}, .model = Registry<NeuronModel>::make("threshold")});
  network.connect({input, neuron, make_one_to_one({1}, {1}), 0});
  std::vector<Sample> all;
  for (Step first = 0; all.size() < samples; first += steps) {
    Sample& sample = all.emplace_back(first + steps);
    for (const Step step : with_input) {
      sample.stimuli.push_back({input, first + step, {Spike{}}});
    }
  }
  Workload workload = scripted(network, all);
  workload.pacing = pacing;
  return workload;
}

HardwareResults on_seneca(const Workload& workload, const Settings& settings = {}) {
  return hardware(simulate(load_chip("seneca", settings), workload));
}

TEST(SamplePeriod, NSamplesOfAnyWorkloadAreChargedNPeriods) {
  for (const auto& [name, size] :
       {std::pair{"life", "workload={size: 16, generations: 3}"},
        {"lenet", "workload.samples=1"},
        {"hypercolumn", "workload={epochs: 1, retraining_epochs: 0}"},
        {"growth-transform", "workload={neurons: 32, iterations: 4}"},
        {"terabrain", "workload={neurons: 1000, packet: 5, cycles: 2}"}}) {
    const Results eager = run(name, {size});
    const Results paced = run(name, {size, "workload.sample_period=0.5 s"});
    const double seconds = 0.5 * static_cast<double>(paced.samples);
    EXPECT_DOUBLE_EQ(hardware(paced).duration_s, seconds) << name;
    EXPECT_NEAR(leakage_of(hardware(paced)), chip_leakage_w * seconds, 1e-12) << name;
    EXPECT_EQ(paced.spike_digest, eager.spike_digest) << name;
    EXPECT_THAT(hardware(paced).violations, ElementsAre()) << name;
  }
  EXPECT_THAT(input_error([] {
                load_workload("pilotnet", {"workload={frame_rate: 1 Hz, sample_period: 2 s}"});
              }),
              HasSubstr("a rate of its own"));
}

TEST(SamplePeriod, ThatIsMissedIsAViolationUnlessOverlapKeepsTheRate) {
  const Settings twenty{"workload.samples=20"};
  const HardwareResults eager = hardware(run("lenet", twenty));
  const auto missed = [](double period_s, int in_flight) {
    return hardware(run("lenet", {"workload.samples=20",
                                  fmt::format("workload.sample_period={} s", period_s),
                                  fmt::format("chip.dataflow.samples_in_flight={}", in_flight)}))
        .violations;
  };
  const double worst = std::ranges::max(eager.latencies_s);
  EXPECT_THAT(missed(1.001 * worst, 1), ElementsAre());
  EXPECT_THAT(missed(0.95 * eager.mean_latency_s(), 1),
              ElementsAre(HasSubstr("misses the deadline")));
  EXPECT_THAT(missed(0.95 * eager.mean_latency_s(), 4), ElementsAre());
  EXPECT_THAT(missed(0.5 * eager.mean_latency_s(), 64),
              ElementsAre(HasSubstr("times the work that fits")));
  EXPECT_THAT(on_seneca(pulses(3, 100, {0}, {.sample_period_s = 0.05, .step_s = 1e-3})).violations,
              ElementsAre(HasSubstr("3 of 3 samples")));
  EXPECT_THAT(input_error([] { run("life", {"workload.sample_period=100 h"}); }),
              HasSubstr("shorten their period"));
}

TEST(RealTime, ChargesEveryStepAndIsListedAsLeftOutOtherwise) {
  const Scratch scratch;
  const std::string listener = scratch.write("listener.yaml", R"(
type: network
dt: 1 ms
populations:
  - {name: microphone, size: 8, stimulus: {kind: poisson, rate: 50 Hz, steps: [0, 49]}}
  - {name: cells, size: 8, model: lif-event}
projections:
  - {from: microphone, to: cells, kind: dense, weights: 0.1}
)");
  for (const int steps : {1000, 100'000}) {
    const HardwareResults chip = hardware(
        run(listener, {"workload.real_time=true", fmt::format("workload.steps={}", steps)}));
    EXPECT_NEAR(leakage_of(chip) / (chip_leakage_w * steps * 1e-3), 1, 1e-9);
    EXPECT_THAT(chip.not_modelled, testing::Not(testing::Contains(HasSubstr("real_time"))));
  }
  EXPECT_THAT(hardware(run(listener, {})).not_modelled, testing::Contains(HasSubstr("real_time")));
  EXPECT_THAT(load_workload("life", {"workload.real_time=true"}).warnings,
              ElementsAre(HasSubstr("Without a workload.dt")));
}

TEST(RealTime, HoldsBackEachStepOfALongSample) {
  const double step_alone_s = on_seneca(pulses(1, 1, {0}, {})).duration_s;
  for (const char* setting :
       {"chip.sync=barrier", "chip.sync=dataflow", "chip.dataflow.samples_in_flight=3"}) {
    const HardwareResults busy_last =
        on_seneca(pulses(2, 100, {0, 40, 99}, {.step_s = 1e-3}), {setting});
    EXPECT_DOUBLE_EQ(busy_last.duration_s, 0.2) << setting;
    EXPECT_NEAR(busy_last.mean_latency_s(), 0.099 + step_alone_s, 1e-7) << setting;
    // The answer is out no sooner than the last step's time, even if that step is empty.
    EXPECT_NEAR(on_seneca(pulses(2, 100, {0}, {.step_s = 1e-3}), {setting}).mean_latency_s(), 0.099,
                1e-6)
        << setting;
  }
  EXPECT_DOUBLE_EQ(
      on_seneca(pulses(3, 100, {0}, {.sample_period_s = 1, .step_s = 1e-3})).duration_s, 3);
}

TEST(Gating, FollowsTheArithmeticOfOneCoreThatWakesForEachSample) {
  const Workload workload = pulses(10, 1, {0}, {.sample_period_s = 0.01});
  const HardwareResults awake = on_seneca(workload);
  const HardwareResults gated =
      on_seneca(workload, {"chip.power={idle: power-gated, unused: off}"});
  // The first sample finds it awake.
  EXPECT_NEAR(gated.energy_by_component().at("wake_ups"), 9 * 1e-9, 1e-18);
  EXPECT_NEAR(gated.latencies_s.back() - awake.latencies_s.back(), 1e-6, 1e-12);
  // For each sample it works, and then stays on for 20 us. A tenth leaks on while it sleeps.
  const double on_s = 10 * (awake.latencies_s.back() + 20e-6) + 9e-6;
  EXPECT_NEAR(leakage_of(gated) / (core_leakage_w * (on_s + 0.1 * (0.1 - on_s))), 1, 1e-3);
  EXPECT_NEAR(gated.idle_power_w, 0.1 * core_leakage_w, 1e-15);
  EXPECT_NEAR(awake.idle_power_w, chip_leakage_w, 1e-15);
  EXPECT_NEAR(on_seneca(workload, {"chip.power.idle=clock-gated"}).idle_power_w,
              0.6 * chip_leakage_w, 1e-15);
}

TEST(Gating, ChangesNoSpikeAndThePartsStillAddUp) {
  RandomStream random(1, "gating");
  const Settings life{"workload={size: 16, generations: 4}", "chip.mapping.mapper=round-robin"};
  const std::uint64_t digest = run("life", life).spike_digest;
  for (const char* chip : {"seneca", "gpu-9800gt", "loihi", "mn3ir-256"}) {
    for (const Timing timing : {Timing::fast, Timing::cycle}) {
      Settings settings = life;
      settings.insert(
          settings.end(),
          {"chip.mesh={width: 8, height: 8}",
           fmt::format("workload.sample_period={} us", 1 + 999 * random.fraction()),
           fmt::format("chip.power={{idle: power-gated, power_gating: {{after: {} ns}}}}",
                       500 * random.fraction())});
      const Results results = run_on(chip, "life", settings, {.timing = timing});
      const HardwareResults& figures = hardware(results);
      double cores = 0;
      for (const CoreResult& core : figures.cores) {
        cores += core.energy_j;
        EXPECT_LE(core.asleep_s + core.busy_s, figures.duration_s * (1 + 1e-12)) << chip;
      }
      EXPECT_EQ(results.spike_digest, digest) << chip;
      EXPECT_GT(figures.energy_by_component().at("wake_ups"), 0) << chip;
      EXPECT_NEAR((cores + figures.energy_by_component().at("noc")) / figures.energy_j(), 1, 1e-9)
          << chip;
    }
  }
}

}  // namespace
}  // namespace spikeloom::test
