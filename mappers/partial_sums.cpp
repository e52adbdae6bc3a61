#include "mappers/partial_sums.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "network/connectivity/one_to_one.hpp"
#include "network/connectivity/sparse.hpp"
#include "network/engine/fixed_point.hpp"
#include "network/neuron_values.hpp"

namespace spikeloom {
namespace {

/// Passes each step's sum on, in whole units. It sends a zero too, which still wakes the target.
class PartialSumKernel : public NeuronKernel {
 public:
  PartialSumKernel(const LocalParameters& parameters, std::uint32_t /*neurons*/)
      : unit_(parameters.at("unit").front()) {}

  std::size_t evaluate(Step /*step*/, const NeuronInputs& inputs,
                       std::span<Firing> fired) override {
    for (std::size_t i = 0; i < inputs.neurons.size(); ++i) {
      fired[i] = {inputs.neurons[i], spike_value(inputs.input[i] / unit_)};
    }
    return inputs.neurons.size();
  }

 private:
  double unit_;
};

std::shared_ptr<const NeuronModel> partial_sum_model() {
  return std::make_shared<ModelWithKernel<PartialSumKernel>>(
      NeuronTraits{.name = "partial sum",
                   .parameters = {{"unit", 1, "What a value of 1 stands for"}},
                   .graded = true,
                   .work = {.evaluation = {{Opcode::load, 1}, {Opcode::store, 1}}}});
}

/// Deals each target's synapses, in the order of their sources, into `parts` runs.
std::vector<std::vector<Synapse>> deal_synapses(const Connectivity& connectivity,
                                                std::int64_t parts) {
  const std::int64_t each = divide_up(connectivity.largest_fan_in(), parts);
  std::vector<std::int64_t> seen(connectivity.target_shape().size());
  std::vector<std::vector<Synapse>> dealt(parts);
  for (const Synapse& synapse : list_synapses(connectivity)) {
    dealt[seen[synapse.target]++ / each].push_back(synapse);
  }
  return dealt;
}

class Splitter {
 public:
  explicit Splitter(const MappingProblem& problem)
      : original_(problem.network), split_{.homes = problem.homes} {
    for (const Population& population : original_.populations()) {
      split_.network.add(population);
    }
  }

  /// A rule-addressed projection has come with its population.
  void keep(const Projection& input) {
    if (split_.network.addressed_projection(input.target) == nullptr) {
      split_.network.connect(input);
    }
  }

  void split(const Projection& input, std::int64_t parts) {
    // Two spare bits leave room for devices that are stronger than they should be.
    constexpr double largest_value = 0x1p29;
    const Connectivity& rule = *input.connectivity;
    const auto [least, most] = std::ranges::minmax(rule.weights());
    const double largest_sum = static_cast<double>(divide_up(rule.largest_fan_in(), parts) *
                                                   original_[input.source].peak) *
                               std::max({-least, most, std::numeric_limits<float>::min()});
    const double unit = std::exp2(std::ceil(std::log2(largest_sum / largest_value)));
    split_.rounds |= unit > FixedPoint(original_, original_.inputs_of(input.target)).unit();
    const Population& target = original_[input.target];
    for (const std::vector<Synapse>& synapses : deal_synapses(rule, parts)) {
      const PopulationId part = split_.network.add(
          {.name = fmt::format("{} part {}", target.name, ++parts_of_[input.target]),
           .shape = target.shape,
           .model = partial_sum_model(),
           .parameters = {{"unit", unit}},
           .peak = std::numeric_limits<std::int32_t>::max() - 1,
           .partial_sum_of = input.target});
      split_.homes.add(split_.homes[input.target]);
      split_.network.connect({input.source, part,
                              make_sparse(rule.source_shape(), target.shape, synapses),
                              input.delay});
      split_.network.connect(
          {part, input.target, make_one_to_one(target.shape, {static_cast<float>(unit)}), 0});
    }
  }

  SplitNetwork take() { return std::move(split_); }

 private:
  const Network& original_;
  SplitNetwork split_;
  std::map<PopulationId, int> parts_of_;
};

/// The most input lines that any eligible core of a layer has, if that is too few.
std::optional<std::int64_t> short_limit(const MappingProblem& problem, PopulationId layer) {
  std::int64_t limit = 1;
  for (const TileId tile : problem.homes[layer]) {
    limit = std::max(limit, problem.site(tile).capacity->most().inputs);
  }
  std::int64_t fan_in = 0;
  for (const Projection& input : problem.network.inputs_of(layer)) {
    fan_in += input.connectivity->largest_fan_in();
  }
  return fan_in > limit ? std::optional(limit) : std::nullopt;
}

}  // namespace

std::optional<SplitNetwork> split_fan_in(const MappingProblem& problem) {
  const std::vector<PopulationId> layers = problem.layers();
  if (std::ranges::none_of(
          layers, [&](PopulationId layer) { return short_limit(problem, layer).has_value(); })) {
    return std::nullopt;
  }
  Splitter splitter(problem);
  for (const PopulationId layer : layers) {
    const std::vector<Projection>& inputs = problem.network.inputs_of(layer);
    const std::int64_t limit = short_limit(problem, layer).value_or(unlimited);
    for (const Projection& input : inputs) {
      if (const std::int64_t fan_in = input.connectivity->largest_fan_in();
          fan_in > std::max<std::int64_t>(limit / std::ssize(inputs), 1) &&
          input.connectivity->form() == InputForm::pushed) {
        splitter.split(input, divide_up(fan_in, limit));
      } else {
        splitter.keep(input);
      }
    }
  }
  return splitter.take();
}

}  // namespace spikeloom
