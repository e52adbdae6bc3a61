// No result depends on the number of threads. Even the smallest work is a job here.

#include <gmock/gmock.h>

#include "base/registry.hpp"
#include "network/programs/interpreter.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_network.hpp"

namespace spikeloom::test {
namespace {

/// Returns whether the threads had anything to do.
bool expect_same_on_threads(const Chip& chip, const Workload& workload, Options options,
                            std::size_t count = 3) {
  const LoggedRun alone = run_logged(chip, workload, options);
  // Otherwise an inexact run would also use them for that one.
  options.ideal = alone.results.ideal ? &*alone.results.ideal : nullptr;
  bool has_started = false;
  options.threads = {count, 0, [&has_started] { has_started = true; }};
  const LoggedRun shared = run_logged(chip, workload, options);
  EXPECT_EQ(shared.spikes, alone.spikes);
  EXPECT_EQ(all_results(shared.results), all_results(alone.results));
  return has_started;
}

bool expect_same_on_threads(const std::string& chip, const std::string& workload,
                            const Settings& settings, Timing timing = Timing::fast) {
  SCOPED_TRACE(workload + " on " + chip);
  Chip steady = with_steady_mapping(load_chip(chip, settings));
  steady.mapping.grain = 0;
  return expect_same_on_threads(steady, load_workload(workload, settings), {.timing = timing});
}

const std::vector<std::pair<std::string, std::string>> threaded_workloads{
    {"life", "workload={size: 80, generations: 4, probes: [{layers: board}]}"},
    {"lenet", "workload.samples=2"},
    {"pilotnet", "workload.samples=2"},
    {"growth-transform", "workload.iterations=4"},
    {"diehl-cook", "workload={training_images: 4, naming_images: 1, held_out: 1}"},
    {"balanced", "workload.steps=30"}};

TEST(Threads, RandomNetworksGiveTheSameResultsOnAnyNumber) {
  int threaded = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    RandomStream random(seed, "threads");
    const RandomNetwork network(seed);
    const Chip chip = random_chip(random);
    const Options options{.mapping = network.random_mapping(chip.cores.size(), random)};
    const std::size_t count = 2 + random.below(3);
    threaded += expect_same_on_threads(chip, network.workload(), options, count) ? 1 : 0;
    expect_same_on_threads(chip, network.workload(), {.timing = Timing::none}, count);
  }
  EXPECT_GT(threaded, 100) << "too few of these chips can use threads to show anything";
}

TEST(Threads, ShippedWorkloadsUseThemWithAndWithoutHardware) {
  for (const auto& [workload, setting] : threaded_workloads) {
    EXPECT_TRUE(expect_same_on_threads("seneca", workload, {setting}));
    EXPECT_TRUE(expect_same_on_threads("seneca", workload, {setting}, Timing::none));
  }
  EXPECT_TRUE(expect_same_on_threads("seneca", "hypercolumn", {}));
}

TEST(Threads, EachModelledKindOfCoreUsesThem) {
  const std::string life = threaded_workloads.front().second;
  EXPECT_TRUE(expect_same_on_threads("gpu-9800gt", "life", {life}));
  EXPECT_TRUE(expect_same_on_threads("loihi", "life", {life, "chip.core.queue_packets=null"}));
  EXPECT_TRUE(expect_same_on_threads("mn3ir", "lenet", {"workload.samples=2"}));
}

TEST(Threads, SettingsThatChangeTimesOrSpikesDoSoAlikeOnThem) {
  for (const char* setting :
       {"chip.numerics=device", "chip.chips.width=2", "chip.core.weights_in=shared",
        "chip.core.states_in=shared", "chip.noc.delivery=layers",
        "chip.power={idle: power-gated, power_gating: {after: 100 ns}}",
        "chip.noc.packet.format=compressed", "workload.sample_period=1 ms"}) {
    SCOPED_TRACE(setting);
    EXPECT_TRUE(expect_same_on_threads("seneca", "lenet", {"workload.samples=2", setting}));
  }
  EXPECT_TRUE(expect_same_on_threads(
      "mn3ir-256", "lenet",
      {"workload.samples=1", "chip.numerics=device", "chip.core.device.read_noise=0.1"}));
}

TEST(Threads, SomeRunsCannotUseThem) {
  const std::string life = "workload={size: 16, generations: 3}";
  EXPECT_FALSE(expect_same_on_threads("seneca", "life", {life}, Timing::cycle));
  EXPECT_FALSE(expect_same_on_threads("loihi", "life", {life}));
  for (const char* setting : {"chip.evaluation.on=packet", "chip.core.controller=firmware"}) {
    EXPECT_FALSE(expect_same_on_threads("seneca", "life", {life, setting})) << setting;
  }
  EXPECT_FALSE(expect_same_on_threads(
      "seneca", "terabrain", {"workload={neurons: 1024, connections: 8, packet: 20, cycles: 2}"}));
}

/// Does nothing, and does not say so.
class UnknownNeurons : public NeuronKernel {
 public:
  UnknownNeurons(const LocalParameters& /*parameters*/, std::uint32_t /*neurons*/) {}

  std::size_t evaluate(Step /*step*/, const NeuronInputs& /*inputs*/,
                       std::span<Firing> /*fired*/) override {
    return 0;
  }
};

/// The same for synapses.
class UnknownSynapses : public Connectivity {
 public:
  explicit UnknownSynapses(Shape shape) : Connectivity(shape, shape) {}

  std::string_view name() const override { return "sparse"; }
  std::span<const float> weights() const override { return weights_; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> /*weights*/) const override {
    return nullptr;
  }
  std::int64_t largest_fan_in() const override { return 1; }
  std::vector<Range> sources_of(const NeuronSet& targets) const override { return targets.runs(); }
  SynapseStorage storage_for(const NeuronSet& /*targets*/) const override { return {}; }
  SliceSynapses lay_out(const NeuronSet& /*targets*/) const override {
    return {.kernel = std::make_unique<Idle>(), .weights = weights_};
  }

 private:
  struct Idle : SynapseKernel {
    IntegrationWork spread(std::span<const Spike> /*spikes*/,
                           WeightBlockList& /*weight_blocks*/) const override {
      return {};
    }
  };

  std::vector<float> weights_{1};
};

/// For one layer of 64 neurons. With `synapses`, a stimulus feeds it through them.
bool gives_work_to_threads(const std::shared_ptr<const NeuronModel>& model, Timing timing,
                           const std::shared_ptr<const Connectivity>& synapses = nullptr) {
  Network network;
  const PopulationId layer = network.add({.name = "layer", .shape = {64}, .model = model});
  Sample sample{.end = 3};
  if (synapses) {
    const PopulationId input = network.add({.name = "input", .shape = {64}});
    network.connect({input, layer, synapses});
    sample.stimuli.push_back({input, 0, {{{1}}, {{2}}}});
  }
  return expect_same_on_threads(load_chip("seneca"), scripted(network, {sample}),
                                {.timing = timing, .mapper = "sequential"});
}

TEST(Threads, CodeThatDoesNotAllowThemStaysOnTheCallers) {
  const std::shared_ptr<const NeuronModel> lif = Registry<NeuronModel>::make("lif");
  const auto unknown = std::make_shared<ModelWithKernel<UnknownNeurons>>(
      NeuronTraits{.name = "unknown", .event_driven = false});
  const auto filter = [](const FilteredInput& /*input*/) {};
  const auto hook = [](std::size_t /*variable*/, std::span<double> /*values*/) {};
  for (const Timing timing : {Timing::none, Timing::fast}) {
    EXPECT_TRUE(
        gives_work_to_threads(with_input_filter(lif, SelfContained<InputFilter>{filter}), timing));
    EXPECT_TRUE(
        gives_work_to_threads(with_store_hook(lif, SelfContained<StoreHook>{hook}), timing));
    EXPECT_FALSE(gives_work_to_threads(with_input_filter(lif, filter), timing));
    EXPECT_FALSE(gives_work_to_threads(with_store_hook(lif, hook), timing));
    EXPECT_FALSE(gives_work_to_threads(unknown, timing));
    EXPECT_FALSE(gives_work_to_threads(lif, timing, std::make_shared<UnknownSynapses>(Shape{64})));
  }
}

TEST(Threads, AnErrorInAJobEndsTheRunWithItsMessage) {
  std::string text = read_file(SPIKELOOM_SOURCE_DIR "/configs/neurons/threshold.npe");
  text.replace(text.find("GTH"), 0, "DIV r0, r0, 0\n");
  const Scratch folder;
  const Settings settings{"workload.programs=[{file: " + folder.write("broken.npe", text) + "}]"};
  for (const Timing timing : {Timing::none, Timing::fast}) {
    const Options options{.timing = timing, .threads = {3, 0}};
    EXPECT_THAT(input_error([&] { run("life", settings, options); }),
                HasSubstr("infinite or no number"));
  }
}

}  // namespace
}  // namespace spikeloom::test
