#include "mappers/site.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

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

}  // namespace

SliceDemand demand_of(const Network& network, PopulationId population, const NeuronSet& neurons) {
  SliceDemand demand{.neurons = neurons.size()};
  Step longest_delay = 0;
  for (const Projection& input : network.inputs_of(population)) {
    const SynapseStorage storage = input.connectivity->storage_for(neurons);
    demand.synapses.weights += storage.weights;
    demand.synapses.indices += storage.indices;
    demand.inputs += input.connectivity->count_sources(neurons);
    longest_delay = std::max(longest_delay, input.delay);
  }
  for (const NeuronParameter& parameter : network[population].model->traits().parameters) {
    const NeuronValues& values = network[population].parameters.at(parameter.name);
    demand.parameters += parameter.is_read ? values.stored_for(neurons) : 0;
  }
  const NeuronTraits& traits = network[population].model->traits();
  demand.packed_bits = neurons.size() * traits.counter_bits;
  if (traits.counter_bits == 0) {
    demand.states = neurons.size() * (traits.state_variables + longest_delay + 1);
  }
  return demand;
}

Resources& Resources::operator+=(const Resources& more) {
  memory_bits += more.memory_bits;
  for (const ResourceName& resource : hard_limits) {
    this->*resource.amount += more.*resource.amount;
  }
  return *this;
}

Resources& Resources::operator-=(const Resources& less) {
  return *this += {-less.memory_bits, -less.local_bits, -less.neurons, -less.inputs, -less.slices};
}

double Resources::share_of(const Resources& limits) const {
  double share = ratio(memory_bits, limits.memory_bits);
  for (const ResourceName& resource : hard_limits) {
    share = std::max(share, ratio(this->*resource.amount, limits.*resource.amount));
  }
  return share;
}

bool Resources::fit_by_spilling(const Resources& limits) const {
  return std::ranges::all_of(hard_limits, [&](const ResourceName& resource) {
    return this->*resource.amount <= limits.*resource.amount;
  });
}

std::string ResourceName::describe(std::int64_t count) const {
  return amount == &Resources::local_bits ? describe_bits(count) : with_commas(count);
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
  return {memory_bits(), memory_bits(), counts.neurons, counts.inputs, counts.slices};
}

Resources Capacity::needs(const SliceDemand& demand) const {
  const std::int64_t bits = bits_for(demand) + packed_bits_for(demand);
  return {bits, bits - spillable_bits_for(demand), demand.neurons, demand.inputs, 1};
}

}  // namespace spikeloom
