// Whole runs with axi_core.v, whose neurons are those of the model `if`.

#include <fmt/core.h>
#include <fstream>

#include "base/registry.hpp"

#include "network/connectivity/one_to_one.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

Chip axi_chip(const std::string& core = "{}") {
  return load_chip("rtl-demo", {"chip.regions=[]", "chip.mesh={width: 2, height: 2}",
                                "chip.core.kind=axi", "chip.core=" + core});
}

/// Each neuron gets an input of `weight` in each of a sample's five steps.
Workload steady_drive(Population cells, float weight = 3, int samples = 2) {
  constexpr Step steps = 5;
  Network network;
  const PopulationId stimulus = network.add({.name = "stimulus", .shape = cells.shape});
  const Shape shape = cells.shape;
  cells.reset_period = steps;
  network.connect({stimulus, network.add(std::move(cells)), make_one_to_one(shape, {weight}), 0});
  std::vector<Sample> all(samples);
  for (Step step = 0; step < samples * steps; ++step) {
    Sample& sample = all[step / steps];
    sample.end = step + 1;
    sample.stimuli.push_back({stimulus, step});
    for (std::uint32_t neuron = 0; neuron < shape.size(); ++neuron) {
      sample.stimuli.back().spikes.push_back({{neuron}});
    }
  }
  return scripted(network, all);
}

/// With an input of 3, they fire in a sample's third step, and end it just below their threshold.
Population axi_cells(double threshold = 8, const char* model = "if") {
  return {.name = "cells",
          .shape = {4},
          .model = Registry<NeuronModel>::make(model),
          .parameters = {{"threshold", threshold}}};
}

TEST(RtlAdapter, GivesTheModelsSpikesWithDelaysCyclesAndSeveralCores) {
  const Scratch folder;
  const std::string file = folder.write("loop.yaml", R"(
type: network
dt: 1 ms
steps: 12
populations:
  - {name: drive, size: 2, stimulus: {kind: constant}}
  - {name: source, size: 2, model: if, parameters: {threshold: [2, 3]}}
  - {name: cells, size: 6, model: if, per_sample: {threshold: [[9], [4], [14]]}}
projections:
  - {from: drive, to: source, kind: one-to-one, weights: 2}
  - {from: source, to: cells, kind: dense, delay: 3,
     weights: [[9, -2], [1, 7], [5, 5], [-3, 12], [8, 0], [4, 3]]}
  - {from: cells, to: cells, kind: random, probability: 0.5, weights: 3}
)");
  const Workload workload = load_workload(file);
  const Results alone = simulate(axi_chip(), workload, {.timing = Timing::none});
  EXPECT_GT(alone.activity().spikes, 60U);
  for (const Timing timing : {Timing::fast, Timing::cycle}) {
    const Results checked = simulate(axi_chip(), workload, {.timing = timing});
    EXPECT_THAT(checked.inexact_settings, testing::IsEmpty());
    const Results unchecked =
        simulate(axi_chip("{check: false, back_pressure: 0.6}"), workload, {.timing = timing});
    EXPECT_EQ(unchecked.spike_digest, alone.spike_digest);
    EXPECT_THAT(unchecked.inexact_settings, ElementsAre("chip.core.check"));
    EXPECT_GT(count_of(unchecked, "rtl", "busy cycle"), count_of(checked, "rtl", "busy cycle"));
  }
}

TEST(RtlAdapter, EnergyIsCyclesAndCountedOperations) {
  const Results results = simulate(
      axi_chip("{energy_per_cycle: 1 pJ, energy_per_synapse: 10 pJ, energy_per_update: 100 pJ, "
               "energy_per_spike: 1 nJ}"),
      steady_drive(axi_cells()));
  // In each of ten steps, 4 spikes and the step's end go in, and 4 neurons are looked at.
  EXPECT_EQ(count_of(results, "rtl", "busy cycle"), 10U * (4 + 1 + 4));
  // A reset with its recovery, and 36 APB transfers.
  EXPECT_EQ(count_of(results, "rtl", "cycle between samples"), 4U + 4 + 36 * 2);
  EXPECT_NEAR(dynamic_energy(results).at("rtl"),
              1e-12 * ((90 + 80) + 10 * 40 + 100 * 40 + 1000 * 8), 1e-18);
}

TEST(RtlAdapter, StateThatOutlivesASampleIsFoundByTheCheck) {
  const Workload workload = steady_drive(axi_cells());
  EXPECT_THAT(input_error([&] { simulate(axi_chip("{mistake: remembers}"), workload); }),
              AllOf(HasSubstr("in step 5, on core (0, 0), the RTL sent 1 from neuron 0"),
                    HasSubstr("'check: false'")));
  // Of ten steps without a reset, every third fires.
  const Results unchecked = simulate(axi_chip("{mistake: remembers, check: false}"), workload);
  EXPECT_EQ(unchecked.activity().spikes, 4U * 3);
}

TEST(RtlAdapter, AProbeSeesTheSpikesOfTheRtlAndNotThoseOfTheModel) {
  Population cells = axi_cells();
  cells.probes = {{.neurons = {{0, 1}}}};
  const Results results =
      simulate(axi_chip("{mistake: remembers, check: false}"), steady_drive(cells));
  const auto in_step = [](Step step) { return testing::Field(&Reading::step, step); };
  EXPECT_THAT(results.readings, ElementsAre(in_step(2), in_step(5), in_step(8)));
}

TEST(RtlAdapter, ThresholdNeuronsAreClearedAfterEachStep) {
  const Results results = simulate(axi_chip(), steady_drive(axi_cells(8, "threshold")));
  EXPECT_EQ(results.activity().spikes, 0U);
  EXPECT_EQ(count_of(results, "rtl", "cycle between samples"), 9U * (4 + 4 + 36 * 2));
}

TEST(RtlAdapter, ANeuronWithBinarySpikesSendsOneInAStep) {
  const Results results = simulate(axi_chip("{mistake: stutters}"), steady_drive(axi_cells()));
  EXPECT_EQ(results.activity().spikes, 8U);
  EXPECT_EQ(count_of(results, "rtl", "spike"), 8U + 2);
  EXPECT_EQ(count_of(results, "rtl", "spike merged with another"), 2U);
}

TEST(RtlAdapter, GetsGradedSpikesAndTheStepsThatTheModelSkips) {
  Network network;
  const PopulationId stimulus =
      network.add({.name = "stimulus", .shape = {4}, .graded = true, .peak = 8});
  network.connect(
      {stimulus, network.add(axi_cells(8, "lif-event")), make_one_to_one({4}, {-2}), 0});
  const Sample sample{40, {{stimulus, 30, {{{0}, -4}, {{1}, -5}, {{2}, 7}}}}};
  const LoggedRun run = run_logged(axi_chip("{check: false}"), scripted(network, {sample}));
  EXPECT_THAT(run.spikes, testing::Contains(LoggedSpike{30, 1, 1}));
  EXPECT_EQ(run.results.activity().spikes, 1U);
  EXPECT_EQ(count_of(run.results, "rtl", "neuron update"), 4U * 31);

  const Workload too_large = scripted(network, {{40, {{stimulus, 30, {{{0}, 8}}}}}});
  EXPECT_THAT(input_error([&] { simulate(axi_chip(), too_large); }),
              HasSubstr("from -8 to 7, but 'cells' gets one of 8"));
}

TEST(RtlAdapter, ALayerThatDoesNotFitIsRefusedWithTheReason) {
  const auto refusal_of = [](const Workload& workload) {
    return input_error([&] { simulate(axi_chip(), workload); });
  };
  EXPECT_THAT(refusal_of(steady_drive(axi_cells(), 200)), HasSubstr("-128 to 127, not 200"));
  EXPECT_THAT(refusal_of(steady_drive(axi_cells(), 0.5)), HasSubstr("whole numbers"));
  EXPECT_THAT(refusal_of(steady_drive(axi_cells(127))), HasSubstr("'threshold' only whole"));
  Population cells = axi_cells();
  cells.name = "unwanted";
  EXPECT_THAT(refusal_of(steady_drive(cells)), HasSubstr("does not want it"));
  cells = {.name = "cells", .shape = {4}, .model = Registry<NeuronModel>::make("quantised")};
  EXPECT_THAT(refusal_of(steady_drive(cells)), HasSubstr("with the parameter 'threshold'"));
  cells = axi_cells();
  cells.shape = {17};
  EXPECT_THAT(refusal_of(steady_drive(cells)), HasSubstr("at least 17, but the chip has 16"));
  Workload wide = steady_drive(axi_cells());
  for (int projection = 0; projection < 8; ++projection) {
    wide.network.connect({PopulationId(0), PopulationId(1), make_one_to_one({4}, {1}), 0});
  }
  EXPECT_THAT(refusal_of(wide), HasSubstr("has 8 axons, but a neuron of this layer has up to 9"));
}

TEST(RtlAdapter, AMistakeInTheAdapterIsBadInput) {
  const auto error_of = [](const std::string& core) {
    return input_error([&] { simulate(axi_chip(core), steady_drive(axi_cells())); });
  };
  EXPECT_THAT(error_of("{mistake: underflows}"), HasSubstr("a wait of -1 cycles"));
  EXPECT_THAT(error_of("{mistake: throws}"), HasSubstr("'step' failed on a slice of 'cells'"));
  EXPECT_THAT(input_error([] { axi_chip("{mistake: misspelt}"); }),
              AllOf(HasSubstr("axi_adapter.cpp"), HasSubstr("'aclock'"), HasSubstr("aclk")));
  EXPECT_THAT(error_of("{mistake: inverted, timeout_cycles: 50}"),
              AllOf(HasSubstr("50 cycles"), HasSubstr("while it was being configured")));
  EXPECT_THAT(error_of("{mistake: stray, check: false}"), HasSubstr("fired neuron 4"));
  EXPECT_THAT(input_error([] { load_chip("rtl-demo", {"chip.regions.0.core={kind: probe}"}); }),
              HasSubstr("no adapter is registered as 'probe'"));
}

TEST(RtlAdapter, TheWaveformStartsWithTheConfiguration) {
  const Scratch folder;
  simulate(axi_chip(fmt::format("{{waveforms: {}}}", folder.path("waves"))),
           steady_drive(axi_cells(), 3, 1));
  std::ifstream file(folder.path("waves/core_0_0.vcd"));
  std::string code;
  std::string previous;
  std::size_t rising_edges = 0;
  for (std::string word; file >> word; previous = word) {
    code = code.empty() && word == "aclk" ? previous : code;
    rising_edges += !code.empty() && word == "1" + code ? 1 : 0;
  }
  EXPECT_EQ(rising_edges, 4U + 4 + 36 * 2 + 5 * (4 + 1 + 4));
}

}  // namespace
}  // namespace spikeloom::test
