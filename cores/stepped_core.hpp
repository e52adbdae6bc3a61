#pragma once

#include <vector>

#include "cores/messaging_tile.hpp"

namespace spikeloom {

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
 protected:
  SteppedCore(const sc_core::sc_module_name& name, const TileContext& context);

  virtual Cycles charge_receiving(Meter& meter, TrafficSize traffic) = 0;
  virtual Cycles charge_integrating(Meter& meter, const Integration& integration) = 0;
  virtual Cycles charge_evaluating(Meter& meter, const NeuronUpdates& updates) = 0;
  virtual Cycles charge_sending(Meter& meter, TrafficSize traffic) = 0;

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
  void receive(const Message& message) final;

  bool try_advance(Resident& resident);
  Cycles evaluate(Resident& resident, Step step);
  bool try_report();
  Cycles charge_sync(TrafficSize traffic);

  std::vector<Resident> residents_;
  IndexedVector<PopulationId, std::vector<Listener>> listeners_;
  LayerMeters meters_;
};

}  // namespace spikeloom
