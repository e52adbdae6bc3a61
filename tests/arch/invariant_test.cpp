// The spikes of a network do not depend on the chip, the mapping or the timing level.

#include "tests/support/files.hpp"
#include "tests/support/random_network.hpp"

namespace spikeloom::test {
namespace {

void expect_parts_add_up(const Results& results) {
  const HardwareResults& chip = hardware(results);
  double cores = 0;
  Activity activity;
  for (const CoreResult& core : chip.cores) {
    cores += core.energy_j;
    activity += core.activity;
    EXPECT_LE(core.busy_s, chip.duration_s);
  }
  double shared = chip.energy_by_component().at("noc");
  for (const EnergyItem& item : chip.energy) {
    shared += item.charge.item == "shared memory" ? item.joules : 0;
  }
  EXPECT_NEAR(cores + shared, chip.energy_j(), 1e-9 * chip.energy_j());
  EXPECT_EQ(activity, results.activity());
}

TEST(Invariant, RandomNetworksGiveOneDigestOnEveryChipAndMapping) {
  std::uint64_t spikes = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    RandomStream random(seed, "chips");
    const RandomNetwork network(seed);
    const Workload workload = network.workload();
    const RandomNetwork::Expected expected = network.simulate_plainly();
    const LoggedRun alone = run_logged(random_chip(random), workload, {.timing = Timing::none});
    ASSERT_EQ(alone.spikes, expected.spikes);
    ASSERT_EQ(alone.results.activity(), expected.activity);
    spikes += expected.activity.spikes;

    for (int trial = 0; trial < 4; ++trial) {
      const Chip chip = random_chip(random);
      Options options{.mapper = trial == 0 ? "optimise" : "random", .seed = seed};
      if (trial >= 2) {
        options.mapping = network.random_mapping(chip.cores.size(), random);
      }
      const Results results = simulate(chip, workload, options);
      ASSERT_EQ(results.spike_digest, alone.results.spike_digest);
      ASSERT_EQ(results.activity(), expected.activity);
      EXPECT_EQ(results.answer.result.at("observed").as<std::int64_t>(),
                alone.results.answer.result.at("observed").as<std::int64_t>());
      expect_parts_add_up(results);

      options.timing = Timing::cycle;
      const Results by_cycle = simulate(chip, workload, options);
      ASSERT_EQ(by_cycle.spike_digest, alone.results.spike_digest);
      ASSERT_EQ(dynamic_energy(by_cycle), dynamic_energy(results));
    }
  }
  EXPECT_GT(spikes, 50'000U) << "the networks are too quiet to show anything";
}

TEST(Invariant, TheShippedWorkloadsKeepTheirDigest) {
  for (const auto& [workload, setting] :
       {std::pair{"life", "workload.generations=20"}, {"lenet", "workload.samples=10"}}) {
    const std::uint64_t digest = run(workload, {setting}, {.timing = Timing::none}).spike_digest;
    for (const char* chip : {"chip.sync=barrier", "chip.mesh={width: 1, height: 1}",
                             "chip.core.data_memory=4 KiB", "chip.dataflow.samples_in_flight=4"}) {
      EXPECT_EQ(run(workload, {setting, chip}).spike_digest, digest) << workload << ", " << chip;
    }
    EXPECT_EQ(run(workload, {setting}, {.mapper = "random"}).spike_digest, digest) << workload;
  }
}

TEST(Digest, ChangesWithEachPartOfASpikeButNotWithOrder) {
  const Workload life = load_workload("life");
  const std::unique_ptr<Driver> driver = life.make_driver(1);
  const auto digest = [&](std::size_t population, Step step, const std::vector<Spike>& spikes) {
    Recorder recorder(life.network, *driver, {});
    recorder.evaluated(PopulationId(population), step, {0, spikes});
    return recorder.digest();
  };
  const Spike a{{0, 0, 1}};
  const Spike b{{0, 1, 0}};
  EXPECT_EQ(digest(1, 0, {a, b}), digest(1, 0, {b, a}));
  const std::set<std::uint64_t> different{digest(1, 0, {a}),         digest(2, 0, {a}),
                                          digest(1, 1, {a}),         digest(1, 0, {b}),
                                          digest(1, 0, {{a.at, 2}}), digest(1, 0, {a, a})};
  EXPECT_EQ(different.size(), 6U);
}

}  // namespace
}  // namespace spikeloom::test
