#include <fmt/core.h>
#include <utility>

#include "arch/planning/plan.hpp"
#include "base/registry.hpp"
#include "cores/crossbar/devices.hpp"
#include "network/connectivity/convolution.hpp"
#include "network/connectivity/dense.hpp"
#include "network/connectivity/sparse.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_network.hpp"
#include "tests/support/runs.hpp"
#include "workloads/samples/sample_sources.hpp"

namespace spikeloom::test {
namespace {

/// Doryta's LeNet with so many filters, in which every neuron fires once.
Workload lenet_topology(std::int64_t first, std::int64_t second) {
  Network network;
  const auto add = [&](const Shape& shape) {
    return network.add({.name = std::to_string(network.populations().size()),
                        .shape = shape,
                        .model = Registry<NeuronModel>::make("threshold")});
  };
  PopulationId last = add({1, 28, 28});
  const auto append = [&](const std::shared_ptr<const Connectivity>& input) {
    const PopulationId source = std::exchange(last, add(input->target_shape()));
    network.connect({source, last, input, 0});
  };
  for (const auto& [filters, padding] : {std::pair{first, 2}, {second, 0}}) {
    const Shape from = network[last].shape;
    const Window five{5, 1, padding};
    const Shape to{filters, five.targets_over(from.rows), five.targets_over(from.rows)};
    append(make_convolution({from, to, five, five},
                            std::vector<float>(filters * from.channels * 25, 1)));
    append(make_pooling(to, {2, 2}, {2, 2}, 1));
  }
  for (const std::int64_t neurons : {120, 84, 100}) {
    append(make_dense(network[last].shape, {neurons},
                      std::vector<float>(network[last].shape.size() * neurons, 1)));
  }
  const PopulationId stimulus = add_stimulus(network, PopulationId(0), 1);
  return scripted(network, {{1, {{stimulus, 0, {Spike{}}}}}});
}

TEST(Table7, AreaAndLatencyFollowFromTheTopology) {
  // Area in mm2 and latency in ps, for the small and the large LeNet, from the authors' program.
  const std::map<std::string, std::vector<double>> table{
      {"mn3ir", {0.045357768, 55.7806531, 0.258731568, 77.0252229}},
      {"nio", {0.045357768, 646.834272, 0.258731568, 948.289951}},
      {"cmos-analog", {1.71028696, 18593.5635, 9.74260812, 21863.6373}},
      {"cmos-digital", {15.8959828, 42380.1836, 87.8942372, 80928.9104}}};
  for (const auto& [chip, row] : table) {
    for (const std::size_t large : {0, 2}) {
      const HardwareResults results =
          hardware(simulate(load_chip(chip, {"chip.core.accounting=published"}),
                            large > 0 ? lenet_topology(32, 48) : lenet_topology(6, 16)));
      const PublishedEstimate published = results.published.value_or(PublishedEstimate{});
      EXPECT_NEAR(published.area_m2 * 1e6 / row[large], 1, 1e-3) << chip;
      EXPECT_NEAR(published.latency_s * 1e12 / row[large + 1], 1, 1e-3) << chip;
      EXPECT_NEAR(results.area_m2 * 1e6 / row[large], 1, 1e-3) << chip;
      EXPECT_NEAR(results.mean_latency_s() * 1e12 / row[large + 1], 1, 1e-3) << chip;
    }
  }
}

const std::string fixed_on_a_mesh =
    "chip={noc: {kind: mesh}, mapping: {mapper: optimise}, core: {rows: 256, columns: 256}}";

TEST(Crossbars, GiveTheDigestOfEveryOtherChip) {
  for (const auto& [workload, shorter] : {std::pair{"life", "workload={size: 32, generations: 20}"},
                                          {"lenet", "workload.samples=10"}}) {
    const Results reference = run(workload, {shorter});
    for (const auto& [chip, setting] : std::vector<std::pair<std::string, std::string>>{
             {"mn3ir", "chip.sync=dataflow"},
             {"cmos-digital", "chip.sync=barrier"},
             {"nio", fixed_on_a_mesh},
             {"mixed", "chip.sync=dataflow"},
             {"mixed", "chip.mapping.pins=[{fed_by: one-to-one, kind: crossbar}]"}}) {
      for (const Timing timing : {Timing::fast, Timing::cycle}) {
        const Results results = run_on(chip, workload, {shorter, setting}, {.timing = timing});
        EXPECT_EQ(results.spike_digest, reference.spike_digest) << workload << " on " << chip;
        EXPECT_EQ(results.activity(), reference.activity());
        EXPECT_THAT(results.inexact_settings, ElementsAre());
      }
    }
  }
}

TEST(Crossbars, SplitAnyFanInWithoutChangingTheSpikes) {
  const Chip chip = load_chip("mn3ir", {"chip={mesh: {width: 64, height: 64}, mapping: {mapper: "
                                        "optimise, effort: 0}, core: {rows: 32, columns: 16}}"});
  int split = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Workload workload = RandomNetwork(seed).workload();
    if (workload.network[PopulationId(0)].graded) {
      continue;
    }
    const Results results = simulate(chip, workload);
    split += results.layers.size() > workload.network.populations().size() ? 1 : 0;
    EXPECT_EQ(results.spike_digest, simulate(chip, workload, {.timing = Timing::none}).spike_digest)
        << seed;
  }
  EXPECT_GT(split, 15);
}

TEST(MixedChip, PutsConvolutionsOnSenecaAndPaysForPartialSums) {
  const Results results = run_on("mixed", "lenet", {"workload.samples=1"});
  for (const CoreResult& core : hardware(results).cores) {
    for (const std::string& layer : core.layers) {
      EXPECT_TRUE(!layer.starts_with(core.kind == "seneca" ? "dense" : "conv")) << layer;
    }
  }
  // The 400 inputs of dense1 need two arrays, and each gives 120 sums.
  EXPECT_EQ(count_of(results, "partial_sums", "sum digitised"), 2U * 120);
  EXPECT_THAT(input_error([] { run_on("mn3ir", "pilotnet", {"workload.samples=1"}); }),
              HasSubstr("not 'quantised'"));
}

/// What 2,000 neurons with a threshold of 2 are programmed to, for each of these weights.
std::vector<std::vector<double>> programmed(const std::vector<float>& weights,
                                            const crossbar::Limits& limits) {
  constexpr std::int64_t neurons = 2000;
  const Shape inputs{std::ssize(weights)};
  Network network;
  const PopulationId source = network.add({.name = "stimulus", .shape = inputs});
  const PopulationId id = network.add({.name = "layer",
                                       .shape = {neurons},
                                       .model = Registry<NeuronModel>::make("threshold"),
                                       .parameters = {{"threshold", 2}}});
  std::vector<float> all;
  for (int neuron = 0; neuron < neurons; ++neuron) {
    all.insert(all.end(), weights.begin(), weights.end());
  }
  network.connect({source, id, make_dense(inputs, {neurons}, all)});
  Layer layer(network, id);
  program_devices(layer, limits, network, 1);
  std::vector<std::vector<double>> by_weight(weights.size());
  for (const Synapse& synapse : list_synapses(*layer.inputs.front().connectivity)) {
    by_weight[synapse.source].push_back(synapse.weight);
  }
  return by_weight;
}

TEST(CrossbarDevices, HoldTheNearestLevel) {
  using ::testing::Each;
  // Five levels from 1 to 5. A pair spans -4 to 4 in whole steps, and one device 1 to 5.
  crossbar::Limits limits{.levels = 5, .min_conductance = 1, .max_conductance = 5};
  EXPECT_THAT(programmed({4, -1.4F, 0.4F}, limits), ElementsAre(Each(4), Each(-1), Each(0)));
  EXPECT_THAT(programmed({5, 1.6F}, limits), ElementsAre(Each(5), Each(2)));
  limits.full_scale = 1;
  EXPECT_THAT(programmed({4, -1.4F}, limits), ElementsAre(Each(2), Each(-1.5)));
}

TEST(CrossbarDevices, VaryAndStickAsOftenAsAsked) {
  const crossbar::Limits varying{
      .levels = 5, .min_conductance = 1, .max_conductance = 5, .variation = 0.1};
  double squares = 0;
  const std::vector<double> weights = programmed({-4}, varying).front();
  for (const double weight : weights) {
    squares += (weight + 4) * (weight + 4);
  }
  EXPECT_NEAR(std::sqrt(squares / 2000), 0.1 * std::sqrt(5 * 5 + 1 * 1), 0.03);
  const crossbar::Limits sticking{
      .levels = 5, .min_conductance = 1, .max_conductance = 5, .stuck = 0.2};
  const std::vector<double> middle = programmed({5, 3}, sticking).back();
  EXPECT_NEAR(std::ranges::count(middle, 1), 200, 45);
  EXPECT_NEAR(std::ranges::count(middle, 5), 200, 45);
}

TEST(CrossbarDevices, ErrorsFollowTheSeedAndNotTheMapping) {
  const Settings noisy{"workload.samples=3", "chip.numerics=device",
                       "chip.core.device={variation: 0.05, read_noise: 0.05, stuck: 0.001}"};
  const std::uint64_t digest = run_on("mn3ir", "lenet", noisy).spike_digest;
  EXPECT_EQ(run_on("mn3ir", "lenet", noisy, {.mapper = "layer-per-core"}).spike_digest, digest);
  EXPECT_NE(run_on("mn3ir", "lenet", noisy, {.seed = 2}).spike_digest, digest);
}

TEST(CrossbarDevices, SignedWeightsTakeTwoDevicesEach) {
  const Results ideal = run_on("mn3ir", "life", {"workload.generations=1"});
  const Results device =
      run_on("mn3ir", "life", {"workload.generations=1", "chip.numerics=device"});
  ASSERT_EQ(device.spike_digest, ideal.spike_digest);
  // Only `life` has weights that are all alike. The others have one of -1 or 0.
  const std::uint64_t single = ideal.layers[PopulationId(1)].activity.synaptic_ops;
  EXPECT_EQ(count_of(device, "synapses", "device read"),
            2 * ideal.activity().synaptic_ops - single);
  EXPECT_GT(hardware(device).area_m2, 1.6 * hardware(ideal).area_m2);
}

TEST(CrossbarSettings, EachOneChangesTheResults) {
  const std::map<std::string, std::string> values{{"rows", "900"},
                                                  {"columns", "900"},
                                                  {"accounting", "published"},
                                                  {"peripherals.input_energy", "1 fJ"},
                                                  {"peripherals.update_energy", "1 fJ"},
                                                  {"peripherals.line_area", "1 um2"},
                                                  {"peripherals.delay", "1 ns"},
                                                  {"device.full_scale", "0.1"},
                                                  {"device.variation", "0.3"},
                                                  {"device.read_noise", "0.3"},
                                                  {"device.stuck", "0.1"},
                                                  {"reads", "rows"},
                                                  {"static_power", "1 uW"},
                                                  {"max_lines", "100"},
                                                  {"min_voltage", "1 V"}};
  const auto figures = [](const std::string& setting) {
    const HardwareResults chip = hardware(run_on(
        "mn3ir", "lenet",
        {"workload.samples=2", "chip.numerics=device", "chip.mapping={mapper: optimise, effort: 0}",
         "chip.core={rows: 256, device.variation: 0.1}", "chip.core." + setting}));
    return std::vector{chip.energy_j(), chip.duration_s, chip.area_m2, chip.published ? 1.0 : 0.0,
                       static_cast<double>(chip.violations.size())};
  };
  Schema schema("");
  const auto kind = Registry<CoreKind>::make("crossbar");
  kind->declare(schema);
  const std::vector<double> usual = figures("rows=256");
  for (const SettingHelp& setting : schema.help()) {
    // These need graded spikes or a mesh, as in converters_test.cpp, or a learning rule, as in
    // test_learning_costs.py.
    if (setting.key.starts_with("converters.") || setting.key == "max_clock" ||
        setting.key.starts_with("write.")) {
      continue;
    }
    EXPECT_NE(figures(setting.key + "=" +
                      (values.contains(setting.key) ? values.at(setting.key)
                                                    : doubled(setting.fallback))),
              usual)
        << setting.key;
  }
}

}  // namespace
}  // namespace spikeloom::test
