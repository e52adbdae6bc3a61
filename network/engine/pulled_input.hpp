#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>
#include "network/network.hpp"

namespace spikeloom {

/// The values that one population sent in one step. All the slices that get them share one copy,
/// which spares the host a copy for each core.
struct ValueBoard {
  std::vector<std::int32_t> values;
  std::vector<bool> starts_a_run;  ///< That has been written.
};

/// By source and the step in which it is due. A board lasts while a slice has yet to read it.
using ValueBoards = std::map<std::pair<const Connectivity*, Step>, std::weak_ptr<ValueBoard>>;

/// One pulled projection into one slice. The slice reads only the values that have reached it.
class PulledInput {
 public:
  PulledInput(const Projection& projection, const NeuronSet& targets, SliceSynapses synapses,
              ValueBoards& boards);

  /// `spikes` are by ascending source.
  IntegrationWork receive(Step due, std::span<const Spike> spikes);
  /// For this many values, taking the synapses to be spread evenly over the sources.
  IntegrationWork work_for(std::uint64_t values) const;
  void add_to(Step step, std::span<double> sums);

 private:
  struct Pending {
    std::shared_ptr<ValueBoard> board;
    std::vector<Range> received;
    std::int64_t count = 0;
  };

  std::shared_ptr<ValueBoard> board_for(Step due);
  void note_run(Pending& pending, std::span<const Spike> run) const;

  const Connectivity* connectivity_;
  std::unique_ptr<PullKernel> kernel_;
  ValueBoards* boards_;
  std::vector<Range> sources_;
  std::int64_t source_count_;
  std::uint64_t synapses_;
  std::uint64_t run_length_;
  std::map<Step, Pending> pending_;
};

}  // namespace spikeloom
