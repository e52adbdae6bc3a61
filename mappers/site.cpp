#include "mappers/site.hpp"
#include "base/text.hpp"
#include "base/units.hpp"
#include "network/connectivity/convolution.hpp"
#include "network/plasticity/plasticity.hpp"

#include <fmt/core.h>
#include <algorithm>

namespace spikeloom {

namespace {

/// "a, b and c".
std::string list_in_words(std::vector<std::string> names) {
  const std::string last = names.back();
  names.pop_back();
  return names.empty() ? last : join(names, ", ") + " and " + last;
}

/// A rule's traces, and a flag for each source and each step that its spike can wait.
std::int64_t words_for_learning(const Projection& input, std::int64_t targets,
                                std::int64_t synapses) {
  using Side = LearningRule::Side;
  constexpr std::int64_t flags_per_word = 16;
  const Plasticity* plasticity = input.connectivity->plasticity();
  if (plasticity == nullptr) {
    return 0;
  }
  const LearningRule& rule = *plasticity->rule;
  const std::int64_t sources = std::min(input.connectivity->source_shape().size(), synapses);
  return sources * rule.words_for(Side::source) + targets * rule.words_for(Side::target) +
         synapses * rule.words_for(Side::synapse) +
         divide_up(sources * (input.delay + 1), flags_per_word);
}

/// Calls `visit` with each member of `Resources`.
void for_each_amount(auto visit) {
  visit(&Resources::memory_bits);
  for (const ResourceName& resource : hard_limits) {
    visit(resource.amount);
  }
  for (const ResourceName& resource : soft_limits) {
    visit(resource.amount);
  }
}

}  // namespace

SliceDemand demand_of(const Network& network, PopulationId population, const NeuronSet& neurons) {
  return demand_given_inputs(network, population, neurons, std::nullopt);
}

SliceDemand demand_given_inputs(const Network& network, PopulationId population,
                                const NeuronSet& neurons, std::optional<std::int64_t> inputs) {
  SliceDemand demand{.neurons = neurons.size(), .inputs = inputs.value_or(0)};
  Step longest_delay = 0;
  for (const Projection& input : network.inputs_of(population)) {
    const SynapseStorage storage = input.connectivity->storage_for(neurons);
    demand.synapses.weights += storage.weights;
    demand.synapses.indices += storage.indices;
    demand.inputs += inputs ? 0 : input.connectivity->count_sources(neurons);
    longest_delay = std::max(longest_delay, input.connectivity->carries_reward() ? 0 : input.delay);
    if (changes_weights(input)) {
      demand.learnt_weights += storage.weights;
      demand.states += words_for_learning(input, neurons.size(), storage.weights);
    } else if (input.connectivity->name() == "dense") {
      demand.dense_weights += storage.weights;
    } else if (const ConvolutionGeometry* window = input.connectivity->geometry()) {
      demand.columns =
          std::max(demand.columns, neurons.bounds().columns.size() * window->columns.stride);
    }
  }
  for (const NeuronParameter& parameter : network[population].model->traits().parameters) {
    const NeuronValues& values = network[population].parameters.at(parameter.name);
    demand.parameters += parameter.is_read ? values.stored_for(neurons) : 0;
  }
  const NeuronTraits& traits = network[population].model->traits();
  demand.packed_bits = neurons.size() * traits.counter_bits;
  if (traits.counter_bits == 0) {
    demand.states += neurons.size() * (traits.state_variables + longest_delay + 1);
  }
  return demand;
}

Resources& Resources::operator+=(const Resources& more) {
  for_each_amount([&](auto amount) { this->*amount += more.*amount; });
  return *this;
}

Resources& Resources::operator-=(const Resources& less) {
  for_each_amount([&](auto amount) { this->*amount -= less.*amount; });
  return *this;
}

void Resources::widen_to(const Resources& other) {
  for_each_amount([&](auto amount) { this->*amount = std::max(this->*amount, other.*amount); });
}

void Resources::narrow_to(const Resources& other) {
  for_each_amount([&](auto amount) { this->*amount = std::min(this->*amount, other.*amount); });
}

double Resources::share_of(const Resources& limits) const {
  double share = 0;
  for_each_amount(
      [&](auto amount) { share = std::max(share, ratio(this->*amount, limits.*amount)); });
  return share;
}

bool Resources::fit_by_spilling(const Resources& limits) const {
  const auto fits = [&](const ResourceName& resource) {
    return this->*resource.amount <= limits.*resource.amount;
  };
  return std::ranges::all_of(hard_limits, fits) && std::ranges::all_of(soft_limits, fits);
}

std::string ResourceName::describe(std::int64_t count) const {
  const bool is_memory = amount == &Resources::local_bits || amount == &Resources::synapse_bits;
  return is_memory ? describe_bits(count) : with_commas(count);
}

std::string describe_bits(std::int64_t bits) {
  return format_quantity(static_cast<double>(bits) / 8, Dimension::memory);
}

std::string Capabilities::unmet(const LayerNeeds& needs) const {
  if (!models.empty() && !needs.model.empty() && std::ranges::count(models, needs.model) == 0) {
    return fmt::format("has only {} neurons, not {}", list_in_words(models), quote(needs.model));
  }
  for (const std::string& input : needs.inputs) {
    if (inputs && !inputs->contains(input)) {
      return "takes no " + input;
    }
  }
  return "";
}

Resources Capacity::limits() const {
  const Counts counts = most();
  return {memory_bits(),      memory_bits(),       counts.neurons,
          counts.inputs,      counts.slices,       counts.columns,
          counts.input_axons, counts.output_axons, counts.synapse_bits};
}

Resources Capacity::needs(const SliceDemand& demand) const {
  const std::int64_t bits = bits_for(demand) + packed_bits_for(demand);
  return {.memory_bits = bits,
          .local_bits = bits - spillable_bits_for(demand),
          .neurons = demand.neurons,
          .inputs = demand.inputs,
          .slices = 1,
          .columns = demand.columns,
          .input_axons = demand.inputs,
          .output_axons = demand.outputs,
          .synapse_bits = synapse_bits_for(demand)};
}

Resources Site::limits() const {
  Resources most = capacity->limits();
  for (const ResourceName& resource : soft_limits) {
    most.*resource.amount = heeds_soft_limits ? most.*resource.amount : unlimited;
  }
  return most;
}

}  // namespace spikeloom
