#include <hwy/targets.h>

#include <map>
#include <set>

#include "base/registry.hpp"
#include "network/connectivity/convolution.hpp"
#include "network/connectivity/dense.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_network.hpp"

namespace spikeloom::test {
namespace {

using Sums = std::map<std::int64_t, double>;

/// What one spike's weight blocks add to each neuron of a slice.
Sums apply(const SliceSynapses& laid_out, const NeuronSet& slice, const Spike& spike,
           IntegrationWork& work) {
  WeightBlockList weight_blocks;
  work = laid_out.kernel->spread({&spike, 1}, weight_blocks);
  Sums sums;
  for (const WeightBlock& weight_block : weight_blocks.all()) {
    for (std::uint32_t i = 0; i < weight_block.rows * weight_block.length; ++i) {
      const std::uint32_t row = i / weight_block.length;
      const std::uint32_t local =
          weight_block.first_sum + row * laid_out.strides.sums + i % weight_block.length;
      sums[slice.number(local)] += laid_out.weights.at(
          weight_block.first_weight + row * laid_out.strides.weights + i % weight_block.length);
    }
  }
  return sums;
}

void check_slice(const KnownConnectivity& known, const NeuronSet& slice) {
  std::map<std::int64_t, Sums> expected;
  std::map<std::int64_t, std::uint64_t> fan_out;
  std::vector<std::int64_t> sources;
  for (const Synapse& synapse : known.synapses) {
    if (slice.find(slice.shape().coord(synapse.target)) != NeuronSet::absent) {
      expected[synapse.source][synapse.target] += synapse.weight;
      ++fan_out[synapse.source];
      sources.push_back(synapse.source);
    }
  }
  EXPECT_EQ(known.connectivity->sources_of(slice), to_runs(sources));

  const SliceSynapses laid_out = known.connectivity->lay_out(slice);
  const Shape shape = known.connectivity->source_shape();
  for (std::int64_t source = 0; source < shape.size(); ++source) {
    IntegrationWork work;
    ASSERT_EQ(apply(laid_out, slice, {shape.coord(source)}, work), expected[source]);
    EXPECT_EQ(work.synapses, fan_out[source]);
    EXPECT_EQ(work.events, fan_out[source] > 0 ? 1U : 0U);
    EXPECT_GE(work.runs * laid_out.run_length, work.synapses);
  }
}

TEST(Connectivity, EveryKindEqualsItsListOfSynapsesOnAnySlice) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    RandomStream random(seed, "connectivity");
    const Shape source = random_shape(random);
    const Shape target = random.chance(0.3) ? source : random_shape(random);
    const KnownConnectivity known = random_connectivity(source, target, random);
    for (const NeuronSet& slice : random_partition(target, random)) {
      check_slice(known, slice);
    }
  }
}

TEST(Connectivity, PoolingKeepsChannelsApart) {
  const auto pooling = make_pooling({2, 4, 6}, {2, 2}, {3, 3}, 0.25);
  ASSERT_EQ(pooling->target_shape(), (Shape{2, 2, 2}));
  const NeuronSet all(pooling->target_shape(), pooling->target_shape().box());
  IntegrationWork work;
  EXPECT_EQ(apply(pooling->lay_out(all), all, {{1, 3, 2}}, work), (Sums{{6, 0.25}}));
}

TEST(Network, RefusesLoopsWithoutDelayAndWrongShapes) {
  Network network;
  const std::shared_ptr<const NeuronModel> model = Registry<NeuronModel>::make("lif");
  const PopulationId a = network.add({.name = "a", .shape = {2}, .model = model});
  const PopulationId b = network.add({.name = "b", .shape = {2}, .model = model});
  network.connect({b, a, make_one_to_one({2}, {1}), 0});
  EXPECT_THAT(network.evaluation_order(), ElementsAre(b, a));
  EXPECT_FALSE(network.is_recurrent(a));
  EXPECT_THROW(network.connect({a, b, make_one_to_one({2}, {1}), 0}), std::invalid_argument);
  EXPECT_THROW(network.connect({a, b, make_dense({3}, {1}, {1, 1, 1}), 1}), std::invalid_argument);
  EXPECT_THROW(network.add({.shape = {2}, .model = model, .parameters = {{"tua", 2}}}),
               std::invalid_argument);
  network.connect({a, b, make_one_to_one({2}, {1}), 1});
  EXPECT_TRUE(network.is_recurrent(a));
}

TEST(Kernels, EveryInstructionSetEqualsThePlainSimulation) {
  const Chip chip = load_chip("seneca");
  std::map<std::uint64_t, std::uint64_t> digests;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (std::uint64_t seed = 0; seed < 25; ++seed) {
      const RandomNetwork network(seed);
      SCOPED_TRACE(std::string(hwy::TargetName(target)) + ", seed " + std::to_string(seed));
      EXPECT_EQ(run_logged(chip, network.workload(), {.timing = Timing::none}).spikes,
                network.simulate_plainly().spikes);
      const std::uint64_t digest = run_ideally(network.workload(), 1).spike_digest;
      EXPECT_EQ(digests.try_emplace(seed, digest).first->second, digest);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace spikeloom::test
