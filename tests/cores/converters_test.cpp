// What a crossbar's read voltage, conductance and converters cost, and what they do to its sums.

#include <fmt/core.h>

#include "base/registry.hpp"
#include "network/connectivity/dense.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

/// Inputs of the given values, each with a weight of 1 onto a neuron of its own, or onto all.
Workload graded_inputs(const std::vector<std::int32_t>& values, bool reaches_all = false) {
  const std::int64_t size = std::ssize(values);
  Network network;
  const PopulationId input =
      network.add({.name = "input", .shape = {size}, .graded = true, .peak = graded_peak});
  const PopulationId layer = network.add(
      {.name = "layer", .shape = {size}, .model = Registry<NeuronModel>::make("quantised-linear")});
  std::vector<float> weights(size * size, reaches_all ? 1 : 0);
  Stimulus stimulus{input};
  for (std::uint32_t neuron = 0; neuron < size; ++neuron) {
    weights[neuron * size + neuron] = 1;
    stimulus.spikes.push_back({{neuron}, values[neuron]});
  }
  network.connect({input, layer, make_dense({size}, {size}, weights), 0});
  return scripted(network, {{1, {stimulus}}});
}

Chip realistic(Settings settings) {
  settings.insert(settings.begin(),
                  "chip={mesh: {width: 4, height: 4}, mapping: {mapper: sequential}}");
  return load_chip("mn3ir-256", settings);
}

TEST(Converters, AreChargedForEachPassAndDoubleWithEachBit) {
  const Workload workload = graded_inputs({3, 5, 7});
  const Results usual = simulate(realistic({}), workload);
  // 16 bits take four passes of 4. A pass drives 3 rows of 256 devices, and converts 3 sums.
  EXPECT_EQ(count_of(usual, "synapses", "device read"), 4 * 3 * 256);
  EXPECT_NEAR(dynamic_energy(usual).at("converters"), 4 * 3 * (8 * 0.39e-12 + 1.67e-12), 1e-20);

  const Results finer = simulate(realistic({"chip.core.converters.output.bits=10"}), workload);
  EXPECT_NEAR(dynamic_energy(finer).at("converters"), 4 * 3 * (8 * 0.39e-12 + 4 * 1.67e-12), 1e-20);
  // Each of 16 cores has 8 converters, at which 32 columns take turns. The larger core also has
  // longer wires, which add picoseconds.
  EXPECT_NEAR(hardware(finer).area_m2 - hardware(usual).area_m2, 16 * 8 * 3 * 1200e-12, 1e-15);
  EXPECT_NEAR(hardware(finer).cores[TileId(0)].busy_s - hardware(usual).cores[TileId(0)].busy_s,
              4 * 32 * 0.833e-9 * 2 / 8, 1e-11);
}

TEST(Converters, RoundSumsUnderDeviceNumerics) {
  std::vector<std::int32_t> sent(4);
  Options options;
  options.observers.on_spikes = [&sent](PopulationId, Step, std::span<const Spike> spikes) {
    for (const Spike& spike : spikes) {
      sent[spike.at.channel] = spike.value;
    }
  };
  // Three bits give three levels on each side of zero, and the largest sum is the last.
  simulate(realistic({"chip.numerics=device", "chip.core.converters.output.bits=3"}),
           graded_inputs({90, 50, -40, 10}), options);
  EXPECT_THAT(sent, ElementsAre(90, 60, -30, 0));
}

TEST(Converters, LetGradedSpikesThroughPartialSumsWithoutLoss) {
  const Workload workload = graded_inputs(std::vector<std::int32_t>(300, 101), true);
  const Results split = simulate(realistic({}), workload);
  EXPECT_GT(split.layers.size(), 2);
  EXPECT_THAT(split.inexact_settings, ElementsAre());
  EXPECT_EQ(split.spike_digest,
            simulate(realistic({}), workload, {.timing = Timing::none}).spike_digest);
  EXPECT_THAT(
      input_error([&] { simulate(realistic({"chip.core.converters.input.bits=null"}), workload); }),
      HasSubstr("takes no graded spikes"));
}

TEST(Converters, EachSettingChangesTheResults) {
  const Workload workload = graded_inputs({3, 5, 7});
  const auto figures = [&](const Settings& settings) {
    const HardwareResults chip = hardware(simulate(realistic(settings), workload));
    return std::tuple(chip.energy_j(), chip.duration_s, chip.area_m2, chip.violations);
  };
  const auto kind = Registry<CoreKind>::make("crossbar");
  for (const Declaration& declared :
       declarations_of([&](Schema& schema) { kind->declare(schema); })) {
    if (declared.key.starts_with("converters.")) {
      const std::string value = declared.fallback.empty() ? "6" : doubled(declared.fallback);
      EXPECT_NE(figures({fmt::format("chip.core.{}={}", declared.key, value)}), figures({}))
          << declared.key;
    }
  }
  EXPECT_NE(figures({"chip.core.max_clock=1 MHz"}), figures({}));
}

TEST(CrossbarReads, TradeTimeAgainstEnergyThroughVoltageAndConductance) {
  const auto image = [](const std::string& setting) {
    return run_on("mn3ir", "lenet", {"workload.samples=1", setting});
  };
  const Results usual = image("chip.sync=dataflow");
  // A quarter of the current makes half of a read four times as long, so the whole 2.5 times.
  for (const auto& [setting, power] : {std::pair{"chip.core.synapse.voltage=281.25 mV", 1.0 / 16},
                                       {"chip.core.device.max_conductance=41.25 uS", 1.0 / 4}}) {
    const Results slower = image(setting);
    EXPECT_NEAR(dynamic_energy(slower).at("synapses") / dynamic_energy(usual).at("synapses"),
                2.5 * power, 1e-9);
    // LeNet has eight layers.
    EXPECT_NEAR(hardware(slower).duration_s - hardware(usual).duration_s, 8 * 1.5 * 0.268e-12,
                1e-14);
    EXPECT_THAT(slower.warnings, ElementsAre());
  }
  EXPECT_THAT(hardware(image("chip.core.synapse.voltage=0")).violations,
              ElementsAre(HasSubstr("that can be sensed")));
  EXPECT_THAT(hardware(usual).not_modelled,
              testing::IsSupersetOf({HasSubstr("leakage"), HasSubstr("peripherals")}));
}

TEST(CrossbarReads, OfArraysThatAreTooLargeAreMarked) {
  const auto life_of = [](int size) {
    return hardware(run_on("mn3ir", "life",
                           {fmt::format("workload={{size: {}, generations: 1}}", size)}))
        .violations;
  };
  EXPECT_THAT(life_of(20), ElementsAre());
  EXPECT_THAT(life_of(100), ElementsAre(HasSubstr("core.rows and core.columns")));
}

}  // namespace
}  // namespace spikeloom::test
