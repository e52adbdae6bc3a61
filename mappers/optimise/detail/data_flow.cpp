#include "mappers/optimise/detail/data_flow.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace spikeloom::optimise {

// Layers that fire once in a sample wait for each other in the order of their steps. Those that
// fire in many steps run side by side.
DataFlow::DataFlow(const LayoutContext& context)
    : order(context.problem.network.evaluation_order()),
      inputs(order.size()),
      outputs(order.size()) {
  const Network& network = context.problem.network;
  const NetworkActivity& activity = context.work.activity();
  constexpr double about_once = 1.5;
  const bool fire_once = std::ranges::all_of(
      activity, [](const LayerActivity& layer) { return layer.steps < about_once; });
  const auto phase = [&](PopulationId id) {
    return fire_once ? std::round(activity[id].phase) : 0;
  };
  std::ranges::stable_sort(
      order, {}, [&](PopulationId id) { return network[id].is_stimulus() ? -1 : phase(id); });
  std::set<PopulationId> earlier;
  std::set<std::pair<PopulationId, std::size_t>> sources_and_groups;
  bool is_recurrent = false;
  double steps = 1;
  for (const PopulationId layer : order) {
    for (const Projection& projection : network.inputs_of(layer)) {
      const PopulationId source = projection.source;
      const bool is_due = projection.delay == 0 || phase(source) < phase(layer);
      const bool is_new = sources_and_groups.emplace(source, context.group_of[layer]).second;
      const Input input{layer, inputs[layer].size(), source, is_due && earlier.contains(source),
                        !is_new};
      inputs[layer].push_back(input);
      outputs[source].push_back(input);
    }
    earlier.insert(layer);
    is_recurrent |= network.is_recurrent(layer);
    steps = std::max({steps, context.work.evaluations(layer), phase(layer) + 1});
  }
  const double steps_in_round =
      std::min(steps, static_cast<double>(context.problem.steps_in_round));
  overlapping_steps = is_recurrent || fire_once ? 1 : steps_in_round;
  rounds = steps / steps_in_round;
}

}  // namespace spikeloom::optimise
