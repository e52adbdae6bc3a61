#include <fmt/core.h>
#include "arch/faults/bit_flips.hpp"
#include "base/registry.hpp"
#include "network/connectivity/dense.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {

namespace {

double rate(const Results& results, const char* key) {
  return results.answer.result.at(key).as<double>();
}

Results hypercolumn(const std::string& faults, std::uint64_t seed,
                    const std::string& detection = "none") {
  return run_on("gpu-9800gt", "hypercolumn",
                {"chip.faults=[" + faults + "]", "chip.core.detection=" + detection},
                {.seed = seed});
}

std::size_t count_faults(const Results& results, auto holds) {
  return std::ranges::count_if(hardware(results).faults, holds);
}

TEST(Hypercolumn, RelearnsAsManyPatternsAsItHasLiveMinicolumns) {
  constexpr int trials = 20;
  for (int dead = 1; dead <= 7; ++dead) {
    double initial = 0;
    for (int seed = 0; seed < trials; ++seed) {
      const Results results = hypercolumn(
          fmt::format("{{kind: stuck-at-0, x: 0, y: 0, count: {}, at: trained}}", dead), seed);
      EXPECT_EQ(rate(results, "trained_rate"), 1);
      EXPECT_EQ(std::lround(15 * rate(results, "final_rate")), std::min(15, 4 * (8 - dead)))
          << dead;
      initial += rate(results, "initial_rate") / trials;
    }
    EXPECT_NEAR(initial, 1 - dead / 8.0, 0.08) << dead;
  }
}

TEST(Detection, TheEmptyInputTestCuresFourStuckShadersOneInEachPeriod) {
  const std::string faults = "{kind: stuck-at-1, x: 0, y: 0, count: 4, at: trained}";
  EXPECT_EQ(rate(hypercolumn(faults, 1), "final_rate"), 0);
  for (int seed = 0; seed < 10; ++seed) {
    const Results results = hypercolumn(faults, seed, "empty-input");
    EXPECT_EQ(rate(results, "final_rate"), 1);
    std::vector<Step> delays;
    for (const Fault& fault : hardware(results).faults) {
      delays.push_back(fault.detected.value_or(Moment{}).step -
                       fault.struck.value_or(Moment{}).step);
    }
    std::ranges::sort(delays);
    EXPECT_THAT(delays,
                ElementsAre(testing::Lt(100), delays[0] + 100, delays[0] + 200, delays[0] + 300));
    EXPECT_GT(hardware(results).energy_by_component().at("fault_detection"), 0);
  }
}

TEST(Detection, TheVoteMissesNeighboursAndConvictsAShaderBetweenTwoDeadOnes) {
  const auto stuck = [](int value, const char* lanes) {
    return fmt::format("{{kind: stuck-at-{}, x: 0, y: 0, lanes: {}, at: trained}}", value, lanes);
  };
  EXPECT_EQ(rate(hypercolumn(stuck(1, "3"), 1, "vote"), "final_rate"), 1);
  EXPECT_EQ(rate(hypercolumn(stuck(1, "3") + "," + stuck(1, "5"), 1, "vote"), "final_rate"), 1);
  EXPECT_EQ(rate(hypercolumn(stuck(1, "[3, 4]"), 1, "vote"), "final_rate"), 0);
  const Results results = hypercolumn(stuck(0, "[0, 3]") + "," + stuck(0, "[5, 7]"), 1, "vote");
  EXPECT_EQ(count_faults(results,
                         [](const Fault& fault) {
                           return fault.kind == FaultKind::none && fault.lane == 4;
                         }),
            1U);
}

/// 16 neurons on one core, each of which fires in each of 100 steps, or in none.
LoggedRun relay(const std::string& faults, float weight = 1) {
  Network network;
  const PopulationId input = network.add({.name = "input", .shape = {16}});
  const PopulationId cells = network.add(
      {.name = "cells", .shape = {16}, .model = Registry<NeuronModel>::make("threshold")});
  network.connect({input, cells, make_one_to_one({16}, {2 * weight}), 0});
  Sample sample{.end = 100};
  for (Step step = 0; step < sample.end; ++step) {
    Stimulus& stimulus = sample.stimuli.emplace_back(input, step);
    for (std::uint32_t neuron = 0; neuron < 16; ++neuron) {
      stimulus.spikes.push_back({{neuron}});
    }
  }
  return run_logged(
      load_chip("gpu-9800gt", {"chip.mesh={width: 1, height: 1}", "chip.faults=[" + faults + "]"}),
      scripted(network, {sample}));
}

TEST(Faults, EachKindDisablesItsOwnPart) {
  for (const auto& [fault, spikes] :
       std::map<std::string, std::size_t>{{"{kind: stuck-at-0, lanes: 2}", 1400},
                                          {"{kind: datapath, count: 3}", 1000},
                                          {"{kind: local-memory, share: 50%}", 800},
                                          {"{kind: shared-memory}", 0},
                                          {"{kind: scheduler}", 0},
                                          {"{kind: dead-core, at: step 30}", 480}}) {
    EXPECT_EQ(relay(fault).spikes.size(), spikes) << fault;
  }
  EXPECT_EQ(relay("{kind: stuck-at-1, lanes: 2}", 0).spikes.size(), 200U);
  EXPECT_EQ(relay("{kind: scheduler}").results.activity().synaptic_ops, 0U);
  EXPECT_EQ(relay("{kind: shared-memory}").results.activity().synaptic_ops, 1600U);
}

TEST(Faults, StrikeAtATimeIntermittentlyAndInClusters) {
  const double whole = hardware(relay("").results).duration_s;
  EXPECT_NEAR(relay(fmt::format("{{kind: shared-memory, at: {} s}}", whole / 2)).spikes.size(), 800,
              200);
  EXPECT_NEAR(relay("{kind: scheduler, duty: 0.25}").spikes.size(), 1200, 16 * 4 * 4.4);
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const Results results = hypercolumn("{kind: datapath, count: 11, placement: clustered}", seed);
    const auto place = [](const Fault& fault) { return 8 * fault.core.value() + fault.lane; };
    EXPECT_EQ(place(hardware(results).faults.back()) - place(hardware(results).faults.front()),
              10U);
  }
}

TEST(Faults, TheMapperAvoidsDeadCoresButNotThoseThatFailLater) {
  const Settings life{"workload={size: 64, generations: 10}",
                      "chip.mapping={effort: 0, measured_samples: 0, grain: 0}"};
  const auto with = [&](const std::string& fault) {
    return run("life", {life[0], life[1], "chip.faults=[" + fault + "]"});
  };
  const Results avoided = with("{kind: dead-core, share: 0.5}");
  EXPECT_EQ(avoided.spike_digest, run("life", life).spike_digest);
  ASSERT_EQ(hardware(avoided).faults.size(), 32U);
  for (const Fault& fault : hardware(avoided).faults) {
    EXPECT_EQ(hardware(avoided).cores[fault.core].neurons, 0);
  }
  EXPECT_EQ(with("{kind: dead-core, at: step 4}").answer.result.at("population").as<std::int64_t>(),
            0);
  EXPECT_THAT(input_error([&] { with("{kind: stuck-at-0}"); }), HasSubstr("0 parts"));
  EXPECT_THAT(input_error([&] { with("{kind: dead-core, at: trained}"); }), HasSubstr("no moment"));
}

TEST(BitFlips, ChangeAWeightByOneBitOfItsCodeAtTheirRate) {
  Network network;
  const PopulationId input = network.add({.name = "input", .shape = {20000}});
  const PopulationId cell = network.add(
      {.name = "cell", .shape = {1}, .model = Registry<NeuronModel>::make("threshold")});
  std::vector<float> weights(20000, 5);
  weights.front() = 7;  // Four bits then count in ones.
  network.connect({input, cell, make_dense({20000}, {1}, weights)});
  Layer layer(network, cell);
  flip_weights(layer, {0.01, 4, RandomStream(1, "")});
  const std::span<const float> flipped = layer.inputs.front().connectivity->weights();
  for (const float one_flip : {4.0F, 7.0F, 1.0F, -3.0F}) {
    EXPECT_NEAR(std::ranges::count(flipped, one_flip), 20000 * 0.01 * 0.97, 4 * 14) << one_flip;
  }
}

TEST(BitFlips, FollowTheSeedAndKeepToTheirCores) {
  for (const char* kind : {"weight-flips", "state-flips"}) {
    const auto digest = [&](const std::string& more, std::uint64_t seed) {
      return run("lenet",
                 {"workload.samples=5", "chip.mapping.pins=[{x: [0, 6]}]",
                  fmt::format("chip.faults=[{{kind: {}, {}}}]", kind, more)},
                 {.seed = seed})
          .spike_digest;
    };
    EXPECT_EQ(digest("rate: 0.01", 1), digest("rate: 0.01", 1));
    EXPECT_NE(digest("rate: 0.01", 1), digest("rate: 0.01", 2));
    EXPECT_NE(digest("rate: 0.01", 1), digest("rate: 0", 1));
    EXPECT_EQ(digest("rate: 0.01, x: 7", 1), digest("rate: 0", 1));
  }
}

}  // namespace

}  // namespace spikeloom::test
