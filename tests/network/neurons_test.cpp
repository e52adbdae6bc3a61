#include "base/registry.hpp"
#include "network/connectivity/dense.hpp"
#include "network/engine/layer.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

/// One neuron with an input for each weight.
Network one_neuron(const char* model, std::map<std::string, NeuronValues> parameters,
                   const std::vector<float>& weights) {
  Network network;
  const Shape inputs{std::ssize(weights)};
  const PopulationId stimulus = network.add({.name = "stimulus", .shape = inputs});
  const PopulationId neuron = network.add({.name = "neuron",
                                           .shape = {1},
                                           .model = Registry<NeuronModel>::make(model),
                                           .parameters = std::move(parameters)});
  network.connect({stimulus, neuron, make_dense(inputs, {1}, weights), 0});
  return network;
}

/// The steps in which the neuron fires, if all its inputs spike in each of `steps`.
std::vector<Step> firing_steps(const Network& network, const std::vector<Step>& steps) {
  Sample sample{.end = 10};
  for (const Step step : steps) {
    Stimulus& stimulus = sample.stimuli.emplace_back(PopulationId(0), step);
    for (std::uint32_t input = 0; input < network[PopulationId(0)].shape.size(); ++input) {
      stimulus.spikes.push_back({{input}});
    }
  }
  std::vector<Step> fired;
  for (const LoggedSpike& spike :
       run_logged(load_chip("seneca"), scripted(network, {sample})).spikes) {
    fired.push_back(spike.step);
  }
  return fired;
}

TEST(Lif, IdleStepsDecayExactlyOnInputAndByEulerOnEveryStep) {
  // Each input adds 1. Over three idle steps that decays to exp(-3/4) = 0.4724, or 0.75^3 = 0.4219.
  // The second input then gives 0.75 v + 1: 1.3543 or 1.3164.
  const auto fired = [](const char* model, double threshold) {
    return firing_steps(
        one_neuron(model, {{"tau", 4}, {"resistance", 4}, {"threshold", threshold}}, {1}), {0, 4});
  };
  EXPECT_THAT(fired("lif-event", 1.3542), ElementsAre(4));
  EXPECT_THAT(fired("lif-event", 1.3543), ElementsAre());
  EXPECT_THAT(fired("lif", 1.3164), ElementsAre(4));
  EXPECT_THAT(fired("lif", 1.3165), ElementsAre());
}

TEST(Lif, OnlyTheEveryStepFormFiresWithoutInput) {
  // From 0, halfway to 2 each step: 1, then 1.5, which is above 1.
  const std::map<std::string, NeuronValues> restless{{"tau", 2}, {"rest", 2}};
  EXPECT_THAT(firing_steps(one_neuron("lif", restless, {1}), {}), ElementsAre(1, 3, 5, 7, 9));
  EXPECT_THAT(firing_steps(one_neuron("lif-event", restless, {1}), {}), ElementsAre());
}

TEST(Sums, ASynapseOfZeroWeightStillWakesItsTarget) {
  EXPECT_THAT(firing_steps(one_neuron("threshold", {{"threshold", -1}}, {0}), {3}), ElementsAre(3));
}

TEST(Sums, ASmallWeightSurvivesBetweenLargeOnes) {
  // In single precision, 2^24 + 2^-20 - 2^24 would be 0.
  const Network network =
      one_neuron("threshold", {{"threshold", 0}}, {0x1p24F, 0x1p-20F, -0x1p24F});
  EXPECT_TRUE(Layer(network, PopulationId(1)).format.is_wide());
  EXPECT_THAT(firing_steps(network, {0}), ElementsAre(0));
  EXPECT_FALSE(Layer(one_neuron("threshold", {}, {127, -0.5}), PopulationId(1)).format.is_wide());
}

TEST(Sums, WeightsOfAnyRangeDoNotOverflow) {
  const Network network = one_neuron("threshold", {{"threshold", 5.9e38}}, {3e38F, 3e38F, 1e-38F});
  EXPECT_THAT(firing_steps(network, {0}), ElementsAre(0));
}

}  // namespace
}  // namespace spikeloom::test
