#include "report/html/detail/hardware_views.hpp"

#include <algorithm>

#include "report/html/floor_plan.hpp"

namespace spikeloom {
namespace {

Value describe_costs(const HardwareResults& hardware) {
  Value::List costs;
  for (const auto& [charge, count, joules] : hardware.energy) {
    if (count > 0) {
      costs.emplace_back(Value::Map{{"component", charge.component},
                                    {"item", charge.item},
                                    {"count", count},
                                    {"cost", charge.cost.value},
                                    {"is_leakage", charge.basis == Charge::Basis::per_second},
                                    {"energy_j", joules},
                                    {"source", charge.cost.source},
                                    {"is_scaled", charge.cost.value != charge.cost.as_written()}});
    }
  }
  return costs;
}

Value describe_latencies(const std::vector<double>& latencies) {
  const auto [least, most] = std::ranges::minmax(latencies);
  std::vector<std::uint64_t> counts(
      most - least > 1e-6 * most ? std::min<std::size_t>(24, latencies.size()) : 1);
  for (const double latency : latencies) {
    ++counts[std::min(static_cast<std::size_t>(ratio(latency - least, most - least) *
                                               static_cast<double>(counts.size())),
                      counts.size() - 1)];
  }
  return Value::Map{{"least_s", least}, {"most_s", most}, {"counts", counts}};
}

Value describe_times(const HardwareResults& hardware) {
  std::vector<double> answered = hardware.answered_s;
  answered.resize(std::min(answered.size(), most_plotted_samples));
  std::vector<double> arrived(answered.size());
  std::ranges::transform(answered, hardware.latencies_s, arrived.begin(), std::minus{});
  return Value::Map{{"arrived_s", arrived}, {"answered_s", answered}};
}

/// Of a large chip, evenly spaced cores.
Value describe_opening(const Results& results, const HardwareResults& hardware) {
  constexpr std::size_t most_cores = 64;
  if (!hardware.recording || hardware.recording->opening.empty()) {
    return {};
  }
  const Recording& recording = *hardware.recording;
  const auto seconds = [&](Ticks ticks) { return recording.seconds(ticks); };
  const std::size_t stride = std::max<std::size_t>(divide_up(hardware.cores_used(), most_cores), 1);
  std::size_t seen = 0;
  Value::List cores;
  for (const TileId id : hardware.cores.ids()) {
    if (recording.opening[id].empty() || seen++ % stride != 0) {
      continue;
    }
    std::vector<double> spans;
    for (const auto& [begin, end, busy, entry] : recording.opening[id]) {
      spans.insert(spans.end(),
                   {seconds(begin), seconds(end), seconds(busy), static_cast<double>(entry)});
    }
    cores.emplace_back(
        Value::Map{{"name", describe(hardware.cores[id].position)}, {"spans", spans}});
  }
  const std::vector<std::string> entries{"mesh", "synchronisation", "memory", "waiting"};
  // With the parts into which the mapper has split any of the network's own layers.
  std::vector<std::string> layers;
  std::ranges::transform(results.layers, std::back_inserter(layers), &LayerResult::name);
  return Value::Map{{"entries", entries},
                    {"layers", layers},
                    {"cores_used", hardware.cores_used()},
                    {"cores", cores}};
}

}  // namespace

Value describe_hardware_views(const Chip& chip, const Results& results,
                              const HardwareResults& hardware) {
  Value::List by_layer;
  for (const LayerResult& layer : results.layers) {
    by_layer.emplace_back(Value::List{layer.name, layer.energy_j});
  }
  return Value::Map{{"floor", describe_floor(chip, hardware.cores, &hardware)},
                    {"costs", describe_costs(hardware)},
                    {"energy_by_layer", by_layer},
                    {"latencies", describe_latencies(hardware.latencies_s)},
                    {"times", describe_times(hardware)},
                    {"opening", describe_opening(results, hardware)}};
}

}  // namespace spikeloom
