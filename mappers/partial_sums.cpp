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

  bool is_self_contained() const override { return true; }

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

/// The least that a partial sum of 1 can stand for, if no sum is to overflow.
double finest_unit(const Connectivity& rule, std::int64_t parts, std::int64_t source_peak) {
  // Two spare bits leave room for devices that are stronger than they should be.
  constexpr double largest_value = 0x1p29;
  const auto [least, most] = std::ranges::minmax(rule.weights());
  const double largest_sum =
      static_cast<double>(divide_up(rule.largest_fan_in(), parts) * source_peak) *
      std::max({-least, most, std::numeric_limits<float>::min()});
  return std::exp2(std::ceil(std::log2(largest_sum / largest_value)));
}

class Splitter {
 public:
  explicit Splitter(const MappingProblem& problem)
      : original_(problem.network),
        measure_peaks_(problem.measured_peaks),
        split_{.homes = problem.homes} {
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
    const Connectivity& rule = *input.connectivity;
    const double exact_unit = FixedPoint(original_, original_.inputs_of(input.target)).unit();
    double unit = finest_unit(rule, parts, original_[input.source].peak);
    // Graded spikes seldom come near their peak, and room for it would leave the sums few digits.
    if (unit > exact_unit && original_[input.source].graded && measure_peaks_) {
      unit = std::max(finest_unit(rule, parts, measured_peak(input.source)), exact_unit);
    }
    split_.rounds |= unit > exact_unit;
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
  /// With room to spare, for a run whose devices or faults change the spikes.
  std::int64_t measured_peak(PopulationId source) {
    constexpr std::int64_t margin = 4;
    if (peaks_.empty()) {
      peaks_ = measure_peaks_();
    }
    return std::clamp<std::int64_t>(margin * peaks_[source], 1, original_[source].peak);
  }

  const Network& original_;
  std::function<IndexedVector<PopulationId, std::int64_t>()> measure_peaks_;
  IndexedVector<PopulationId, std::int64_t> peaks_;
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
