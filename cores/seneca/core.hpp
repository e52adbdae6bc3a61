#pragma once

#include <map>
#include <memory>
#include <vector>

#include "cores/seneca/datapath.hpp"
#include "cores/seneca/settings.hpp"
#include "cores/stepped/stepped_core.hpp"
#include "memory/local_memory.hpp"

namespace spikeloom::seneca {

/// The shares of a core's weights and states that live in shared memory.
struct SharedShares {
  double weights = 0;
  double states = 0;
};

/// What work costs on a SENECA core, with the controller's instructions counted from a table.
class Core : public SteppedCore {
 public:
  /// `settings` must outlive the core.
  Core(const sc_core::sc_module_name& name, const Settings& settings, const TileContext& context,
       InstructionCounts counts);

 protected:
  WorkCost charge_receiving(Meter& meter, TrafficSize traffic) override;
  WorkCost charge_sending(Meter& meter, TrafficSize traffic) override;
  WorkCost charge_integrating(Meter& meter, const Integration& job) override;
  WorkCost charge_evaluating(Meter& meter, const NeuronUpdates& job) override;
  WorkCost charge_learning(Meter& meter, std::size_t local_slice,
                           const LearningWork& work) override;
  WorkCost charge_reading(Meter& meter, std::uint64_t bits) override;

  WorkCost control(Meter& meter, std::uint64_t instructions) const;
  WorkCost read_fifo(Meter& meter, TrafficSize traffic) const {
    return pass_fifo(meter, input_fifo_bit_, traffic);
  }
  WorkCost write_fifo(Meter& meter, TrafficSize traffic) const {
    return pass_fifo(meter, output_fifo_bit_, traffic);
  }

 private:
  /// One slice's.
  struct Programs {
    PricedLoop group;
    PricedLoop spike;
    PricedLoop graded_spike;
    PricedLoop evaluation;
  };

  /// One routine of a learning rule.
  struct LearningLoops {
    PricedLoop on_traces;
    PricedLoop on_weights;
  };

  Core(const sc_core::sc_module_name& name, const Settings& settings, const TileContext& context,
       InstructionCounts counts, SharedShares shared);

  PricedLoop price(const OperationCounts& program, PricedLoop::Data data) const;
  LearningLoops& loops_of(const LearningRoutine& routine);
  WorkCost pass_fifo(Meter& meter, ChargeId fifo_bit, TrafficSize traffic) const;

  const Settings& settings_;
  InstructionCounts counts_;
  SharedShares shared_;
  std::uint64_t flit_bits_;
  LocalMemory memory_;
  PricedLoop weight_load_;
  PricedLoop index_load_;
  std::vector<Programs> programs_;
  std::map<const LearningRoutine*, LearningLoops> learning_;
  ChargeId instruction_;
  ChargeId input_fifo_bit_;
  ChargeId output_fifo_bit_;
  ChargeId vector_inspected_;
  ChargeId spike_made_;
};

/// `settings` must outlive the core.
std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context);

}  // namespace spikeloom::seneca
