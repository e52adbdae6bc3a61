#pragma once

#include <optional>
#include <string>
#include <vector>
#include "base/index.hpp"
#include "base/random.hpp"
#include "network/neurons/neuron_model.hpp"

namespace spikeloom {

enum class FaultKind : std::uint8_t {
  stuck_at_0,
  stuck_at_1,
  datapath,
  local_memory,
  shared_memory,
  scheduler,
  dead_core,
  weight_flips,
  state_flips,
  none,  ///< A healthy lane that a test has disabled.
};

/// In the order of the values.
const std::vector<std::string>& fault_kind_names();

inline bool breaks_one_lane(FaultKind kind) {
  return kind <= FaultKind::local_memory || kind == FaultKind::none;
}

/// In the network's time and in the chip's.
struct Moment {
  Step step = 0;
  double seconds = 0;
};

/// One broken part.
struct Fault {
  FaultKind kind = FaultKind::none;
  TileId core;
  std::uint32_t lane = 0;
  /// It is there once both times are reached.
  Moment onset;
  /// The share of steps in which it shows.
  double duty = 1;
  RandomStream random{0, ""};

  // What became of it in a run.
  std::optional<Moment> struck;
  std::optional<Moment> detected;

  /// The item of the chip's list of faults that it comes from.
  std::optional<std::size_t> item;

  /// Whether a mapper knows to avoid its core.
  bool is_known_dead() const {
    return kind == FaultKind::dead_core && onset.step == 0 && onset.seconds == 0 && duty == 1;
  }
};

/// What one core's faults do to it, step by step.
class Health {
 public:
  /// `faults` must outlive it.
  Health(std::vector<Fault>& faults, std::size_t lanes)
      : faults_(&faults), outputs_(lanes), disabled_from_(lanes, never) {}

  bool has_faults() const { return !faults_->empty(); }
  std::size_t lane_count() const { return outputs_.size(); }
  /// Whether it does no work at all.
  bool is_down(Moment now);
  /// Valid until the next call.
  Lanes lanes(Moment now);

  bool is_disabled(std::size_t lane, Step step) const { return disabled_from_[lane] <= step; }
  /// From the next step on, so that all slices see the same lanes within one.
  void disable(std::uint32_t lane, Moment now);

 private:
  std::vector<Fault>* faults_;
  std::vector<LaneOutput> outputs_;
  std::vector<Step> disabled_from_;
};

}  // namespace spikeloom
