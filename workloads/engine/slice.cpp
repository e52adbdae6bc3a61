#include "workloads/engine/slice.hpp"

#include <algorithm>
#include <stdexcept>

namespace spikeloom {

Slice::Slice(const Network& network, PopulationId population, NeuronSet neurons,
             const FixedPoint& format, Workspace& workspace)
    : neurons_(std::move(neurons)),
      format_(format),
      workspace_(&workspace),
      event_driven_(network[population].model->traits().event_driven) {
  if (neurons_.size() > NeuronSet::largest) {
    throw std::length_error("a slice of '" + network[population].name + "' is too large");
  }
  LocalParameters parameters;
  for (const auto& [name, values] : network[population].parameters) {
    parameters.emplace(name, values.localise(neurons_));
  }
  kernel_ = network[population].model->make_kernel(parameters, neurons_.size());

  for (const Projection& projection : network.inputs_of(population)) {
    SliceSynapses synapses = projection.connectivity->lay_out(neurons_);
    inputs_.push_back({std::move(synapses.kernel), format.encode(synapses.weights),
                       synapses.strides, synapses.run_length, projection.delay});
  }
}

IntegrationWork Slice::integrate(std::size_t input, Step step, std::span<const Spike> spikes) {
  constexpr std::size_t batch = 256;  // Keeps the patches in the host's first-level cache.
  const Input& from = inputs_[input];
  PatchList& patches = workspace_->patches;
  IntegrationWork work;
  for (std::size_t first = 0; first < spikes.size(); first += batch) {
    patches.clear();
    work +=
        from.kernel->spread(spikes.subspan(first, std::min(batch, spikes.size() - first)), patches);
    if (!patches.all().empty()) {
      sums_for(step + from.delay).add(from.weights, patches.all(), from.strides);
    }
  }
  return work;
}

Accumulator& Slice::sums_for(Step step) {
  const auto place = std::ranges::lower_bound(pending_, step, {}, &Pending::step);
  if (place != pending_.end() && place->step == step) {
    return *place->sums;
  }
  if (spare_.empty()) {
    spare_.push_back(std::make_unique<Accumulator>(format_, neurons_.size()));
  }
  Accumulator& sums = *pending_.insert(place, {step, std::move(spare_.back())})->sums;
  spare_.pop_back();
  return sums;
}

Evaluation Slice::evaluate(Step step) {
  Accumulator& sums = sums_for(step);
  if (pending_.front().step != step) {
    throw std::logic_error("a slice skipped a step for which it had input");
  }
  const Drive drive = event_driven_ ? sums.drain_reached(*workspace_) : sums.drain_all(*workspace_);
  spare_.push_back(std::move(pending_.front().sums));
  pending_.erase(pending_.begin());

  std::vector<Firing>& fired = workspace_->fired;
  fired.resize(std::max(fired.size(), drive.neurons.size()));
  const std::size_t count = kernel_->evaluate(step, drive, fired);

  std::vector<Spike>& spikes = workspace_->spikes;
  spikes.resize(std::max(spikes.size(), count));
  for (std::size_t i = 0; i < count; ++i) {
    spikes[i] = {neurons_.at(fired[i].neuron), fired[i].value};
  }
  return {drive.neurons.size(), {spikes.data(), count}};
}

}  // namespace spikeloom
