#pragma once

#include <memory>

#include "arch/simulate.hpp"
#include "report/html/spike_sample.hpp"
#include "report/watch_output.hpp"

namespace spikeloom {

/// Prints what the studio draws of a run while it goes on: an opening, and then frames. A frame has
/// the loads since the one before, and the spikes of the first steps that have begun since then.
class LiveView : public Watcher {
 public:
  /// Both must outlive it.
  LiveView(const Chip& chip, const Workload& workload);

  /// Makes it the run's watcher. The observers that are there are still called.
  void join(Options& options);

  void start(const Driver& driver, const HardwareResults* planned) override;
  bool wants_glimpse() const override { return output_.is_due(); }
  void see(const Glimpse& glimpse) override;

 private:
  void note_spikes(PopulationId population, Step step, std::span<const Spike> spikes);
  void note_steps_finished(Step end);
  void open_window();
  const Value& newest_window();
  Value make_frame(Value chip);

  const Chip& chip_;
  const Workload& workload_;
  const Driver* driver_ = nullptr;
  bool has_hardware_ = false;
  WatchOutput output_;
  std::uint64_t samples_finished_ = 0;
  Step steps_finished_ = 0;
  Step steps_begun_ = 0;
  std::unique_ptr<SpikeSample> window_;
  Step window_start_ = 0;
  std::size_t spikes_in_window_ = 0;
  Value last_window_;
};

}  // namespace spikeloom
