#pragma once

#include <map>
#include <span>
#include <vector>
#include "workloads/workload.hpp"

namespace spikeloom {

/// Which of a run's spikes to keep. The defaults suit a report.
struct SpikeWindow {
  Range steps{0, never};
  std::optional<PopulationId> layer{};  ///< All if unset.
  Range neurons{0, never};
  std::size_t most_spikes = 80'000;
  std::int64_t most_neurons = 2000;  ///< Of each layer.
  Step board_steps = 600;
  /// Whether some steps are drawn by lot once the first have filled it.
  bool draws_later_steps = true;
};

/// Watches a run, and keeps as much of its spikes as a page can show: evenly spaced neurons, in the
/// first steps and in some of all steps. What it keeps does not depend on the order in which they
/// come.
class SpikeSample {
 public:
  explicit SpikeSample(const Workload& workload) : SpikeSample(workload, {}) {}
  SpikeSample(const Workload& workload, const SpikeWindow& window);

  void operator()(PopulationId population, Step step, std::span<const Spike> spikes);
  void operator()(PopulationId population, Step step, const Selection& selection);

  /// The step after the first ones, which it has whole.
  Step end() const { return end_; }
  /// Forgets the first steps from this one on, and keeps no more of them.
  void stop_at(Step step);

  Value describe_raster() const;
  /// For Life, the middle of the board in each generation. Otherwise null.
  Value describe_board() const;
  /// For a population that selects globally, its histogram and threshold in the first steps.
  Value describe_selections() const;

 private:
  struct Kept {
    std::uint32_t layer;
    std::int64_t neuron;

    auto operator<=>(const Kept&) const = default;
  };

  /// The spikes of some steps.
  struct Steps {
    std::map<Step, std::vector<Kept>> by_step;
    std::size_t spikes = 0;

    bool is_too_large(std::size_t most_spikes) const;
  };

  /// Whether a step is among the one in 2^`thinning_` that are drawn from the whole run.
  bool is_drawn(Step step) const;
  void keep(PopulationId population, Step step, std::span<const Spike> spikes, Steps& steps) const;
  void thin_out();
  void draw_board(Step step, std::span<const Spike> spikes);

  const Network& network_;
  SpikeWindow window_;
  std::vector<std::int64_t> strides_;
  /// Of growth-transform neurons, only values up to this are spikes.
  std::int64_t largest_spike_ = std::numeric_limits<std::int32_t>::max();
  Steps first_;
  Step end_;
  Step last_step_ = 0;
  Steps drawn_;
  int thinning_ = 0;

  std::optional<PopulationId> board_;
  Box board_part_;
  std::map<Step, std::vector<std::uint8_t>> frames_;
  std::map<Step, Selection> selections_;
};

}  // namespace spikeloom
