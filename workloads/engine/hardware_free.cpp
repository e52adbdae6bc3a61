#include "workloads/engine/hardware_free.hpp"

#include <algorithm>

namespace spikeloom {
namespace {

class HardwareFreeRun {
 public:
  HardwareFreeRun(const Network& network, Driver& driver, Recorder& recorder)
      : network_(network),
        driver_(driver),
        recorder_(recorder),
        listeners_(network.populations().size()) {
    for (const PopulationId id : network.evaluation_order()) {
      if (network[id].is_stimulus()) {
        continue;
      }
      const std::vector<Projection>& inputs = network.inputs_of(id);
      for (std::size_t input = 0; input < inputs.size(); ++input) {
        listeners_[inputs[input].source].push_back({layers_.size(), input});
      }
      const NeuronSet everything(network[id].shape, network[id].shape.box());
      layers_.push_back({id, Slice(network, id, everything, FixedPoint(network, id), workspace_)});
    }
  }

  void run(const Sample& sample) {
    auto stimulus = sample.stimuli.begin();
    while (true) {
      Step step = stimulus == sample.stimuli.end() ? never : stimulus->step;
      for (const Layer& layer : layers_) {
        step = std::min(step, layer.slice.next_active(next_step_));
      }
      if (step >= sample.end) {
        break;
      }
      for (; stimulus != sample.stimuli.end() && stimulus->step == step; ++stimulus) {
        deliver(stimulus->population, step, stimulus->spikes);
      }
      evaluate(step);
      next_step_ = step + 1;
    }
    next_step_ = sample.end;
  }

 private:
  struct Layer {
    PopulationId population;
    Slice slice;
  };

  struct Listener {
    std::size_t layer;
    std::size_t input;
  };

  void evaluate(Step step) {
    for (Layer& layer : layers_) {
      if (layer.slice.next_active(step) != step) {
        continue;
      }
      const Evaluation evaluation = layer.slice.evaluate(step);
      recorder_.evaluated(layer.population, step, evaluation);
      deliver(layer.population, step, evaluation.spikes);
      if (network_[layer.population].readout == Readout::output) {
        driver_.observe(layer.population, step, evaluation.spikes);
      }
    }
  }

  void deliver(PopulationId source, Step step, std::span<const Spike> spikes) {
    for (const Listener& listener : listeners_[source]) {
      Layer& layer = layers_[listener.layer];
      recorder_.integrated(layer.population, layer.slice.integrate(listener.input, step, spikes));
    }
  }

  const Network& network_;
  Driver& driver_;
  Recorder& recorder_;
  Workspace workspace_;
  std::vector<Layer> layers_;
  IndexedVector<PopulationId, std::vector<Listener>> listeners_;
  Step next_step_ = 0;
};

}  // namespace

void run_hardware_free(const Network& network, Driver& driver, Recorder& recorder) {
  HardwareFreeRun run(network, driver, recorder);
  for (std::uint64_t index = 0; index < driver.sample_count(); ++index) {
    run.run(driver.sample(index));
    recorder.sample_finished();
  }
}

}  // namespace spikeloom
