#pragma once

#include <vector>

#include "cores/effort.hpp"
#include "cores/messaging_tile.hpp"

namespace spikeloom {

class PrefetchUnit;

/// Spikes that were added to one slice's sums.
struct Integration {
  IntegrationWork work;
  std::int64_t run_length = 1;
  bool graded = false;
  /// Whether each synapse's target had to be looked up.
  bool indexed = false;
};

/// One slice's neurons that were evaluated for one step.
struct NeuronUpdates {
  const Population& population;
  std::uint64_t slice_size = 0;
  std::uint64_t updates = 0;
  std::uint64_t spikes = 0;
};

/// A core that holds slices and evaluates each step once its input is complete. It computes the
/// function; a subclass says what each piece of work counts, and how many cycles it takes.
class SteppedCore : public MessagingTile {
 public:
  ~SteppedCore() override;

 protected:
  SteppedCore(const sc_core::sc_module_name& name, const TileContext& context,
              bool uses_shared_memory);

  virtual Effort charge_receiving(Meter& meter, TrafficSize traffic) = 0;
  virtual Effort charge_integrating(Meter& meter, const Integration& integration) = 0;
  virtual Effort charge_evaluating(Meter& meter, const NeuronUpdates& updates) = 0;
  virtual Effort charge_sending(Meter& meter, TrafficSize traffic) = 0;

 private:
  struct Resident {
    SliceId id;
    PopulationId population;
    Slice slice;
    bool is_recurrent;
    Step next_step = 0;
  };

  /// One projection into one resident.
  struct Listener {
    std::size_t resident;
    std::size_t input;
    bool indexed;
  };

  bool start_work() final;
  void receive(const Message& message, Ticks queued) final;

  bool try_advance(Resident& resident);
  Effort evaluate(Resident& resident, Step step);
  bool try_report();
  Effort charge_sync(TrafficSize traffic);
  Effort with_shared_memory(Meter& meter, Effort effort) const;
  void await_transfer(Effort effort, Ticks queued, std::uint64_t requests);

  std::vector<Resident> residents_;
  IndexedVector<PopulationId, std::vector<Listener>> listeners_;
  LayerMeters meters_;
  std::unique_ptr<PrefetchUnit> prefetch_;
};

}  // namespace spikeloom
