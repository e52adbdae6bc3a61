#include "network/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "network/neurons/k_winners.hpp"

namespace spikeloom {
namespace {

void complete_for_model(Population& population) {
  const std::vector<NeuronParameter>& declared = population.model->traits().parameters;
  for (const auto& [name, values] : population.parameters) {
    if (std::ranges::find(declared, name, &NeuronParameter::name) == declared.end() ||
        !values.fits(population.shape)) {
      throw std::invalid_argument(fmt::format(
          "parameter '{}' of '{}' is unknown or has the wrong size", name, population.name));
    }
  }
  for (const NeuronParameter& parameter : declared) {
    population.parameters.try_emplace(parameter.name, parameter.fallback);
  }
  population.graded = population.model->traits().graded;
  if (population.graded && population.peak == 1) {
    population.peak = graded_peak;
  }
}

}  // namespace

bool Probe::watches(std::int64_t neuron) const {
  const auto run = std::ranges::upper_bound(neurons, neuron, {}, &Range::end);
  return run != neurons.end() && run->contains(neuron);
}

PopulationId Network::add(Population population) {
  const Shape& shape = population.shape;
  if (std::min({shape.channels, shape.rows, shape.columns}) < 1) {
    throw std::invalid_argument(fmt::format("population '{}' is empty", population.name));
  }
  const std::shared_ptr<const KWinners> rules = population.contest;
  if (rules) {
    population.model = make_k_winners_model(rules, population.model.get());
  }
  if (!population.is_stimulus()) {
    complete_for_model(population);
  }
  inputs_.add({});
  targets_.add({});
  const PopulationId id = populations_.add(std::move(population));
  if (rules) {
    connect({id, id, make_k_winners_wiring(rules)});
  }
  return id;
}

void Network::set_model(PopulationId id, std::shared_ptr<const NeuronModel> model,
                        std::map<std::string, NeuronValues> parameters) {
  Population& population = populations_[id];
  for (const auto& [name, values] : parameters) {
    population.sample_parameters.erase(name);
  }
  for (const NeuronParameter& parameter : model->traits().parameters) {
    parameters.insert(population.parameters.extract(parameter.name));
  }
  population.model = std::move(model);
  population.parameters = std::move(parameters);
  complete_for_model(population);
}

void Network::connect(Projection projection) {
  const Population& source = populations_[projection.source];
  const Population& target = populations_[projection.target];
  const auto refuse = [&](std::string_view cause) {
    throw std::invalid_argument(
        fmt::format("cannot project '{}' to '{}': {}", source.name, target.name, cause));
  };
  if (projection.connectivity->source_shape() != source.shape ||
      projection.connectivity->target_shape() != target.shape) {
    refuse("the connectivity was made for other shapes");
  }
  if (target.is_stimulus() || projection.delay < 0) {
    refuse("the target is a stimulus or the delay is negative");
  }
  if (projection.delay == 0 && (projection.source == projection.target ||
                                upstream_of(projection.source, 0)[projection.target.value()])) {
    refuse("it would close a cycle without delay");
  }
  const bool has_counters = target.model->traits().counter_bits > 0;
  if (has_counters != projection.connectivity->is_addressed() ||
      (has_counters && (projection.source != projection.target || projection.delay != 1 ||
                        !inputs_[projection.target].empty()))) {
    refuse("counters, and only they, take one rule-addressed projection from their last step");
  }
  targets_[projection.source].push_back(projection.target);
  inputs_[projection.target].push_back(std::move(projection));
}

std::vector<bool> Network::upstream_of(PopulationId id, Step longest_delay) const {
  std::vector<bool> reached(populations_.size());
  std::vector<PopulationId> frontier{id};
  while (!frontier.empty()) {
    const PopulationId next = frontier.back();
    frontier.pop_back();
    for (const Projection& input : inputs_[next]) {
      if (input.delay <= longest_delay && !reached[input.source.value()]) {
        reached[input.source.value()] = true;
        frontier.push_back(input.source);
      }
    }
  }
  return reached;
}

const Projection* Network::addressed_projection(PopulationId id) const {
  const std::vector<Projection>& inputs = inputs_[id];
  return !inputs.empty() && inputs.front().connectivity->is_addressed() ? &inputs.front() : nullptr;
}

bool Network::is_recurrent(PopulationId id) const {
  return upstream_of(id, never)[id.value()];
}

std::vector<PopulationId> Network::evaluation_order() const {
  // Without cycles, a population has more ancestors than any of its own ancestors has.
  IndexedVector<PopulationId, std::ptrdiff_t> ancestors;
  std::vector<PopulationId> order;
  for (const PopulationId id : populations_.ids()) {
    const std::vector<bool> upstream = upstream_of(id, 0);
    ancestors.add(std::count(upstream.begin(), upstream.end(), true));
    order.push_back(id);
  }
  std::ranges::stable_sort(order, {}, [&](PopulationId id) { return ancestors[id]; });
  return order;
}

}  // namespace spikeloom
