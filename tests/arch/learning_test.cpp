// Learnt weights, like spikes, do not depend on the chip, the mapping, the timing or the threads.

#include "base/registry.hpp"
#include "network/plasticity/plasticity.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_network.hpp"

namespace spikeloom::test {
namespace {

Plasticity random_plasticity(const Network& network, RandomStream& random) {
  const bool is_rewarded = random.chance(0.4);
  Plasticity plasticity{
      .rule = Registry<NamedRule>::make(is_rewarded ? "reward-stdp" : "stdp")->rule(),
      .parameters = {-0.5, 1, 0.1 * random.fraction(), 0.1 * random.fraction(), 3, 7},
      .saves = true};
  if (is_rewarded) {
    const PopulationId source(random.below(network.populations().size()));
    plasticity.parameters.push_back(20);
    plasticity.rewards.push_back({source, random.fraction() - 0.5});
  }
  return plasticity;
}

/// Most of its projections learn.
Workload with_learning(const RandomNetwork& fixed, RandomStream& random) {
  Workload workload = fixed.workload();
  Network& network = workload.network = {};
  for (const Population& population : fixed.network().populations()) {
    network.add(population);
  }
  for (const PopulationId id : network.populations().ids()) {
    for (Projection input : fixed.network().inputs_of(id)) {
      if (random.chance(0.7)) {
        const Plasticity plasticity = random_plasticity(network, random);
        input.connectivity = make_learning(input.connectivity, plasticity);
        connect_rewards(network, id, plasticity);
      }
      network.connect(input);
    }
  }
  return workload;
}

std::map<std::string, std::string> saved_weights(const Results& results) {
  std::map<std::string, std::string> files;
  for (const auto& [name, write] : results.answer.files) {
    files[name] = write();
  }
  return files;
}

void expect_same_learning(const Results& results, const Results& alone) {
  EXPECT_EQ(results.spike_digest, alone.spike_digest);
  EXPECT_EQ(results.activity(), alone.activity());
  EXPECT_TRUE(saved_weights(results) == saved_weights(alone));
}

TEST(Learning, RandomNetworksLearnTheSameOnEveryChipAndMappingAndOnThreads) {
  int have_learnt = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    RandomStream random(seed, "learning");
    const RandomNetwork network(seed);
    const Workload workload = with_learning(network, random);
    const Chip chip = random_chip(random);
    const Results alone = simulate(chip, workload, {.timing = Timing::none});
    const Results fixed = simulate(chip, network.workload(), {.timing = Timing::none});
    have_learnt += alone.spike_digest != fixed.spike_digest ? 1 : 0;
    expect_same_learning(simulate(chip, workload), alone);

    Options options{.mapping = network.random_mapping(chip.cores.size(), random)};
    const Results fast = simulate(chip, workload, options);
    expect_same_learning(fast, alone);
    options.threads = {3, 0};
    EXPECT_EQ(all_results(simulate(chip, workload, options)), all_results(fast));
    options.timing = Timing::cycle;
    const Results by_cycle = simulate(chip, workload, options);
    expect_same_learning(by_cycle, alone);
    EXPECT_EQ(dynamic_energy(by_cycle), dynamic_energy(fast));
  }
  EXPECT_GT(have_learnt, 15) << "learning changes too few spikes to show anything";
}

TEST(Learning, IsTheSameOnEveryKindOfCoreAndHasItsOwnEnergy) {
  const Settings brief{
      "workload={training_images: 8, naming_images: 2, held_out: 2, plasticity: {save: true}}"};
  const Results alone = run("diehl-cook", brief, {.timing = Timing::none});
  ASSERT_EQ(saved_weights(alone).size(), 1U);
  for (const char* chip : {"seneca", "loihi", "gpu-9800gt", "mn3ir", "cmos-digital"}) {
    for (const Timing timing : {Timing::fast, Timing::cycle}) {
      SCOPED_TRACE(chip);
      const Results results = run_on(chip, "diehl-cook", brief, {.timing = timing});
      expect_same_learning(results, alone);
      EXPECT_GT(dynamic_energy(results).at("learning"), 0);
    }
  }
}

}  // namespace
}  // namespace spikeloom::test
