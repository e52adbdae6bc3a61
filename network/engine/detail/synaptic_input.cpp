#include "network/engine/detail/synaptic_input.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "network/engine/detail/learning_input.hpp"

namespace spikeloom {
namespace {

class PlasticInput final : public SynapticInput {
 public:
  PlasticInput(std::size_t input, Box sources) : input_(input), sources_(sources) {}

  IntegrationWork receive(Step due, std::span<const Spike> spikes, PendingInput& pending) override {
    const auto is_source = [this](const Spike& spike) { return sources_.contains(spike.at); };
    if (std::ranges::none_of(spikes, is_source)) {
      return {};
    }
    std::vector<PlasticEvent>& events = pending[due].events;
    const std::size_t before = events.size();
    events.reserve(64);
    for (const Spike& spike : spikes) {
      if (is_source(spike)) {
        events.push_back({input_, spike});
      }
    }
    return {.events = events.size() - before};
  }

  IntegrationWork work_for(std::span<const Spike> spikes) const override {
    return {.events = spikes.size()};
  }

 private:
  std::size_t input_;
  Box sources_;
};

/// Its spikes name their targets. All are for one step, since no slice sends those of the next
/// before every slice has scored.
class CounterInput final : public SynapticInput {
 public:
  IntegrationWork receive(Step /*due*/, std::span<const Spike> spikes,
                          PendingInput& /*pending*/) override {
    if (std::exchange(is_drained_, false)) {
      targets_.clear();
    }
    for (const Spike& spike : spikes) {
      targets_.push_back(spike.at.channel);
    }
    return work_for(spikes);
  }

  IntegrationWork work_for(std::span<const Spike> spikes) const override {
    return {spikes.size(), spikes.size(), spikes.size()};
  }

  void drain(Step /*step*/, NeuronInputs& inputs) override {
    if (!std::exchange(is_drained_, true)) {
      inputs.increments = targets_;
    }
  }

 private:
  std::vector<std::uint32_t> targets_;
  bool is_drained_ = false;
};

LaidOutInput make_pushed_input(const Layer& layer, std::size_t input, const NeuronSet& targets,
                               Workspace& workspace) {
  const Connectivity& connectivity = *layer.inputs[input].connectivity;
  std::optional<SliceSynapses> synapses = connectivity.lay_out_but_weights(targets);
  const Range channels = targets.bounds().channels;
  const std::tuple key{&connectivity, &layer.format, channels.begin, channels.end};
  const FixedWeights* own = nullptr;
  const FixedWeights*& weights = synapses ? workspace.weights_by_channels[key] : own;
  if (!synapses || weights == nullptr) {
    synapses = connectivity.lay_out(targets);
    const bool may_be_shared = connectivity.shared_targets() == SharedTargets::same_position;
    weights = &workspace.weights.encode(synapses->weights, layer.format, may_be_shared);
  }
  const std::int64_t run_length = synapses->run_length;
  return {std::make_unique<PushedInput>(std::move(*synapses), *weights, layer.format, workspace),
          run_length};
}

}  // namespace

PushedInput::PushedInput(SliceSynapses synapses, const FixedWeights& weights,
                         const FixedPoint& format, Workspace& workspace)
    : kernel_(std::move(synapses.kernel)),
      weights_(&weights),
      strides_(synapses.strides),
      workspace_(&workspace) {
  constexpr double largest_in_plane = 1023;  // Of 16 bits, with the same margin as short sums.
  constexpr std::size_t places_for_a_spike = 48;
  if (const std::optional<Stencil> stencil = kernel_->stencil();
      stencil && !format.is_wide() && format.source_peak() <= largest_in_plane) {
    dense_from_ = stencil->plane_size() / places_for_a_spike + 1;
  }
}

IntegrationWork PushedInput::receive(Step due, std::span<const Spike> spikes,
                                     PendingInput& pending) {
  // In a plane, other values could cancel, and hide that they have reached a target.
  const auto is_positive = [](const Spike& spike) { return spike.value > 0; };
  if (spikes.size() >= dense_from_ && std::ranges::all_of(spikes, is_positive)) {
    return receive_densely(due, spikes, pending);
  }
  constexpr std::size_t batch = 256;  // Keeps the weight blocks in the host's first-level cache.
  IntegrationWork work;
  for (std::size_t first = 0; first < spikes.size(); first += batch) {
    work += work_for(spikes.subspan(first, std::min(batch, spikes.size() - first)));
    if (const std::span<const WeightBlock> blocks = workspace_->patches.all(); !blocks.empty()) {
      pending[due].sums->add(*weights_, blocks, strides_);
    }
  }
  return work;
}

IntegrationWork PushedInput::receive_densely(Step due, std::span<const Spike> spikes,
                                             PendingInput& pending) {
  const Stencil stencil = kernel_->stencil().value_or(Stencil{});
  std::vector<std::int16_t>& plane = workspace_->plane;
  plane.resize(stencil.plane_size());
  std::memset(plane.data(), 0, plane.size() * sizeof(std::int16_t));
  const IntegrationWork work = kernel_->paint(spikes, plane);
  if (work.events > 0) {
    pending[due].sums->add_stencil(*weights_, stencil, plane);
  }
  return work;
}

IntegrationWork PushedInput::work_for(std::span<const Spike> spikes) const {
  workspace_->patches.clear();
  return kernel_->spread(spikes, workspace_->patches);
}

LaidOutInput make_synaptic_input(const Layer& layer, std::size_t input, const NeuronSet& targets,
                                 Workspace& workspace) {
  const Connectivity& connectivity = *layer.inputs[input].connectivity;
  if (connectivity.form() == InputForm::pushed) {
    return make_pushed_input(layer, input, targets, workspace);
  }
  if (connectivity.form() == InputForm::learning) {
    const bool is_dense = connectivity.shared_targets() == SharedTargets::all;
    return {std::make_unique<LearningInput>(layer, layer.inputs[input], targets),
            is_dense ? targets.size() : 1};
  }
  if (connectivity.form() == InputForm::reward) {
    return {std::make_unique<RewardInput>()};
  }
  SliceSynapses synapses = connectivity.lay_out(targets);
  const std::int64_t run_length = synapses.run_length;
  if (connectivity.form() == InputForm::pulled) {
    return {make_pulled_input(connectivity, targets, std::move(synapses), workspace), run_length};
  }
  if (connectivity.form() == InputForm::plastic) {
    return {std::make_unique<PlasticInput>(input, synapses.plastic_sources.value_or(Box{})),
            run_length};
  }
  return {std::make_unique<CounterInput>(), run_length};
}

}  // namespace spikeloom
