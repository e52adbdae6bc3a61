#include "mappers/optimise/detail/expected_learning.hpp"

#include <algorithm>

#include "base/arithmetic.hpp"

namespace spikeloom::optimise {

void expect_learning(const LearningRule& rule, const LearningActivity& activity,
                     std::vector<ExpectedLearning>& work) {
  using Event = LearningRule::Event;
  using Side = LearningRule::Side;
  const double per_source = ratio(activity.synapses, activity.sources);
  const double per_target = ratio(activity.synapses, activity.targets);
  for (const auto& [event, runs, synapses_each] :
       {std::tuple{Event::source_spike, activity.source_spikes, per_source},
        {Event::target_spike, activity.target_spikes, per_target},
        {Event::reward, activity.rewards * activity.sources, per_source}}) {
    for (const LearningRule::Block& block : rule.on(event)) {
      const double items = runs * (block.is_for_synapses() ? synapses_each : 1);
      const double written = block.cost.weight_stores > 0 ? 1 : 0;
      work.push_back({&block.cost, access_of(event, block, activity.is_dense), runs, items,
                      written * items, written * runs});
    }
    for (const auto& [side, neurons] :
         {std::pair{Side::source, activity.sources}, {Side::target, activity.targets}}) {
      const bool has_fired = (side == Side::target) == (event == Event::target_spike);
      const double read =
          std::min(runs * (has_fired ? 1 : synapses_each), activity.steps * neurons);
      if (const int traces = rule.count_decays(event, side); traces > 0) {
        work.push_back({.routine = &decay_routine(),
                        .access = access_of_decays(activity.is_dense),
                        .items = traces * read});
      }
    }
  }
}

}  // namespace spikeloom::optimise
