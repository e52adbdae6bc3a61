#include <fmt/core.h>

#include "base/registry.hpp"
#include "cores/seneca/numerics.hpp"
#include "network/connectivity/dense.hpp"
#include "report/summary.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

/// Every input spikes once, into a dense layer that stays below its threshold.
Results dense_layer(std::uint32_t inputs, std::int64_t neurons, Settings settings,
                    bool graded = false) {
  Network network;
  const PopulationId stimulus =
      network.add({.name = "stimulus", .shape = {inputs}, .graded = graded});
  const PopulationId layer = network.add(
      {.name = "layer", .shape = {neurons}, .model = Registry<NeuronModel>::make("threshold")});
  network.connect({stimulus, layer,
                   make_dense({inputs}, {neurons}, std::vector<float>(inputs * neurons, -1)), 0});
  Sample sample{1, {{stimulus, 0}}};
  for (std::uint32_t input = 0; input < inputs; ++input) {
    sample.stimuli.front().spikes.push_back({{input}});
  }
  settings.insert(settings.begin(),
                  {"chip.mesh={width: 1, height: 1}", "chip.noc.packet.format=compressed"});
  return simulate(load_chip("seneca", settings), scripted(network, {sample}));
}

TEST(SenecaCosts, AGroupStoresItsSumsOnceAndEndsWithItsPacket) {
  // 20 spikes come in packets of 16 and 4. Evaluation stores each of the 12 sums once more.
  const auto stores = [](int registers) {
    return count_of(dense_layer(20, 12, {fmt::format("chip.core.spike_registers={}", registers)}),
                    "npes", "MST");
  };
  EXPECT_EQ(stores(1), 12U * (20 + 1));
  EXPECT_EQ(stores(5), 12U * (4 + 1 + 1));
  EXPECT_EQ(stores(64), 12U * (2 + 1));
}

TEST(SenecaCosts, FollowTheDataWidths) {
  // One spike to 64 neurons, which are 8 vectors. The sum is loaded twice, and 64 flags are read.
  const Results narrow = dense_layer(1, 64, {"chip.core.weight_bits=4"});
  EXPECT_EQ(count_of(narrow, "loop_buffer", "MLD"), 2U * 8 + 2);
  EXPECT_EQ(count_of(narrow, "local_memory", "bit read"), 64U * (2 * 16 + 4 + 1));
  EXPECT_EQ(count_of(narrow, "npes", "MUL"), 0U);
  const Results wide = dense_layer(1, 64, {"chip.core.state_format=int32"}, true);
  EXPECT_EQ(count_of(wide, "npes", "MUL"), 2U * 64);
  EXPECT_EQ(count_of(wide, "local_memory", "bit read"), 64U * (2 * 32 + 16 + 1));
}

TEST(SenecaCosts, ReachThePublishedEnergyPerOperationWithNarrowWeightsAndLargeGroups) {
  // A quarter of a load, an addition, and a sixteenth of a load and a store: 0.925 + 1.41 + 0.475.
  const Results results =
      dense_layer(1024, 1024,
                  {"chip.core={weight_bits: 4, spike_registers: 16, data_memory: 1 MiB}",
                   "chip.technology.scaling=false"});
  double dynamic = 0;
  for (const auto& [component, joules] : dynamic_energy(results)) {
    dynamic += component == "controller" ? 0 : joules;
  }
  EXPECT_NEAR(dynamic * 1e12 / (1024 * 1024), 2.8, 0.05);
  // The controller adds 15 + 28 instructions for each group, and a little for the evaluation.
  EXPECT_NEAR(dynamic_energy(results).at("controller") * 1e12, 1024.0 / 16 * (15 + 28) * 11.6,
              2000);
}

TEST(Spilling, MovesOnlyWhatDoesNotFitAndWeightsFirst) {
  // 16 x 64 weights are 2048 B, and 64 sums and a threshold 130 B.
  const auto spill = [](const char* memory) {
    return dense_layer(
        16, 64,
        {"chip.mapping.mapper=layer-per-core",
         fmt::format("chip.core={{data_memory: {}, weights_in: spill, states_in: spill}}",
                     memory)});
  };
  EXPECT_EQ(count_of(spill("2178 B"), "shared_memory", "bit moved"), 0U);
  const Results quarter = spill("1666 B");
  EXPECT_EQ(count_of(quarter, "shared_memory", "bit moved"), 512U * 8);
  EXPECT_EQ(hardware(quarter).cores[TileId(0)].spilt_bits, 512 * 8);
  // Two groups and the evaluation each load and store the sums, half of which are shared.
  EXPECT_EQ(count_of(spill("65 B"), "shared_memory", "bit moved"), 2048U * 8 + 3 * 2 * 64 * 16 / 2);
}

TEST(DeviceNumerics, RoundAsTheFormatsDo) {
  using namespace seneca;
  EXPECT_THAT(round_weights(std::vector{0.75F, -6.0F, 5.25F}, 4), ElementsAre(0.75, -6, 5.25))
      << "-8 to 7";
  EXPECT_THAT(round_weights(std::vector{14.0F, -3.0F, 4.9F, 0.9F}, 4), ElementsAre(14, -4, 4, 0));
  EXPECT_EQ(round_to_bf16(257), 256);
  EXPECT_EQ(round_to_bf16(259), 260);
  EXPECT_EQ(round_to_bf16(-0.1), -0.10009765625);
  const IntegerFormat format(16, 100);  // 100 needs 7 bits, which leaves 8 after the point.
  EXPECT_EQ(format.round(0.1), 26.0 / 256);
  EXPECT_EQ(format.round(-1000), -128);
}

TEST(DeviceNumerics, SixteenBitsCannotHoldTheSumsOfSigmaDeltaNeurons) {
  const auto is_exact = [](const std::string& format) {
    const Results results =
        run("pilotnet", {"workload={samples: 1, neuron: sigma-delta}", "chip.numerics=device",
                         "chip.core.state_format=" + format});
    return results.ideal && results.ideal->spike_digest == results.spike_digest;
  };
  EXPECT_TRUE(is_exact("int32"));
  EXPECT_FALSE(is_exact("int16"));
}

TEST(DeviceNumerics, ChangeTheAnswerByWhatTheSummarySays) {
  const auto on_device = [](const std::string& core) {
    return run("pilotnet", {"workload.samples=4", "chip.numerics=device", "chip.core=" + core});
  };
  const Results ideal = run("pilotnet", {"workload.samples=4"});
  EXPECT_EQ(on_device("{weight_bits: 4, state_format: int32}").spike_digest, ideal.spike_digest)
      << "its weights have 4 bits";
  for (const char* core : {"{weight_bits: 3, state_format: int32}", "{state_format: bf16}"}) {
    const Results results = on_device(core);
    EXPECT_NE(results.spike_digest, ideal.spike_digest) << core;
    double largest = 0;
    for (std::size_t frame = 0; frame < 4; ++frame) {
      largest = std::max(largest, std::abs(numbers(results, "steering_rad")[frame] -
                                           numbers(ideal, "steering_rad")[frame]));
    }
    EXPECT_LT(largest, 0.3) << core;
    EXPECT_EQ(summarise(results, {}).at("ideal.change.largest").as<double>(), largest);
    EXPECT_THAT(results.inexact_settings, ElementsAre("chip.numerics"));
  }
}

}  // namespace
}  // namespace spikeloom::test
