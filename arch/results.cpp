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

std::vector<std::pair<std::string, double>> Results::latency_by_layer() const {
  if (!hardware) {
    return {};
  }
  const CriticalPath& path = hardware->critical_path;
  const std::map<std::string, double> others{{"mesh", path.mesh_s},
                                             {"synchronisation", path.synchronisation_s},
                                             {"memory", path.memory_s},
                                             {"waiting", path.waiting_s}};
  std::vector<std::pair<std::string, double>> parts;
  for (const PopulationId id : path.layers_s.ids()) {
    const std::string& name = layers[id].name;
    if (!layers[id].is_stimulus || path.layers_s[id] > 0) {
      parts.emplace_back(others.contains(name) ? name + " (layer)" : name, path.layers_s[id]);
    }
  }
  parts.insert(parts.end(), others.begin(), others.end());
  return parts;
}

}  // namespace spikeloom
