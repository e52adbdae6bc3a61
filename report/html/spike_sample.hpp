#pragma once

#include <map>
#include <span>
#include <vector>
#include "workloads/workload.hpp"

namespace spikeloom {

/// Watches a run, and keeps as much of its spikes as a page can show: evenly spaced neurons, in the
/// first steps and in some of all steps. What it keeps does not depend on the order in which they
/// come.
class SpikeSample {
 public:
  explicit SpikeSample(const Workload& workload);

  void operator()(PopulationId population, Step step, std::span<const Spike> spikes);

  Value describe_raster() const;
  /// For Life, the middle of the board in each generation. Otherwise null.
  Value describe_board() const;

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

    bool is_too_large() const;
  };

  /// Whether a step is among the one in 2^`thinning_` that are drawn from the whole run.
  bool is_drawn(Step step) const;
  void keep(PopulationId population, Step step, std::span<const Spike> spikes, Steps& steps) const;
  void thin_out();
  void draw_board(Step step, std::span<const Spike> spikes);

  const Network& network_;
  std::vector<std::int64_t> strides_;
  /// Of growth-transform neurons, only values up to this are spikes.
  std::int64_t largest_spike_ = std::numeric_limits<std::int32_t>::max();
  Steps first_;
  Step end_ = never;  ///< Of the first steps.
  Steps drawn_;
  int thinning_ = 0;

  std::optional<PopulationId> board_;
  Box window_;
  std::map<Step, std::vector<std::uint8_t>> frames_;
};

}  // namespace spikeloom
