// The engine's short cuts for large, busy slices, against sums over the list of synapses.

#include <hwy/targets.h>

#include <map>

#include "base/divisor.hpp"
#include "base/random.hpp"
#include "base/registry.hpp"
#include "network/connectivity/convolution.hpp"
#include "network/engine/slice.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

TEST(Divisor, EqualsDivisionAtTheEdgesOfItsRange) {
  RandomStream random(1, "divisor");
  for (const std::uint64_t by : {1UL, 2UL, 3UL, 125UL, 65'537UL, (1UL << 32) - 1, 1UL << 32}) {
    for (const std::uint64_t wide : {0UL, by - 1, by, 7 * by - 1, ~0UL, random.below(1UL << 32)}) {
      const auto number = static_cast<std::uint32_t>(wide);
      const auto [quotient, remainder] = Divisor(by).divide(number);
      EXPECT_EQ(std::pair(std::uint64_t{quotient}, std::uint64_t{remainder}),
                std::pair(number / by, number % by));
    }
  }
}

/// Two channels, each of which slides a window of small whole weights over one of the source's.
std::shared_ptr<const Connectivity> draw_depthwise(Shape source, RandomStream& random) {
  const auto draw_window = [&random] {
    const auto size = static_cast<std::int64_t>(random.chance(0.5) ? 3 : 1 + random.below(5));
    return Window{.size = size, .padding = static_cast<std::int64_t>(random.below(size))};
  };
  const Window rows = draw_window();
  const Window columns = draw_window();
  const Shape target{2, rows.targets_over(source.rows), columns.targets_over(source.columns)};
  std::vector<float> weights(2 * rows.size * columns.size);
  std::ranges::generate(weights, [&random] { return static_cast<float>(random.below(7)) - 3; });
  return make_convolution({source, target, rows, columns, 2}, std::move(weights));
}

std::vector<Spike> draw_spikes(Shape source, RandomStream& random) {
  const int rare_value = random.chance(0.2) ? -1 : 2;
  std::vector<Spike> spikes;
  for (std::int64_t neuron = 0; neuron < source.size(); ++neuron) {
    if (random.chance(0.12)) {
      spikes.push_back({source.coord(neuron), random.chance(0.7) ? 1 : rare_value});
    }
  }
  return spikes;
}

/// The sums of the targets that are reached, and the number of synapses that reach them.
std::pair<std::map<std::int64_t, double>, std::uint64_t> sum_plainly(
    const Connectivity& synapses, const std::vector<Spike>& spikes, const NeuronSet& targets) {
  std::vector<int> values(synapses.source_shape().size());
  for (const Spike& spike : spikes) {
    values[synapses.source_shape().number(spike.at)] = spike.value;
  }
  std::map<std::int64_t, double> sums;
  std::uint64_t operations = 0;
  synapses.for_each_synapse([&](const Synapse& synapse) {
    const Coord target = targets.shape().coord(synapse.target);
    if (values[synapse.source] != 0 && targets.bounds().contains(target)) {
      sums[synapse.target] += static_cast<double>(synapse.weight) * values[synapse.source];
      ++operations;
    }
  });
  return {sums, operations};
}

void check_dense_activity(RandomStream random) {
  const Shape source{2, 21, 60};
  const std::shared_ptr<const Connectivity> synapses = draw_depthwise(source, random);
  const Shape target = synapses->target_shape();
  const double threshold = 0.5 * static_cast<double>(random.below(13)) - 3;
  Network network;
  // The peak decides whether the sums have 16 bits or 32.
  const PopulationId input =
      network.add({.name = "input", .shape = source, .peak = random.chance(0.5) ? 2 : 1000});
  const PopulationId id = network.add({.name = "layer",
                                       .shape = target,
                                       .model = Registry<NeuronModel>::make("threshold"),
                                       .parameters = {{"threshold", threshold}}});
  network.connect({input, id, synapses, 0});
  const auto edge = [&random] { return static_cast<std::int64_t>(random.below(3)); };
  const NeuronSet box(
      target, Box{{1, 2}, {edge(), target.rows - edge()}, {5 * edge(), target.columns - edge()}});
  ASSERT_TRUE(synapses->lay_out(box).kernel->stencil());

  const std::vector<Spike> spikes = draw_spikes(source, random);
  const auto [sums, operations] = sum_plainly(*synapses, spikes, box);
  std::vector<Spike> expected;
  for (const auto& [neuron, sum] : sums) {
    if (sum > threshold) {
      expected.push_back({target.coord(neuron)});
    }
  }

  const Layer layer(network, id);
  Workspace workspace;
  Slice slice(layer, box, workspace);
  for (const Step step : {0, 1}) {
    const IntegrationWork work = slice.integrate(0, step, spikes);
    EXPECT_EQ(work.synapses, operations);
    EXPECT_EQ(work.events, slice.work_for(0, spikes).events);
    const Evaluation evaluation = slice.evaluate(step);
    EXPECT_EQ(evaluation.updates, sums.size());
    EXPECT_THAT(evaluation.spikes, testing::ElementsAreArray(expected));
  }
}

TEST(DenseActivity, AStencilAndAQuietLevelEqualTheSynapsesOnEveryInstructionSet) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
      SCOPED_TRACE(std::string(hwy::TargetName(target)) + ", seed " + std::to_string(seed));
      check_dense_activity({seed, "dense activity"});
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace spikeloom::test
