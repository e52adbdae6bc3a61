// What weights that learn cost a core. All of that goes to meters of its own, which become the
// component `learning` when the run is over.

#include "cores/stepped/stepped_core.hpp"

#include <algorithm>
#include <set>

#include "network/features.hpp"

namespace spikeloom {

WorkCost SteppedCore::charge_dense_synapses(Meter& meter, const LocalSlice& local,
                                            std::uint64_t synapses) {
  const std::int64_t group = local.slice.neurons().shape().channels;
  const IntegrationWork dense{.runs = divide_up<std::uint64_t>(synapses, group),
                              .synapses = synapses};
  return charge_integrating(meter, {.resident = local.index,
                                    .work = dense,
                                    .groups = dense,
                                    .run_length = group,
                                    .due = local.last_evaluated,
                                    .connectivity = "dense"});
}

WorkCost SteppedCore::charge_learning(Meter& meter, std::size_t local_slice,
                                      const LearningWork& work) {
  if (work.routine->item != LearningRoutine::Item::synapse) {
    return {};
  }
  return charge_dense_synapses(meter, slices_[local_slice], 2 * work.items);
}

WorkCost SteppedCore::charge_plastic(const LocalSlice& local, const Evaluation& evaluation) {
  Meter& meter = learning_meters_[local.population];
  WorkCost cost;
  // A kernel that holds its own weights changes those of single neurons.
  if (const std::uint64_t weights = evaluation.plastic.learned; weights > 0) {
    cost += charge_learning(meter, local.index,
                            {.routine = &local.slice.layer().population.model->traits().learning,
                             .runs = 1,
                             .items = weights,
                             .writes = weights,
                             .runs_written = 1});
  }
  for (const LearningWork& work : evaluation.learning) {
    cost += charge_learning(meter, local.index, work);
  }
  return with_shared_memory(meter, cost);
}

void SteppedCore::close_learning_accounts() {
  std::set<PopulationId> layers;
  std::uint64_t& most_writes = running_statistics().most_weight_writes;
  for (const LocalSlice& local : slices_) {
    most_writes = std::max(most_writes, local.slice.most_weight_writes());
    if (std::ranges::any_of(local.slice.layer().inputs, changes_weights)) {
      layers.insert(local.population);
    }
  }
  for (const PopulationId layer : layers) {
    run().ledger.regroup(learning_meters_[layer], learning_component);
  }
}

}  // namespace spikeloom
