#include "workloads/samples/spike_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "importers/doryta/doryta_spikes.hpp"

namespace spikeloom {
namespace {

struct Delivery {
  Step step;
  std::int64_t neuron;

  auto operator<=>(const Delivery&) const = default;
};

struct Layer {
  Range neurons;
  Shape shape;
  std::int64_t peak = 0;  ///< The most deliveries to one of its neurons in one step.
  PopulationId stimulus;
};

class Schedule {
 public:
  Schedule(const Network& network, const Timeline& timeline) : timeline_(timeline) {
    for (const Population& population : network.populations()) {
      const std::int64_t first = layers_.empty() ? 0 : layers_.back().neurons.end;
      layers_.push_back({{first, first + population.shape.size()}, population.shape});
    }
  }

  /// Keeps the spikes before step `end`.
  void load(const std::vector<doryta::InputSpike>& spikes, Step end, const std::string& file) {
    for (const auto& [neuron, time] : spikes) {
      if (neuron >= layers_.back().neurons.end) {
        throw InputError({file},
                         fmt::format("a spike is for neuron {}, but the model's last is {}", neuron,
                                     layers_.back().neurons.end - 1),
                         "Use the spike file that was made for this model.");
      }
      if (const Step step = timeline_.step_at(time); step < end) {
        deliveries_.push_back({step, neuron});
      }
    }
    std::ranges::sort(deliveries_);
  }

  void add_stimuli(Network& network) {
    std::int64_t repeats = 0;
    for (std::size_t i = 0; i < deliveries_.size(); ++i) {
      repeats = i > 0 && deliveries_[i] == deliveries_[i - 1] ? repeats + 1 : 1;
      Layer& layer = layers_[layer_of(deliveries_[i].neuron)];
      layer.peak = std::max(layer.peak, repeats);
    }
    for (std::size_t i = 0; i < layers_.size(); ++i) {
      if (layers_[i].peak > 0) {
        layers_[i].stimulus = add_stimulus(network, PopulationId(i), layers_[i].peak);
      }
    }
  }

  Sample sample(std::uint64_t index) const {
    Sample sample{.end = timeline_.end_of(index)};
    const Step first = index == 0 ? 0 : timeline_.end_of(index - 1);
    for (auto delivery = std::ranges::lower_bound(deliveries_, first, {}, &Delivery::step);
         delivery != deliveries_.end() && delivery->step < sample.end; ++delivery) {
      const Layer& layer = layers_[layer_of(delivery->neuron)];
      if (sample.stimuli.empty() || sample.stimuli.back().step != delivery->step ||
          sample.stimuli.back().population != layer.stimulus) {
        sample.stimuli.push_back({layer.stimulus, delivery->step});
      }
      sample.stimuli.back().spikes.push_back(
          {layer.shape.coord(delivery->neuron - layer.neurons.begin)});
    }
    return sample;
  }

 private:
  std::size_t layer_of(std::int64_t neuron) const {
    const auto end_of = [](const Layer& layer) { return layer.neurons.end; };
    return std::ranges::upper_bound(layers_, neuron, {}, end_of) - layers_.begin();
  }

  Timeline timeline_;
  std::vector<Layer> layers_;
  std::vector<Delivery> deliveries_;
};

std::uint64_t samples_to_last_spike(const std::vector<doryta::InputSpike>& spikes,
                                    const Timeline& timeline, const std::string& file) {
  double last = 0;
  for (const doryta::InputSpike& spike : spikes) {
    last = std::max<double>(last, spike.time);
  }
  if (last / timeline.sample_time >= most_samples) {
    throw InputError({file},
                     fmt::format("the last spike is at time {}, too many samples away", last),
                     "Set workload.samples, or raise workload.sample_time.");
  }
  const auto index = static_cast<std::uint64_t>(last / timeline.sample_time);
  return index + (timeline.step_at(last) < timeline.end_of(index) ? 1 : 2);
}

}  // namespace

SampleSource make_spike_source(std::string_view bytes, const InputSettings& input,
                               const Timeline& timeline, Network& network) {
  const std::string& file = input.input.path;
  const std::vector<doryta::InputSpike> spikes = doryta::read_spike_file(bytes, file);
  const std::uint64_t count =
      input.samples ? *input.samples : samples_to_last_spike(spikes, timeline, file);
  auto schedule = std::make_shared<Schedule>(network, timeline);
  schedule->load(spikes, timeline.end_of(count - 1), file);
  schedule->add_stimuli(network);
  return {.count = count, .noun = "sample", .sample = [schedule](std::uint64_t index) {
            return schedule->sample(index);
          }};
}

}  // namespace spikeloom
