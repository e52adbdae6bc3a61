// What the optimiser gains over its draft and over the other mappers, by simulation.

#include <fmt/core.h>

#include "arch/assembly/detail/critical_path.hpp"
#include "arch/planning/plan.hpp"
#include "base/registry.hpp"
#include "mappers/mapping_file.hpp"
#include "network/connectivity/dense.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

double latency_s(const Results& results) {
  return hardware(results).mean_latency_s();
}

double energy_delay(const Results& results) {
  return hardware(results).energy_j() * latency_s(results);
}

const Options optimised{.mapper = "optimise"};

TEST(Improvement, TheLatencyObjectiveBeatsRandomWhereTheBarrierGrowsWithTheCores) {
  const Settings settings{"workload.steps=100", "chip.mapping.objective=latency"};
  EXPECT_LT(latency_s(run_on("loihi", "balanced", settings)),
            latency_s(run_on("loihi", "balanced", settings, {.mapper = "random"})));
}

TEST(Improvement, MeshesThatHoldAllTheUsefulCoresGiveOneLatency) {
  const auto on_side = [](int side) {
    return latency_s(run("life", {"workload={size: 12, generations: 5}",
                                  "chip.mapping={objective: latency, effort: 0.1}",
                                  fmt::format("chip.mesh={{width: {0}, height: {0}}}", side)}));
  };
  EXPECT_LT(on_side(16), on_side(3));
  EXPECT_EQ(on_side(16), on_side(24));
}

TEST(Improvement, TerabrainAndTheCortexAreMappedByTheOptimiserItself) {
  const Settings few_images{"workload={per_class: 2, held_out: 10, epochs: 2}",
                            "chip.mapping.effort=0.3"};
  for (const auto& [workload, settings, rival] :
       {std::tuple{"cat", Settings{}, "even"}, {"cortex", few_images, "round-robin"}}) {
    const Results ours = run(workload, settings, optimised);
    const Results theirs = run(workload, settings, {.mapper = rival});
    EXPECT_EQ(ours.provenance.mapper, "optimise");
    EXPECT_EQ(ours.spike_digest, theirs.spike_digest);
    EXPECT_LT(energy_delay(ours), energy_delay(theirs)) << workload;
  }
}

TEST(Improvement, SparseCouplingsLeaveEffortToImproveTheDraft) {
  const Settings settings{"workload.iterations=20"};
  EXPECT_LT(
      energy_delay(run_on("gpu-9800gt", "growth-transform", settings, optimised)),
      1.03 * energy_delay(run_on("gpu-9800gt", "growth-transform", settings, {.mapper = "even"})));
}

TEST(Improvement, CutsALayerOfFourBillionNeurons) {
  const Settings settings{"workload.neurons=4294967296", "chip.mapping.effort=0.01"};
  const Chip chip = load_chip("seneca-4096", settings);
  const Workload brain = load_workload("terabrain", settings);
  EXPECT_EQ(Plan(chip, brain).mapping().size(), 4096U);
}

TEST(Improvement, FasterCoresGetMoreWorkWithoutPins) {
  const Results results =
      run("life", {"workload={size: 48, generations: 5}", "chip.mesh={width: 4, height: 1}",
                   "chip={clock: 50 MHz, regions: [{x: 3, clock: 400 MHz}]}",
                   "chip.mapping={objective: latency, effort: 0.2}"});
  // It has 8 of the chip's 11 parts of speed.
  EXPECT_GT(hardware(results).cores[TileId(3)].neurons, 3 * 48 * 48 / 2);
}

TEST(Improvement, ASeedGivesOneMappingWhateverTheFaultsAndNumerics) {
  const auto mapped = [](const std::string& setting, std::uint64_t seed) {
    const Settings settings{"workload.samples=4", "chip.mapping.effort=0.1", setting};
    const Chip chip = load_chip("seneca", settings);
    const Workload workload = load_workload("lenet", settings);
    const Plan plan(chip, workload, {.seed = seed});
    return write_mapping(plan.problem(), plan.mapping());
  };
  const std::string plain = mapped("chip.numerics=ideal", 1);
  EXPECT_EQ(mapped("chip={numerics: device, faults: [{kind: state-flips, rate: 0.01}]}", 1), plain);
  EXPECT_NE(mapped("chip.numerics=ideal", 2), plain);
}

/// A dense layer of 200 neurons, into which so many spikes go in each step. A step is a sample.
Workload dense_layer_with_input(const std::vector<std::uint32_t>& spikes_by_step) {
  Network network;
  const Shape wide{200};
  const PopulationId input = network.add({.name = "input", .shape = wide});
  const PopulationId layer = network.add(
      {.name = "layer", .shape = wide, .model = Registry<NeuronModel>::make("threshold")});
  network.connect({input, layer, make_dense(wide, wide, std::vector<float>(200L * 200, 1)), 0});
  std::vector<Sample> samples;
  for (Step step = 0; step < std::ssize(spikes_by_step); ++step) {
    samples.push_back({step + 1, {{input, step}}});
    for (std::uint32_t neuron = 0; neuron < spikes_by_step[step]; ++neuron) {
      samples.back().stimuli.front().spikes.push_back({{neuron}});
    }
  }
  return scripted(network, samples);
}

TEST(Improvement, ANetworkThatStartsLateIsNotMappedForSilence) {
  for (const std::size_t first_input : {20, 150}) {
    std::vector<std::uint32_t> spikes(first_input);
    spikes.resize(first_input + 20, 100);
    const Chip chip = load_chip("seneca", {"chip.mapping={objective: latency, effort: 0.2}"});
    const Workload late = dense_layer_with_input(spikes);
    EXPECT_LT(latency_s(simulate(chip, late)),
              latency_s(simulate(chip, late, {.mapper = "layer-per-core"})) / 2);
  }
}

TEST(Improvement, ARunThatIsFarBusierThanTheMeasuredSamplesSaysSo) {
  std::vector<std::uint32_t> spikes(20, 1);
  spikes.resize(40, 100);
  const Workload late = dense_layer_with_input(spikes);
  const auto warnings_after = [&late](int samples) {
    const std::string setting = fmt::format("chip.mapping.measured_samples={}", samples);
    return simulate(load_chip("seneca", {"chip.mapping.effort=0.1", setting}), late).warnings;
  };
  const auto names_the_setting = testing::Contains(testing::HasSubstr("measured_samples"));
  EXPECT_THAT(warnings_after(20), names_the_setting);
  EXPECT_THAT(warnings_after(30), testing::Not(names_the_setting));
}

TEST(Improvement, TheMostFrugalMappingKeepsTheDeadlineOfEveryMeasuredSample) {
  const Chip chip = load_chip("seneca", {"chip.mesh={width: 3, height: 3}",
                                         "chip.mapping={objective: cores, effort: 0.2}"});
  // The forecast looks at only some of the samples, and the trials at the first.
  for (const std::size_t busiest : {97, 98}) {
    std::vector<std::uint32_t> spikes(100, 40);
    spikes[busiest] = 60;
    Workload paced = dense_layer_with_input(spikes);
    const double on_one_core =
        std::ranges::max(hardware(simulate(chip, paced, {.mapper = "layer-per-core"})).latencies_s);
    paced.pacing.sample_period_s = 0.9 * on_one_core;
    const Results results = simulate(chip, paced);
    EXPECT_EQ(hardware(results).missed_samples, 0U);
    EXPECT_EQ(hardware(results).cores_used(), 2U);
  }
}

TEST(Improvement, AGrainKeepsPiecesLarge) {
  // A generation has at most 3 updates and 20 synapses for each of the 1,024 cells.
  const Settings life{"workload={size: 32, generations: 3}", "chip.mapping.effort=0.1"};
  Settings coarse = life;
  coarse.emplace_back("chip.mapping.grain=6000");
  EXPECT_LE(hardware(run("life", coarse)).cores_used(), 3U);
  EXPECT_GT(hardware(run("life", life)).cores_used(), 16U);
}

TEST(CriticalPath, FollowsTheMessageThatEndedAWaitAndLeavesOtherWorkOut) {
  const Topology mesh(2, 1, {});
  const TileId early(0);
  const TileId late(1);
  const PopulationId first(0);
  const PopulationId second(1);
  Recording recording({.traces = true}, mesh, 1, Clock{1});
  const auto send = [&](TileId from, TileId to, Ticks sent, Ticks arrived) {
    recording.messages.push_back(
        {.source = from, .destination = to, .sent = sent, .arrived = arrived});
  };
  recording.work = {{early, {.layer = first}, 1, 4},
                    {late, {.layer = first}, 2, 12},
                    {early, {.layer = second}, 13, 20}};
  send(mesh.host(), early, 0, 1);
  send(mesh.host(), late, 0, 2);
  send(late, early, 12, 13);
  send(early, mesh.host(), 20, 21);
  recording.finish(21);
  const std::vector<PathShare> path = find_critical_path(recording);
  ASSERT_EQ(path.size(), 2U);
  EXPECT_EQ(std::tuple(path[0].core, path[0].layer, path[0].seconds),
            std::tuple(early, second, 7.0));
  EXPECT_EQ(std::tuple(path[1].core, path[1].layer, path[1].seconds),
            std::tuple(late, first, 10.0));
}

}  // namespace
}  // namespace spikeloom::test
