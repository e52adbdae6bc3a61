#include "network/engine/slice.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "base/error.hpp"
#include "network/engine/detail/lane_faults.hpp"
#include "network/engine/detail/learner.hpp"
#include "network/engine/detail/synaptic_input.hpp"

namespace spikeloom {
namespace {

void check_within_peak(const Population& population, const NeuronSet& neurons, Step step,
                       std::span<const Firing> fired) {
  for (const Firing& firing : fired) {
    if (std::abs(firing.value) > population.peak) {
      throw InputError(
          {},
          fmt::format("in step {}, neuron {} of '{}' sends a value that is no number or beyond {}",
                      step, neurons.number(firing.neuron), population.name, population.peak),
          population.overflow_remedy.empty()
              ? "Scale the layer's activations down, or make its quantisation coarser."
              : population.overflow_remedy);
    }
  }
}

}  // namespace

Slice::Slice(const Layer& layer, NeuronSet neurons, Workspace& workspace)
    : neurons_(std::move(neurons)),
      layer_(&layer),
      workspace_(&workspace),
      pending_(layer.format, neurons_.size(), workspace),
      wake_step_(layer.population.wake_step),
      next_reset_(layer.population.reset_period),
      is_event_driven_(layer.population.model->traits().event_driven),
      has_sums_(layer.population.model->traits().counter_bits == 0),
      probes_(layer.id, layer.population, neurons_) {
  if (has_sums_ && neurons_.size() > NeuronSet::largest) {
    throw std::length_error("a slice of '" + layer.population.name + "' is too large");
  }
  start_afresh(0);
  std::vector<SynapticInput*> all;
  bool learns = false;
  for (const Projection& projection : layer.inputs) {
    const InputForm form = projection.connectivity->form();
    reaches_all_ |= form == InputForm::pulled || form == InputForm::plastic;
    is_event_driven_ &= form != InputForm::pulled;
    is_addressed_ |= form == InputForm::counter;
    auto [synapses, run_length] = make_synaptic_input(layer, inputs_.size(), neurons_, workspace);
    learns |= form == InputForm::learning;
    all.push_back(synapses.get());
    inputs_.push_back({std::move(synapses), run_length, projection.delay});
  }
  if (learns) {
    learner_ = std::make_unique<Learner>(layer, all);
  }
}

Slice::Slice(Slice&& other) noexcept = default;
Slice& Slice::operator=(Slice&& other) noexcept = default;
Slice::~Slice() = default;

void Slice::start_afresh(Step step) {
  const Population& population = layer_->population;
  const Step sample = step / population.reset_period;
  LocalParameters parameters;
  for (const auto& [name, values] : population.parameters) {
    const auto each = population.sample_parameters.find(name);
    const bool varies = each != population.sample_parameters.end();
    parameters.emplace(name, (varies ? each->second->at(sample) : values).localise(neurons_));
  }
  kernel_ = layer_->population.model->make_kernel(parameters, neurons_);
  kernel_->start({workspace_->seed, workspace_->kernel_memory[layer_->id], layer_->on_weight_store,
                  sample * population.reset_period});
  quiet_level_ = kernel_->quiet_level();
  if (learner_) {
    learner_->forget_traces();
  }
}

IntegrationWork Slice::integrate(std::size_t input, Step step, std::span<const Spike> spikes) {
  const Input& from = inputs_[input];
  return outlives_reset(from, step) ? from.synapses->work_for(spikes)
                                    : from.synapses->receive(step + from.delay, spikes, pending_);
}

IntegrationWork Slice::work_for(std::size_t input, std::span<const Spike> spikes) const {
  return inputs_[input].synapses->work_for(spikes);
}

std::int64_t Slice::run_ahead_sums() const {
  Step own_steps = 1;
  for (const Input& input : inputs_) {
    own_steps = std::max(own_steps, input.delay + 1);
  }
  const auto held_steps = static_cast<Step>(pending_.most_steps());
  return std::max<Step>(held_steps - own_steps, 0) * neurons_.size();
}

/// Whether a spike of `step` is due only after the next reset, and so is forgotten.
bool Slice::outlives_reset(const Input& input, Step step) const {
  if (next_reset_ == never) {
    return false;
  }
  const Step period = layer_->population.reset_period;
  return step % period + input.delay >= period;
}

const PushedInput& Slice::pushed(std::size_t input) const {
  return dynamic_cast<const PushedInput&>(*inputs_[input].synapses);
}

void Slice::add(std::size_t input, Step step, std::span<const WeightBlock> weight_blocks) {
  if (const Input& from = inputs_[input]; !outlives_reset(from, step)) {
    const PushedInput& synapses = pushed(input);
    pending_[step + from.delay].sums->add(synapses.weights(), weight_blocks, synapses.strides());
  }
}

std::span<const WeightBlock> Slice::weight_blocks_for(std::size_t input, const Spike& spike) const {
  pushed(input).work_for({&spike, 1});
  return workspace_->patches.all();
}

WeightBlockStrides Slice::strides(std::size_t input) const {
  return pushed(input).strides();
}

const FixedWeights& Slice::weights(std::size_t input) const {
  return pushed(input).weights();
}

void Slice::hold(Step due, std::span<const Spike> spikes) {
  for (const Spike& spike : spikes) {
    held_[due].push_back(spike.at.channel);
  }
}

std::vector<std::uint32_t> Slice::take_senders(Step step) {
  auto due = held_.extract(step);
  std::vector<std::uint32_t> senders = due ? std::move(due.mapped()) : std::vector<std::uint32_t>{};
  std::ranges::sort(senders);
  senders.erase(std::unique(senders.begin(), senders.end()), senders.end());
  return senders;
}

NeuronInputs Slice::drain_sums(Step step, Lanes lanes) {
  PendingInput::OfStep& pending = pending_[step];
  if (pending_.first_step() != step) {
    throw std::logic_error("a slice skipped a step for which it had input");
  }
  if (learner_) {
    learner_->transmit(step, *pending.sums);
  }
  const bool wakes = wake_step_ <= step;
  if (wakes) {
    wake_step_ = layer_->population.wakes_after_reset ? next_reset_ : never;
  }
  const bool may_rest = !is_event_driven_ && !kernel_->restless().empty();
  if (may_rest) {
    pending.sums->reach(kernel_->restless());
  }
  const bool lists_all = !(is_event_driven_ || may_rest) || wakes || reaches_all_;
  // A broken lane may make any listed neuron fire, and a probe reads them all.
  const bool is_watched = !lanes.outputs.empty() || !probes_.empty();
  NeuronInputs inputs = lists_all ? pending.sums->drain_all(*workspace_)
                                  : pending.sums->drain_above(
                                        *workspace_, is_watched ? no_quiet_level : quiet_level_);
  workspace_->events.swap(pending.events);
  inputs.events = workspace_->events;
  pending_.pop();
  return inputs;
}

NeuronInputs Slice::drain(Step step, Lanes lanes) {
  NeuronInputs inputs = has_sums_ ? drain_sums(step, lanes) : NeuronInputs{};
  inputs.lanes = lanes;
  inputs.seed = workspace_->seed;
  for (const Input& input : inputs_) {
    input.synapses->drain(step, inputs);
  }
  return inputs;
}

void Slice::skip(Step step) {
  if (!std::exchange(is_scored_, false)) {
    drain(step, {});
  }
}

bool Slice::can_integrate_apart(std::size_t input) const {
  return layer_->inputs[input].connectivity->form() == InputForm::pushed &&
         inputs_[input].synapses->is_self_contained();
}

bool Slice::can_evaluate_apart() const {
  const auto is_apart = [](const Input& input) { return input.synapses->is_self_contained(); };
  return kernel_->is_self_contained() && std::ranges::all_of(inputs_, is_apart);
}

void Slice::reset_if_due(Step step) {
  if (step >= next_reset_) {
    const Step period = layer_->population.reset_period;
    next_reset_ = (step / period + 1) * period;
    start_afresh(step);
  }
}

void Slice::work_in(Workspace& workspace) {
  workspace_ = &workspace;
  pending_.keep_own_spares();
  for (const Input& input : inputs_) {
    input.synapses->work_in(workspace);
  }
}

void Slice::score(Step step, Lanes lanes) {
  reset_if_due(step);
  neuron_inputs_ = drain(step, lanes);
  scored_ = kernel_->score(step, neuron_inputs_);
  is_scored_ = true;
  lanes_have_acted_ =
      lanes.outputs.empty() || apply_lanes_to_scores(lanes, layer_->population, *kernel_);
}

std::uint64_t Slice::answer(Step step, Lanes lanes, std::span<const std::uint32_t> query) {
  if (!is_scored_) {
    score(step, lanes);
  }
  Reply& reply = workspace_->reply;
  reply.words.clear();
  reply.gathers = false;
  return kernel_->answer(step, query, reply);
}

/// The reduction of a population that is all in this slice.
void Slice::select_alone(Step step, Lanes lanes) {
  const std::unique_ptr<Selector> selector = layer_->population.model->make_selector();
  decision_.clear();
  for (bool is_decided = false; !is_decided;) {
    answer(step, lanes, decision_);
    is_decided = selector->decide(step, workspace_->reply, decision_);
  }
  workspace_->selection = selector->last_selection();
}

std::span<const Firing> Slice::select(Step step) {
  neuron_inputs_.decision = decision_;
  std::vector<Firing>& fired = workspace_->fired;
  fired.resize(std::max({fired.size(), neuron_inputs_.neurons.size(), scored_}));
  const std::size_t count = kernel_->evaluate(step, neuron_inputs_, fired);
  return {fired.data(),
          lanes_have_acted_ ? count : apply_lanes_to_firings(neuron_inputs_, fired, count)};
}

std::span<const Spike> Slice::to_spikes(Step step, std::span<const Firing> fired) {
  if (layer_->population.graded) {
    check_within_peak(layer_->population, neurons_, step, fired);
  }
  std::vector<Spike>& spikes = workspace_->spikes;
  spikes.resize(std::max(spikes.size(), fired.size()));
  neurons_.with_order([fired, first = spikes.data()](const auto& order) {
    std::ranges::transform(fired, first, [&order](Firing firing) {
      return Spike{order.at(firing.neuron), firing.value};
    });
  });
  return {spikes.data(), fired.size()};
}

Evaluation Slice::evaluate(Step step, Lanes lanes) {
  if (!is_scored_) {
    score(step, lanes);
    if (layer_->population.model->traits().selects_globally) {
      select_alone(step, lanes);
    }
  }
  is_scored_ = false;
  const std::span<const Firing> fired = select(step);
  const std::uint64_t updates = neuron_inputs_.neurons.size() + neuron_inputs_.unlisted +
                                kernel_->learn(step, neuron_inputs_, fired);

  const std::span<const Spike> spikes = to_spikes(step, fired);
  if (is_addressed_) {
    hold(step + 1, spikes);
  }
  workspace_->readings.clear();
  if (!probes_.empty()) {
    probes_.read(step, *kernel_, neuron_inputs_.neurons, fired, workspace_->readings);
  }
  Evaluation evaluation{updates, spikes, workspace_->readings,
                        reaches_all_ ? kernel_->plastic_work() : PlasticWork{}};
  if (learner_) {
    learner_->learn(step, fired);
    evaluation.learning = learner_->work();
    evaluation.weight_changes = learner_->changes();
  }
  return evaluation;
}

void Slice::probe_spikes(Evaluation& evaluation, Step step) {
  if (probes_.empty()) {
    return;
  }
  std::vector<Reading>& readings = workspace_->readings;
  readings.resize(std::min(readings.size(), evaluation.readings.size()));
  std::erase_if(readings, [](const Reading& reading) { return reading.variable == Probe::spikes; });
  std::ranges::copy(read_stimulus(layer_->id, layer_->population, step, evaluation.spikes),
                    std::back_inserter(readings));
  evaluation.readings = readings;
}

void Slice::list_learnt_weights(std::vector<LearntWeight>& weights) const {
  if (learner_) {
    learner_->list_weights(weights);
  }
}

std::uint64_t Slice::most_weight_writes() const {
  return learner_ ? learner_->most_writes() : 0;
}

}  // namespace spikeloom
