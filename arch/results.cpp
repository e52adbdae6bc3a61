#include "arch/results.hpp"

#include <algorithm>
#include <numeric>

#include "base/arithmetic.hpp"

namespace spikeloom {

double HardwareResults::energy_j() const {
  double total = 0;
  for (const EnergyItem& item : energy) {
    total += item.joules;
  }
  return total;
}

double HardwareResults::assumed_energy_j() const {
  double total = 0;
  for (const EnergyItem& item : energy) {
    total += item.charge.cost.assumed() ? item.joules : 0;
  }
  return total;
}

std::map<std::string, double> HardwareResults::energy_by_component() const {
  std::map<std::string, double> components;
  for (const EnergyItem& item : energy) {
    components[item.charge.component] += item.joules;
  }
  return components;
}

double HardwareResults::mean_latency_s() const {
  return ratio(std::accumulate(latencies_s.begin(), latencies_s.end(), 0.0), latencies_s.size());
}

std::size_t HardwareResults::cores_used() const {
  return std::ranges::count_if(cores, [](const CoreResult& core) { return !core.layers.empty(); });
}

Activity Results::activity() const {
  Activity total;
  for (const LayerResult& layer : layers) {
    const bool has_neurons = !layer.is_stimulus && !layer.is_partial_sum;
    total += has_neurons ? layer.activity : Activity{.synaptic_ops = layer.activity.synaptic_ops};
  }
  return total;
}

}  // namespace spikeloom
