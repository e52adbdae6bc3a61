#include "network/engine/hardware_free.hpp"

#include <algorithm>
#include <deque>
#include "network/engine/contest.hpp"

namespace spikeloom {
namespace {

class HardwareFreeRun {
 public:
  HardwareFreeRun(const Network& network, Driver& driver, Recorder& recorder, std::uint64_t seed)
      : network_(network),
        driver_(driver),
        recorder_(recorder),
        projections_(network.populations().size()) {
    workspace_.seed = seed;
    for (const PopulationId id : network.evaluation_order()) {
      if (network[id].is_stimulus()) {
        continue;
      }
      const std::vector<Projection>& inputs = network.inputs_of(id);
      for (std::size_t input = 0; input < inputs.size(); ++input) {
        projections_[inputs[input].source].push_back({slices_.size(), input});
      }
      const NeuronSet everything(network[id].shape, network[id].shape.box());
      slices_.push_back({id, Slice(layers_.emplace_back(network, id), everything, workspace_)});
    }
  }

  void run(const Sample& sample) {
    auto stimulus = sample.stimuli.begin();
    while (true) {
      Step step = stimulus == sample.stimuli.end() ? never : stimulus->step;
      for (const LocalSlice& local_slice : slices_) {
        step = std::min(step, local_slice.slice.next_active(next_step_));
      }
      if (step >= sample.end) {
        break;
      }
      for (; stimulus != sample.stimuli.end() && stimulus->step == step; ++stimulus) {
        recorder_.stimulated(stimulus->population, step, stimulus->spikes);
        deliver(stimulus->population, step, stimulus->spikes);
      }
      evaluate(step);
      next_step_ = step + 1;
    }
    next_step_ = sample.end;
  }

  void finish() {
    for (const LocalSlice& local_slice : slices_) {
      recorder_.run_finished(local_slice.population, local_slice.slice);
    }
  }

 private:
  struct LocalSlice {
    PopulationId population;
    Slice slice;
  };

  struct InputProjection {
    std::size_t resident;
    std::size_t input;
  };

  void evaluate(Step step) {
    for (LocalSlice& local_slice : slices_) {
      if (local_slice.slice.next_active(step) != step) {
        continue;
      }
      const Evaluation evaluation = local_slice.slice.evaluate(step);
      recorder_.evaluated(local_slice.population, step, evaluation);
      deliver(local_slice.population, step, evaluation.spikes);
      if (network_[local_slice.population].readout == Readout::output) {
        driver_.observe(local_slice.population, step, evaluation.spikes);
      }
    }
  }

  void deliver(PopulationId source, Step step, std::span<const Spike> spikes) {
    for (const InputProjection& incoming : projections_[source]) {
      LocalSlice& local_slice = slices_[incoming.resident];
      recorder_.integrated(local_slice.population,
                           local_slice.slice.integrate(incoming.input, step, spikes));
    }
  }

  const Network& network_;
  Driver& driver_;
  Recorder& recorder_;
  Workspace workspace_;
  std::deque<Layer> layers_;
  std::vector<LocalSlice> slices_;
  IndexedVector<PopulationId, std::vector<InputProjection>> projections_;
  Step next_step_ = 0;
};

}  // namespace

void run_hardware_free(const Network& network, Driver& driver, Recorder& recorder,
                       std::uint64_t most, std::uint64_t seed) {
  if (network.contest() != nullptr) {
    run_contest(*network.contest(), driver, recorder, std::min(driver.sample_count(), most), seed);
    return;
  }
  HardwareFreeRun run(network, driver, recorder, seed);
  for (std::uint64_t index = 0; index < std::min(driver.sample_count(), most); ++index) {
    run.run(driver.sample(index));
    recorder.sample_finished();
  }
  run.finish();
}

}  // namespace spikeloom
