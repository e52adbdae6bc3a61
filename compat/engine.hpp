// What release 0.1.0 offered for pulled input and for its contests, on top of today's engine.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "network/engine/hardware_free.hpp"
#include "network/neurons/k_winners.hpp"

namespace spikeloom {

/// Nothing is written to one: each slice reads its own messages.
struct ValueBoard {
  std::vector<std::int32_t> values;
  std::vector<bool> starts_a_run;
};
using ValueBoards = decltype(Workspace::boards);

/// One pulled projection into one slice.
class PulledInput {
 public:
  PulledInput(const Projection& projection, const NeuronSet& targets, SliceSynapses synapses,
              ValueBoards& boards);

  IntegrationWork receive(Step due, std::span<const Spike> spikes);
  IntegrationWork work_for(std::uint64_t values) const;
  void add_to(Step step, std::span<double> sums);

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// Sorts the winners, and records them. `spikes` is scratch space.
void record_winners(Recorder& recorder, Step step, std::uint64_t updates,
                    std::vector<std::uint32_t>& winners, std::vector<Spike>& spikes);

/// Sorts a list of neurons, and drops its duplicates.
void tidy_packet(std::vector<std::uint32_t>& packet);

/// Without hardware.
void run_contest(const KWinners& contest, Driver& driver, Recorder& recorder, std::uint64_t cycles,
                 std::uint64_t seed);

}  // namespace spikeloom
