#include "base/registry.hpp"
#include "base/settings/schema.hpp"
#include "network/connectivity/dense.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {

namespace {

TEST(Shader, LenetHasOneDigestOnTheGpuAndAcrossThreeKindsOfCore) {
  const Settings few{"workload.samples=10"};
  const std::uint64_t digest = run("lenet", few, {.timing = Timing::none}).spike_digest;
  EXPECT_EQ(run_on("gpu-9800gt", "lenet", few).spike_digest, digest);
  for (const Timing timing : {Timing::fast, Timing::cycle}) {
    const Results results = run_on("three-kinds", "lenet", few, {.timing = timing});
    EXPECT_EQ(results.spike_digest, digest);
    std::set<std::string> kinds;
    for (const CoreResult& core : hardware(results).cores) {
      kinds.insert(core.activity.synaptic_ops > 0 ? core.kind : "seneca");
    }
    EXPECT_THAT(kinds, ElementsAre("crossbar", "seneca", "shader"));
  }
}

TEST(Shader, ASpikeIntoSeventyNeuronsTakesThreeWarps) {
  Network network;
  const PopulationId input = network.add({.name = "input", .shape = {1}});
  const PopulationId cells = network.add(
      {.name = "cells", .shape = {70}, .model = Registry<NeuronModel>::make("threshold")});
  network.connect({input, cells, make_dense({1}, {70}, std::vector<float>(70)), 0});
  const Chip chip = load_chip(
      "gpu-9800gt", {"chip.mesh={width: 1, height: 1}", "chip.core.instructions.packet=0"});
  const Results results = simulate(chip, scripted(network, {{1, {{input, 0, {Spike{}}}}}}));
  // 4 instructions find the targets, 4 serve each synapse, and the threshold's program has 4.
  EXPECT_EQ(count_of(results, "shaders", "warp instruction"), 4U + 3 * 4 + 3 * 4);
  EXPECT_EQ(count_of(results, "shaders", "thread instruction"), 4U + 70 * 4 + 70 * 4);
  EXPECT_EQ(count_of(results, "shared_memory", "bit moved"), 70U * 32);
  EXPECT_NEAR(hardware(results).cores[TileId(0)].busy_s, 28 * 4 / 1.5e9, 1e-12);
}

TEST(Shader, EachSettingChangesEnergyTimeOrArea) {
  const std::map<std::string, std::string> values{{"chip.core.weights_in", "shared"},
                                                  {"chip.core.detection", "empty-input"},
                                                  {"chip.core.shared_memory", "16 B"},
                                                  {"chip.core.max_clock", "1 GHz"},
                                                  {"chip.core.detection_period", "7"}};
  const auto figures = [](const std::string& setting) {
    const Results results =
        run_on("gpu-9800gt", "hypercolumn", {"chip.core.detection=vote", setting});
    return std::tuple(hardware(results).energy_j(), hardware(results).duration_s,
                      hardware(results).area_m2, hardware(results).violations);
  };
  Schema schema("chip.core.");
  const auto kind = Registry<CoreKind>::make("shader");
  kind->declare(schema);
  for (const SettingHelp& setting : schema.help()) {
    const std::string value =
        values.contains(setting.key) ? values.at(setting.key) : doubled(setting.fallback);
    EXPECT_NE(figures(setting.key + "=" + value), figures("chip.core.shaders=8")) << setting.key;
  }
}

}  // namespace

}  // namespace spikeloom::test
