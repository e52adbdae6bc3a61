#include "cores/table/settings.hpp"

#include <fmt/core.h>
#include "base/text.hpp"

namespace spikeloom::table {

namespace {

constexpr const char* free_of_charge = "0 (assumed: not given)";

void declare_price(Schema& schema, const char* energy_key, const char* time_key, const char* help,
                   Price& price) {
  schema.cost({energy_key, free_of_charge, help}, price.energy, Dimension::energy);
  schema.cost({time_key, free_of_charge, help}, price.time, Dimension::time);
}

Value read_barrier(const Node& node, const std::string& name, std::map<std::int64_t, Cost>& times) {
  if (node.kind != Node::Kind::map) {
    times[1] = read_cost(node, name, Dimension::time, {0, 1});
    return node.text;
  }
  Value::Map resolved;
  for (const Node& entry : node.children) {
    const std::int64_t routers = parse_integer(entry.key).value_or(0);
    if (routers < 1) {
      throw InputError(entry.where, quote(entry.key) + " is no number of routers",
                       "Write it like {1: 600 ns, 4: 1400 ns}.");
    }
    times[routers] = read_cost(entry, name, Dimension::time, {0, 1});
    resolved.emplace_back(entry.key, entry.text);
  }
  if (!times.contains(1)) {
    throw InputError(node.where, fmt::format("'{}' has no time for 1 router", name),
                     "Write it like {1: 600 ns, 4: 1400 ns}.");
  }
  return resolved;
}

/// A memory without a limit is taken to have the size that the price names.
void scale_with_memory(Price& price, std::optional<double> bytes) {
  if (bytes) {
    const Sram memory{*bytes, price.energy.at.width_bits.value_or(1)};
    scale_bit_energy(price.energy, memory, memory.width_bits);
    scale_access_time(price.time, memory);
  }
  price.energy.at.capacity_bytes.reset();
  price.time.at.capacity_bytes.reset();
}

}  // namespace

void Settings::declare(Schema& schema) {
  schema.integer({"max_neurons", "1024", "Most neurons on a core"}, max_neurons, {1, 1 << 30});
  schema.integer({"max_inputs", "", "Most neurons that may feed a core; any if unset"}, max_inputs,
                 {1, 1 << 30});
  schema.quantity({"memory", "", "For weights and states; unlimited if unset"}, memory,
                  Dimension::memory, {1, 1e12});
  schema.integer({"weight_bits", "8", "Memory for a weight"}, weight_bits, {0, 64});
  schema.integer({"index_bits", "16", "Memory for a sparse synapse's target"}, index_bits, {0, 64});
  schema.integer({"state_bits", "24", "Memory for a state, sum or parameter"}, state_bits, {0, 64});
  schema.flag(
      {"overlap", "false", "Whether a core receives and integrates while it evaluates and sends"},
      overlap);

  declare_price(schema, "energy.neuron", "time.neuron", "Each neuron of a slice that is evaluated",
                neuron);
  declare_price(schema, "energy.update", "time.update", "Extra for a neuron that is updated",
                update);
  declare_price(schema, "energy.spike", "time.spike", "Extra for a neuron that fires", spike);
  declare_price(schema, "energy.send", "time.send", "A packet of spikes that is sent", send);
  declare_price(schema, "energy.receive", "time.receive", "A packet of spikes that is received",
                receive);
  declare_price(schema, "energy.convolution_synapse", "time.convolution_synapse",
                "A synapse of a convolution or pooling", convolution_synapse);
  declare_price(schema, "energy.dense_synapse", "time.dense_synapse",
                "A synapse of a dense projection", dense_synapse);
  declare_price(schema, "energy.sparse_synapse", "time.sparse_synapse", "Any other synapse",
                sparse_synapse);
  schema.custom(
      {"time.barrier", free_of_charge, "Each round of steps; a map gives it by the routers in use"},
      "time (source), or a map of them", [this](const Node& node, const std::string& name) {
        return read_barrier(node, name, barrier);
      });
  schema.cost({"leakage", free_of_charge, "Of one core"}, leakage, Dimension::power);
  schema.cost({"area", free_of_charge, "Of one core"}, area, Dimension::area);
}

void Settings::scale(const OperatingPoint& point) {
  for (auto& [routers, time] : barrier) {
    time = point.at_supply(time, Dimension::time);
  }
  prices_capacity = (memory ? area.at.capacity_bytes : area.at.units).has_value();
  constexpr double storage_share = 0.75;
  for (Cost* cost : {&area, &leakage}) {
    const double neurons = take_ratio(cost->at.units, static_cast<double>(max_neurons));
    // The memory's own size says more than the count of neurons, where both are known.
    const bool knows_memory = memory && cost->at.capacity_bytes;
    const double bytes = take_ratio(cost->at.capacity_bytes, memory.value_or(0));
    cost->scale(1 + storage_share * ((knows_memory ? bytes : neurons) - 1));
  }
  for (Price* price : {&neuron, &update, &convolution_synapse, &dense_synapse, &sparse_synapse}) {
    scale_with_memory(*price, memory);
  }
}

double Settings::barrier_s(std::int64_t routers) const {
  const auto above = barrier.upper_bound(routers);
  return above == barrier.begin() ? 0 : std::prev(above)->second.value;
}

}  // namespace spikeloom::table
