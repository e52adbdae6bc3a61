#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/index.hpp"
#include "network/connectivity/connectivity.hpp"
#include "network/neuron_values.hpp"
#include "network/neurons/neuron_model.hpp"

namespace spikeloom {

class KWinners;

/// How the workload's driver learns of a population's spikes.
enum class Readout : std::uint8_t {
  none,
  probe,   ///< It watches from outside the chip, at no cost.
  output,  ///< They travel to the host as traffic.
};

/// Graded spikes have 24 bits, as Lava's do.
inline constexpr std::int64_t graded_peak = (1 << 23) - 1;

/// Records some of a population's neurons from outside the chip, at no cost.
struct Probe {
  /// Spikes are variable 0, and `NeuronTraits::state_names` follow.
  static constexpr std::size_t spikes = 0;
  /// The changes of the weights onto its neurons that follow a learning rule.
  static constexpr std::size_t weights = ~std::size_t{0};

  std::size_t variable = spikes;
  std::vector<Range> neurons;  ///< Ascending runs of their numbers.
  Range steps{0, never};

  bool watches(std::int64_t neuron) const;
};

struct Population {
  std::string name;
  Shape shape;
  /// Null for a stimulus, whose spikes come from the host.
  std::shared_ptr<const NeuronModel> model;
  /// What is missing takes the model's default.
  std::map<std::string, NeuronValues> parameters;
  Readout readout = Readout::none;
  /// Whether a spike may have a value other than 1. A graded model sets it.
  bool graded = false;
  /// The largest sum of magnitudes that one neuron sends in one step. For a graded model, 1 stands
  /// for `graded_peak`.
  std::int64_t peak = 1;
  /// A step in which event-driven neurons are evaluated even without input, so that biases fire.
  Step wake_step = never;
  /// Given if it only sums part of another population's input, for a core that cannot take it all.
  /// Its spikes are then no part of the network's answer.
  std::optional<PopulationId> partial_sum_of;
  /// At each multiple of this step, its neurons start afresh, and input from before is forgotten.
  Step reset_period = never;
  std::vector<Probe> probes;
  /// Whether the driver gets its state when the run is over.
  bool saves_state = false;
  /// Given for k-winners-take-all counters. `Network::add` makes their model and their projection.
  std::shared_ptr<const KWinners> contest;
  /// The spikes of a neuron in a sample, on average, if that is known without a run.
  std::optional<double> expected_rate{};
  /// Parameters that take their next values at each reset. `parameters` has one set of them too.
  std::map<std::string, std::shared_ptr<const std::vector<NeuronValues>>> sample_parameters{};
  /// Whether each reset is a `wake_step` too.
  bool wakes_after_reset = false;
  /// What to tell a user whose graded spikes pass the `peak`, if its workload knows.
  std::string overflow_remedy{};

  bool is_stimulus() const { return model == nullptr; }
  /// The first step in which its neurons run without input.
  Step first_restless_step() const {
    return is_stimulus() || model->traits().event_driven ? wake_step : 0;
  }
};

struct Projection {
  PopulationId source;
  PopulationId target;
  std::shared_ptr<const Connectivity> connectivity;
  /// A spike of step t is part of its targets' input in step t + delay.
  Step delay = 1;
};

/// Populations and the projections between them. It knows nothing of hardware.
class Network {
 public:
  // These throw std::invalid_argument for anything inconsistent.
  PopulationId add(Population population);
  void connect(Projection projection);
  /// Parameters that the new model also has keep their values, unless `parameters` gives others.
  void set_model(PopulationId id, std::shared_ptr<const NeuronModel> model,
                 std::map<std::string, NeuronValues> parameters = {});

  void set_readout(PopulationId id, Readout readout) { populations_[id].readout = readout; }
  void add_probe(PopulationId id, Probe probe) {
    populations_[id].probes.push_back(std::move(probe));
  }

  const IndexedVector<PopulationId, Population>& populations() const { return populations_; }
  const Population& operator[](PopulationId id) const { return populations_[id]; }
  const std::vector<Projection>& inputs_of(PopulationId id) const { return inputs_[id]; }
  /// The populations that `id` projects to, once for each projection.
  const std::vector<PopulationId>& targets_of(PopulationId id) const { return targets_[id]; }

  /// The k-winners-take-all rules of its first population, if any.
  const KWinners* contest() const {
    return populations_.empty() ? nullptr : populations_[PopulationId(0)].contest.get();
  }

  /// The rule-addressed projection from a population to itself, or null.
  const Projection* addressed_projection(PopulationId id) const;
  /// Whether a population's spikes can come back to it.
  bool is_recurrent(PopulationId id) const;
  /// All populations, each after those that feed it without delay.
  std::vector<PopulationId> evaluation_order() const;

 private:
  /// The populations upstream of `id`, over projections with at most this delay.
  std::vector<bool> upstream_of(PopulationId id, Step longest_delay) const;

  IndexedVector<PopulationId, Population> populations_;
  IndexedVector<PopulationId, std::vector<Projection>> inputs_;
  IndexedVector<PopulationId, std::vector<PopulationId>> targets_;
};

}  // namespace spikeloom
