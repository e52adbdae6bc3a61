#include "mappers/optimise/detail/layout_context.hpp"

#include <map>

namespace spikeloom::optimise {

LayoutContext::LayoutContext(const MappingProblem& posed, const NetworkActivity& activity)
    : problem(posed),
      work(posed, activity, WorkModel::Detail::by_neuron),
      variation(posed.network, activity),
      groups(find_layer_groups(posed, posed.homes)),
      group_of(activity.size()) {
  for (std::size_t group = 0; group < groups.size(); ++group) {
    for (const PopulationId layer : groups[group].layers) {
      group_of[layer] = group;
    }
  }
  std::map<std::pair<const Capacity*, double>, CoreClass> known;
  for (const Site& site : problem.sites) {
    const auto [entry, is_new] = known.try_emplace({site.capacity, site.clock_hz}, classes.size());
    if (is_new) {
      classes.add(&site);
      limits.add(site.capacity->limits());
    }
    class_of.add(entry->second);
  }
}

}  // namespace spikeloom::optimise
