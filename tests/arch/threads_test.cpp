// No result depends on the number of threads. Even the smallest work is a job here.

#include <gmock/gmock.h>

#include <thread>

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

/// Notes whether a thread other than the one that made it has run it.
class HomeboundKernel : public NeuronKernel {
 public:
  HomeboundKernel(const LocalParameters& /*parameters*/, std::uint32_t /*neurons*/) {}

  std::size_t evaluate(Step /*step*/, const NeuronInputs& /*inputs*/,
                       std::span<Firing> /*fired*/) override {
    has_left_home |= std::this_thread::get_id() != home_;
    std::this_thread::sleep_for(std::chrono::microseconds(200));
    return 0;
  }

  static inline bool has_left_home = false;

 private:
  std::thread::id home_ = std::this_thread::get_id();
};

TEST(Threads, AKernelThatIsNotSelfContainedStaysOnTheCallers) {
  Network network;
  network.add({.name = "shared",
               .shape = {64},
               .model = std::make_shared<ModelWithKernel<HomeboundKernel>>(
                   NeuronTraits{.name = "homebound", .event_driven = false})});
  const Workload workload = scripted(network, {{.end = 10}});
  for (const Timing timing : {Timing::none, Timing::fast}) {
    simulate(load_chip("seneca"), workload,
             {.timing = timing, .mapper = "even", .threads = {3, 0}});
  }
  EXPECT_FALSE(HomeboundKernel::has_left_home);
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
