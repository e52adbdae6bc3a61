#include "network/engine/slice.hpp"
#include "base/error.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <stdexcept>

namespace spikeloom {

Slice::Slice(const Layer& layer, NeuronSet neurons, Workspace& workspace)
    : neurons_(std::move(neurons)),
      layer_(&layer),
      workspace_(&workspace),
      event_driven_(layer.population.model->traits().event_driven),
      wake_step_(layer.population.wake_step),
      next_reset_(layer.population.reset_period),
      probes_(layer.id, layer.population, neurons_) {
  if (neurons_.size() > NeuronSet::largest) {
    throw std::length_error("a slice of '" + layer.population.name + "' is too large");
  }
  start_afresh();
  for (const Projection& projection : layer.inputs) {
    SliceSynapses synapses = projection.connectivity->lay_out(neurons_);
    reaches_all_ |= synapses.kernel == nullptr;
    if (synapses.plastic_sources) {
      inputs_.push_back({.run_length = 1,
                         .delay = projection.delay,
                         .plastic_sources = synapses.plastic_sources});
      continue;
    }
    if (synapses.puller) {
      inputs_.push_back({.run_length = synapses.run_length,
                         .delay = projection.delay,
                         .pulled = std::make_unique<PulledInput>(
                             projection, neurons_, std::move(synapses), workspace.boards)});
      event_driven_ = false;
      continue;
    }

    const bool is_shared =
        projection.connectivity->shared_targets() == SharedTargets::same_position;
    inputs_.push_back({std::move(synapses.kernel),
                       &workspace.weights.encode(synapses.weights, layer.format, is_shared),
                       synapses.strides, synapses.run_length, projection.delay});
  }
}

void Slice::start_afresh() {
  LocalParameters parameters;
  for (const auto& [name, values] : layer_->population.parameters) {
    parameters.emplace(name, values.localise(neurons_));
  }
  kernel_ = layer_->population.model->make_kernel(parameters, neurons_);
}

IntegrationWork Slice::integrate(std::size_t input, Step step, std::span<const Spike> spikes) {
  constexpr std::size_t batch = 256;  // Keeps the weight blocks in the host's first-level cache.
  const Input& from = inputs_[input];
  if (outlives_reset(from, step)) {
    return work_for(input, spikes);
  }
  if (from.plastic_sources) {
    return hand_over(input, step + from.delay, spikes);
  }
  if (from.pulled) {
    return from.pulled->receive(step + from.delay, spikes);
  }
  WeightBlockList& weight_blocks = workspace_->patches;
  IntegrationWork work;
  for (std::size_t first = 0; first < spikes.size(); first += batch) {
    weight_blocks.clear();
    work += from.kernel->spread(spikes.subspan(first, std::min(batch, spikes.size() - first)),
                                weight_blocks);
    if (!weight_blocks.all().empty()) {
      pending_for(step + from.delay).sums->add(*from.weights, weight_blocks.all(), from.strides);
    }
  }
  return work;
}

/// Whether a spike of `step` is due only after the next reset, and so is forgotten.
bool Slice::outlives_reset(const Input& input, Step step) const {
  const Step period = layer_->population.reset_period;
  return period != never && step % period + input.delay >= period;
}

void Slice::add(std::size_t input, Step step, std::span<const WeightBlock> weight_blocks) {
  if (const Input& from = inputs_[input]; !outlives_reset(from, step)) {
    pending_for(step + from.delay).sums->add(*from.weights, weight_blocks, from.strides);
  }
}

std::span<const WeightBlock> Slice::weight_blocks_for(std::size_t input, const Spike& spike) const {
  work_for(input, {&spike, 1});
  return workspace_->patches.all();
}

IntegrationWork Slice::hand_over(std::size_t input, Step due, std::span<const Spike> spikes) {
  const Box sources = inputs_[input].plastic_sources.value_or(Box{});
  const auto is_source = [&sources](const Spike& spike) { return sources.contains(spike.at); };
  if (std::ranges::none_of(spikes, is_source)) {
    return {};
  }
  std::vector<PlasticEvent>& events = pending_for(due).events;
  const std::size_t before = events.size();
  events.reserve(64);
  for (const Spike& spike : spikes) {
    if (is_source(spike)) {
      events.push_back({input, spike});
    }
  }
  return {.events = events.size() - before};
}

IntegrationWork Slice::work_for(std::size_t input, std::span<const Spike> spikes) const {
  if (inputs_[input].plastic_sources) {
    return {.events = spikes.size()};
  }
  if (inputs_[input].pulled) {
    return inputs_[input].pulled->work_for(spikes.size());
  }
  workspace_->patches.clear();
  return inputs_[input].kernel->spread(spikes, workspace_->patches);
}

void Slice::check_peak(std::span<const Firing> fired, Step step) const {
  const Population& population = layer_->population;
  for (const Firing& firing : fired) {
    if (std::abs(firing.value) > population.peak) {
      throw InputError(
          {},
          fmt::format("in step {}, neuron {} of '{}' sends a value that is no number or beyond {}",
                      step, neurons_.number(firing.neuron), population.name, population.peak),
          "Scale the layer's activations down, or make its quantisation coarser.");
    }
  }
}

Slice::Pending& Slice::pending_for(Step step) {
  const auto place = std::ranges::lower_bound(pending_, step, {}, &Pending::step);
  if (place != pending_.end() && place->step == step) {
    return *place;
  }
  if (spare_.empty()) {
    spare_.push_back(std::make_unique<Accumulator>(layer_->format, neurons_.size()));
  }
  Pending& added = *pending_.insert(place, {step, std::move(spare_.back())});
  spare_.pop_back();
  return added;
}

NeuronInputs Slice::drain(Step step) {
  Accumulator& sums = *pending_for(step).sums;
  if (pending_.front().step != step) {
    throw std::logic_error("a slice skipped a step for which it had input");
  }
  const bool wakes = wake_step_ <= step;
  wake_step_ = wakes ? never : wake_step_;
  const bool may_rest = !event_driven_ && !kernel_->restless().empty();

  if (may_rest) {
    sums.reach(kernel_->restless());
  }
  NeuronInputs inputs = (event_driven_ || may_rest) && !wakes && !reaches_all_
                            ? sums.drain_reached(*workspace_)
                            : sums.drain_all(*workspace_);
  workspace_->events.swap(pending_.front().events);
  inputs.events = workspace_->events;
  inputs.seed = workspace_->seed;
  spare_.push_back(std::move(pending_.front().sums));
  pending_.erase(pending_.begin());
  for (const Input& input : inputs_) {
    if (input.pulled) {
      input.pulled->add_to(step, {workspace_->input.data(), inputs.input.size()});
    }
  }
  return inputs;
}

void Slice::skip(Step step) {
  drain(step);
}

/// Rewrites the workspace's firings as faulty lanes would send them, and returns their number.
std::size_t Slice::distort(const NeuronInputs& inputs, std::span<const Firing> fired) {
  const std::vector<Firing> computed(fired.begin(), fired.end());
  auto next = computed.begin();
  std::size_t count = 0;
  for (const std::uint32_t neuron : inputs.neurons) {
    const bool fires = next != computed.end() && next->neuron == neuron;
    const Firing firing = fires ? *next++ : Firing{neuron};
    if (const LaneOutput lane = inputs.lanes.of(neuron);
        lane == LaneOutput::firing || (lane == LaneOutput::healthy && fires)) {
      workspace_->fired[count++] = firing;
    }
  }
  return count;
}

Evaluation Slice::evaluate(Step step, Lanes lanes) {
  if (step >= next_reset_) {
    const Step period = layer_->population.reset_period;
    next_reset_ = (step / period + 1) * period;
    start_afresh();
  }
  NeuronInputs inputs = drain(step);
  inputs.lanes = lanes;

  std::vector<Firing>& fired = workspace_->fired;
  fired.resize(std::max(fired.size(), inputs.neurons.size()));
  std::size_t count = kernel_->evaluate(step, inputs, fired);
  if (!lanes.outputs.empty() && !layer_->population.model->traits().competes) {
    count = distort(inputs, {fired.data(), count});
  }
  if (layer_->population.graded) {
    check_peak({fired.data(), count}, step);
  }

  std::vector<Spike>& spikes = workspace_->spikes;
  spikes.resize(std::max(spikes.size(), count));
  for (std::size_t i = 0; i < count; ++i) {
    spikes[i] = {neurons_.at(fired[i].neuron), fired[i].value};
  }
  workspace_->readings.clear();
  if (!probes_.empty()) {
    probes_.read(step, *kernel_, inputs.neurons, {fired.data(), count}, workspace_->readings);
  }
  return {inputs.neurons.size(),
          {spikes.data(), count},
          workspace_->readings,
          reaches_all_ ? kernel_->plastic_work() : PlasticWork{}};
}

}  // namespace spikeloom
