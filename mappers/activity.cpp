#include "mappers/activity.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

#include "base/arithmetic.hpp"
#include "mappers/detail/effort.hpp"
#include "network/engine/hardware_free.hpp"
#include "network/neurons/k_winners.hpp"

namespace spikeloom {
namespace {

double operations_in_a_step(const Network& network, const NetworkActivity& activity) {
  double operations = 0;
  for (const PopulationId id : network.populations().ids()) {
    const auto neurons = static_cast<double>(network[id].shape.size());
    operations += neurons * effort::neuron;
    for (const Projection& input : network.inputs_of(id)) {
      operations += activity[input.source].rate * neurons * effort::synapse *
                    static_cast<double>(input.connectivity->largest_fan_in());
    }
  }
  return operations;
}

/// Counts what each layer does, in the first sample and in the rest.
class ActivityMeter {
 public:
  ActivityMeter(const Network& network, Driver& driver)
      : network_(network), recorder_(network, driver, observers()) {
    for (const Population& population : network.populations()) {
      // Any core is as likely to hold the winners of a global selection.
      const bool are_alike =
          !population.is_stimulus() && population.model->traits().selects_globally;
      const std::vector<float> zeros(are_alike ? 0 : population.shape.size());
      tallies_.add({zeros, zeros});
    }
    begin_sample();
  }

  Recorder& recorder() { return recorder_; }
  std::uint64_t samples() const { return samples_; }

  double operations() const {
    double total = 0;
    for (const PopulationId id : tallies_.ids()) {
      const Activity& counted = recorder_.activity()[id];
      const bool is_listed = std::ranges::any_of(network_.inputs_of(id), [](const auto& input) {
        return input.connectivity->shared_targets() == SharedTargets::none;
      });
      total += static_cast<double>(counted.synaptic_ops) *
                   (is_listed ? effort::listed_synapse : effort::synapse) +
               static_cast<double>(counted.neuron_updates) * effort::update +
               static_cast<double>(counted.spikes) * effort::spike +
               static_cast<double>(tallies_[id].steps.size()) * effort::step;
    }
    return total;
  }

  NetworkActivity conclude(const std::vector<Step>& ends, std::uint64_t all_samples) const {
    const double first = weight_of_first_sample(ends.size(), all_samples);
    const double later = ratio(1 - first, ends.size() - 1);
    NetworkActivity activity;
    for (const PopulationId id : tallies_.ids()) {
      const auto mean = [&](std::uint64_t Activity::* count) {
        const std::uint64_t in_first = after_first_[id].*count;
        return first * static_cast<double>(in_first) +
               later * static_cast<double>(recorder_.activity()[id].*count - in_first);
      };
      const Tally& tally = tallies_[id];
      LayerActivity layer{.rate = ratio(mean(&Activity::spikes), network_[id].shape.size()),
                          .steps = std::max(ratio(tally.steps.size(), ends.size()), 1.0),
                          .phase = mean_phase(tally.steps, ends),
                          .synaptic_ops = mean(&Activity::synaptic_ops),
                          .updates = mean(&Activity::neuron_updates)};
      constexpr double least_rate = 1e-4;
      layer.rate = std::max(layer.rate, least_rate);
      for (std::size_t neuron = 0; neuron < tally.first.size(); ++neuron) {
        const double own = first * tally.first[neuron] + later * tally.later[neuron];
        layer.rates.push_back(static_cast<float>(std::lerp(own, layer.rate, LayerActivity::doubt)));
      }
      for (std::size_t sample = 0; sample < ends.size(); ++sample) {
        layer.samples.push_back({tally.by_sample[sample], sample == 0 ? first : later});
      }
      activity.add(std::move(layer));
    }
    return activity;
  }

 private:
  struct Tally {
    // Each neuron's spikes.
    std::vector<float> first;
    std::vector<float> later;
    std::vector<Step> steps{};                                     ///< In which any has fired.
    std::vector<std::shared_ptr<std::vector<float>>> by_sample{};  ///< As in `SampleActivity`.
  };

  void begin_sample() {
    constexpr std::int64_t most_positions = 1 << 14;
    for (const PopulationId id : tallies_.ids()) {
      const std::int64_t positions = network_[id].shape.positions();
      tallies_[id].by_sample.push_back(
          std::make_shared<std::vector<float>>(positions <= most_positions ? positions : 1));
    }
  }

  void count(PopulationId id, Step step, std::span<const Spike> spikes) {
    const Shape& shape = network_[id].shape;
    Tally& tally = tallies_[id];
    tally.steps.push_back(step);
    std::vector<float>& by_neuron = samples_ == 0 ? tally.first : tally.later;
    std::vector<float>& by_position = *tally.by_sample.back();
    for (const Spike& spike : spikes) {
      ++by_position[by_position.size() > 1 ? spike.at.row * shape.columns + spike.at.column : 0];
      if (!by_neuron.empty()) {
        ++by_neuron[shape.number(spike.at)];
      }
    }
  }

  static double mean_phase(const std::vector<Step>& steps, const std::vector<Step>& ends) {
    Step total = 0;
    for (const Step step : steps) {
      const auto own_end = std::ranges::upper_bound(ends, step);
      total += step - (own_end == ends.begin() ? 0 : *std::prev(own_end));
    }
    return ratio(total, steps.size());
  }

  Observers observers() {
    const auto note_spikes = std::bind_front(&ActivityMeter::count, this);
    const auto note_sample = [this](std::uint64_t /*done*/, std::uint64_t /*total*/) {
      if (samples_++ == 0) {
        after_first_ = recorder_.activity();
      }
      begin_sample();
    };
    return {.on_spikes = note_spikes, .on_stimulus = note_spikes, .on_sample = note_sample};
  }

  const Network& network_;
  IndexedVector<PopulationId, Tally> tallies_;
  IndexedVector<PopulationId, Activity> after_first_;
  std::uint64_t samples_ = 0;
  Recorder recorder_;
};

}  // namespace

double LayerActivity::spikes_of(Range neurons) const {
  return rates.empty()
             ? rate * static_cast<double>(neurons.size())
             : std::accumulate(rates.begin() + neurons.begin, rates.begin() + neurons.end, 0.0);
}

NetworkActivity estimate_activity(const Network& network) {
  // The shipped networks' layers lie between a twentieth and a half.
  constexpr double usual_rate = 0.2;
  NetworkActivity activity;
  for (const PopulationId id : network.populations().ids()) {
    // A loop runs on by itself, so its stimulus is a small part of its traffic.
    const bool only_starts_a_loop =
        network[id].is_stimulus() &&
        std::ranges::all_of(network.targets_of(id),
                            [&](PopulationId target) { return network.is_recurrent(target); });
    activity.add({.rate = network[id].expected_rate.value_or(only_starts_a_loop ? usual_rate / 100
                                                                                : usual_rate)});
  }
  for (const PopulationId id : network.populations().ids()) {
    if (const KWinners* contest = network[id].contest.get()) {
      activity[id].rate = ratio(contest->places(0), contest->neurons());
    }
    for (const Projection& input : network.inputs_of(id)) {
      if (input.connectivity->is_pulled()) {
        activity[input.source].rate = 1;
      }
    }
  }
  return activity;
}

NetworkActivity measure_activity(const Network& network, Driver& driver, std::uint64_t samples) {
  const double no_limit = std::numeric_limits<double>::infinity();
  return measure_activity_within(no_limit, network, driver, samples, 0).layers;
}

MeasuredActivity measure_activity_within(double most_operations, const Network& network,
                                         Driver& driver, std::uint64_t samples,
                                         std::uint64_t seed) {
  MeasuredActivity estimated{estimate_activity(network)};
  if (std::min(samples, driver.sample_count()) == 0 ||
      operations_in_a_step(network, estimated.layers) > most_operations) {
    return estimated;
  }
  ActivityMeter meter(network, driver);
  const auto goes_on = [&] {
    return meter.samples() < samples && meter.operations() < most_operations;
  };
  const std::vector<Step> ends =
      run_hardware_free_while(goes_on, network, driver, meter.recorder(), seed);
  NetworkActivity layers = meter.conclude(ends, driver.sample_count());
  const auto had_input = [](const LayerActivity& layer) { return layer.synaptic_ops > 0; };
  // Silence says nothing of what is to come.
  return std::ranges::any_of(layers, had_input) ? MeasuredActivity{std::move(layers), ends}
                                                : estimated;
}

IndexedVector<PopulationId, std::int64_t> measure_peaks(const Network& network, Driver& driver,
                                                        std::uint64_t seed) {
  IndexedVector<PopulationId, std::int64_t> peaks(network.populations().size());
  const auto widen = [&peaks](PopulationId id, Step /*step*/, std::span<const Spike> spikes) {
    for (const Spike& spike : spikes) {
      peaks[id] = std::max(peaks[id], std::abs(std::int64_t{spike.value}));
    }
  };
  Recorder recorder(network, driver, {.on_spikes = widen, .on_stimulus = widen});
  run_hardware_free(network, driver, recorder, ~std::uint64_t{0}, seed);
  return peaks;
}

}  // namespace spikeloom
