#include "network/engine/detail/synaptic_input.hpp"

#include <algorithm>
#include <utility>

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
    targets_.resize(targets_.size() + spikes.size());
    std::ranges::transform(spikes, targets_.end() - std::ssize(spikes),
                           [](const Spike& spike) { return spike.at.channel; });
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

}  // namespace

IntegrationWork PushedInput::receive(Step due, std::span<const Spike> spikes,
                                     PendingInput& pending) {
  constexpr std::size_t batch = 256;  // Keeps the weight blocks in the host's first-level cache.
  IntegrationWork work;
  for (std::size_t first = 0; first < spikes.size(); first += batch) {
    work += work_for(spikes.subspan(first, std::min(batch, spikes.size() - first)));
    if (!scratch_->all().empty()) {
      pending[due].sums->add(*weights_, scratch_->all(), strides_);
    }
  }
  return work;
}

IntegrationWork PushedInput::work_for(std::span<const Spike> spikes) const {
  scratch_->clear();
  return kernel_->spread(spikes, *scratch_);
}

std::unique_ptr<SynapticInput> make_synaptic_input(const Layer& layer, std::size_t input,
                                                   const NeuronSet& targets, SliceSynapses synapses,
                                                   Workspace& workspace) {
  const Connectivity& connectivity = *layer.inputs[input].connectivity;
  switch (connectivity.form()) {
    case InputForm::pulled:
      return make_pulled_input(connectivity, targets, std::move(synapses), workspace);
    case InputForm::plastic:
      return std::make_unique<PlasticInput>(input, synapses.plastic_sources.value_or(Box{}));
    case InputForm::counter:
      return std::make_unique<CounterInput>();
    case InputForm::pushed:
      break;
  }
  const bool is_shared = connectivity.shared_targets() == SharedTargets::same_position;
  const FixedWeights& weights = workspace.weights.encode(synapses.weights, layer.format, is_shared);
  return std::make_unique<PushedInput>(std::move(synapses), weights, workspace.patches);
}

}  // namespace spikeloom
