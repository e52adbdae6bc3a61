#include "network/connectivity/delays.hpp"

#include <map>
#include "base/host_limits.hpp"
#include "network/connectivity/sparse.hpp"
#include "network/plasticity/plasticity.hpp"

namespace spikeloom {

void connect_with_delays(Network& network, const Projection& projection,
                         const std::function<Step(const Synapse&)>& delay_of, const Location& where,
                         std::string_view remedy) {
  const auto& [source, target, rule, delay] = projection;
  constexpr double bytes_for_a_synapse = 64;
  require_memory(bytes_for_a_synapse *
                     static_cast<double>(network[target].shape.size() * rule->largest_fan_in()),
                 where, remedy);
  std::map<Step, std::vector<Synapse>> by_delay;
  for (const Synapse& synapse : list_synapses(*rule)) {
    by_delay[delay + delay_of(synapse)].push_back(synapse);
  }
  if (by_delay.size() <= 1) {
    network.connect({source, target, rule, by_delay.empty() ? delay : by_delay.begin()->first});
    return;
  }
  for (const auto& [own_delay, synapses] : by_delay) {
    auto part = make_sparse(rule->source_shape(), rule->target_shape(), synapses);
    if (const Plasticity* plasticity = rule->plasticity()) {
      part = make_learning(std::move(part), *plasticity);
    }
    network.connect({source, target, std::move(part), own_delay});
  }
}

}  // namespace spikeloom
