#include "network/engine/hardware_free.hpp"

#include <algorithm>
#include <array>
#include <deque>

#include "network/engine/detail/divided_layer.hpp"

namespace spikeloom {
namespace {

class HardwareFreeRun {
 public:
  HardwareFreeRun(const Network& network, Driver& driver, Recorder& recorder, std::uint64_t seed,
                  const Threads& threads)
      : network_(network),
        driver_(driver),
        recorder_(recorder),
        workers_(threads),
        layer_of_(network.populations().size()),
        projections_from_(network.populations().size()) {
    workspace_.seed = seed;
    for (const PopulationId id : network.evaluation_order()) {
      if (network[id].is_stimulus()) {
        continue;
      }
      layer_of_[id] = &layers_.emplace_back(network, id, workspace_, workers_);
      const std::vector<Projection>& inputs = network.inputs_of(id);
      for (std::size_t input = 0; input < inputs.size(); ++input) {
        if (!inputs[input].connectivity->is_addressed()) {
          projections_from_[inputs[input].source].push_back({layer_of_[id], input});
        }
      }
    }
  }

  /// Returns the step before which it has stopped.
  Step run(const Sample& sample, const std::function<bool()>& goes_on = {}) {
    auto stimulus = sample.stimuli.begin();
    while (true) {
      Step step = stimulus == sample.stimuli.end() ? never : stimulus->step;
      for (const DividedLayer& layer : layers_) {
        step = std::min(step, layer.next_active(next_step_));
      }
      if (step >= sample.end) {
        break;
      }
      for (; stimulus != sample.stimuli.end() && stimulus->step == step; ++stimulus) {
        stimulate(*stimulus);
      }
      for (DividedLayer& layer : layers_) {
        if (layer.next_active(step) == step) {
          evaluate(layer, step);
        }
      }
      next_step_ = step + 1;
      recorder_.steps_finished(next_step_);
      if (goes_on && !goes_on()) {
        return next_step_;
      }
    }
    return next_step_ = sample.end;
  }

  void run_samples(std::uint64_t most) {
    for (std::uint64_t index = 0; index < std::min(driver_.sample_count(), most); ++index) {
      run(driver_.sample(index));
      recorder_.sample_finished();
    }
    for (const DividedLayer& layer : layers_) {
      layer.finish(recorder_);
    }
  }

 private:
  struct InputProjection {
    DividedLayer* layer;
    std::size_t input;
  };

  void stimulate(const Stimulus& stimulus) {
    const auto& [population, step, spikes] = stimulus;
    if (network_[population].is_stimulus()) {
      recorder_.stimulated(population, step, spikes);
      deliver(population, step, std::array{std::span(spikes)});
    } else {
      layer_of_[population]->whole().hold(step, spikes);
    }
  }

  void evaluate(DividedLayer& layer, Step step) {
    const PopulationId id = layer.id();
    if (const Projection* addressed = network_.addressed_projection(id)) {
      deliver_addressed(*addressed->connectivity, layer.whole(), step);
    }
    const DividedLayer::Parts parts = layer.evaluate(step, recorder_);
    if (network_[id].model->traits().selects_globally) {
      recorder_.selected(id, step, workspace_.selection);
    }
    deliver(id, step, parts);
    if (network_[id].readout == Readout::output) {
      for (const std::span<const Spike> spikes : parts) {
        driver_.observe(id, step, spikes);
      }
    }
  }

  void deliver(PopulationId source, Step step, DividedLayer::Parts spikes) {
    for (const auto& [layer, input] : projections_from_[source]) {
      recorder_.integrated(layer->id(), layer->integrate(input, step, spikes));
    }
  }

  /// One sender at a time, so that its spikes stay in the host's cache.
  void deliver_addressed(const Connectivity& connectivity, Slice& slice, Step step) {
    for (const std::uint32_t sender : slice.take_senders(step)) {
      targets_.clear();
      connectivity.append_targets({&sender, 1}, targets_);
      addressed_.resize(targets_.size());
      for (std::size_t i = 0; i < targets_.size(); ++i) {
        addressed_[i].at.channel = targets_[i];
      }
      recorder_.integrated(slice.layer().id, slice.integrate(0, step - 1, addressed_));
    }
  }

  const Network& network_;
  Driver& driver_;
  Recorder& recorder_;
  Workspace workspace_;
  Workers workers_;
  std::deque<DividedLayer> layers_;  ///< In the order of evaluation.
  IndexedVector<PopulationId, DividedLayer*> layer_of_;
  IndexedVector<PopulationId, std::vector<InputProjection>> projections_from_;
  std::vector<std::uint32_t> targets_;
  std::vector<Spike> addressed_;
  Step next_step_ = 0;
};

}  // namespace

void run_hardware_free(const Network& network, Driver& driver, Recorder& recorder,
                       std::uint64_t most, std::uint64_t seed) {
  HardwareFreeRun(network, driver, recorder, seed, {}).run_samples(most);
}

void run_hardware_free_on(const Threads& threads, const Network& network, Driver& driver,
                          Recorder& recorder, std::uint64_t seed) {
  HardwareFreeRun(network, driver, recorder, seed, threads).run_samples(~std::uint64_t{0});
}

std::vector<Step> run_hardware_free_while(const std::function<bool()>& goes_on,
                                          const Network& network, Driver& driver,
                                          Recorder& recorder, std::uint64_t seed) {
  HardwareFreeRun run(network, driver, recorder, seed, {});
  std::vector<Step> ends;
  while (ends.size() < driver.sample_count() && (ends.empty() || goes_on())) {
    ends.push_back(run.run(driver.sample(ends.size()), ends.empty() ? goes_on : nullptr));
    recorder.sample_finished();
  }
  return ends;
}

}  // namespace spikeloom
