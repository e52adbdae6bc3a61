#include "cores/table/settings.hpp"

#include <fmt/core.h>
#include "base/text.hpp"
#include "network/features.hpp"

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

void declare_capacity(Schema& schema, Settings& core) {
  constexpr Bounds<std::int64_t> any_count{1, 1 << 30};
  schema.integer({"max_neurons", "1024", "Most neurons on a core"}, core.max_neurons, any_count);
  schema.integer({"max_inputs", "", "Most neurons that may feed a core; any if unset"},
                 core.max_inputs, any_count);
  schema.integer({"max_slices", "", "Most parts of layers on a core; any if unset"},
                 core.max_slices, any_count);
  schema.integer({"max_columns", "", "Most columns of a convolution's input; any if unset"},
                 core.max_columns, any_count);
  schema.choice({"input_layer", "allowed", "Whether it runs convolutions that the host feeds"},
                core.input_layer, {"allowed", "only", "never"});
  schema.quantity({"memory", "", "For weights and states; unlimited if unset"}, core.memory,
                  Dimension::memory, {1, 1e12});
  schema.integer({"weight_bits", "8", "Memory for a weight"}, core.weight_bits, {0, 64});
  schema.integer({"index_bits", "16", "Memory for a sparse synapse's target"}, core.index_bits,
                 {0, 64});
  schema.integer({"state_bits", "24", "Memory for a state, sum or parameter"}, core.state_bits,
                 {0, 64});
  schema.flag({"holds_dense_weights", "true",
               "If not, they take no memory, and dense_synapse pays for fetching each"},
              core.holds_dense_weights);
  schema.integer({"limits.input_axons", "", "Neurons that can feed a feasible core"},
                 core.input_axons, any_count);
  schema.integer(
      {"limits.output_axons", "", "Pairs of one of its neurons and a core that this feeds"},
      core.output_axons, any_count);
  schema.quantity({"limits.synapse_memory", "", "For its weights and their targets"},
                  core.synapse_memory, Dimension::memory, {1, 1e12});
}

void declare_working(Schema& schema, Settings& core) {
  schema.flag(
      {"overlap", "false", "Whether a core receives and integrates while it evaluates and sends"},
      core.overlap);
  schema.integer(
      {"queue_packets", "",
       "Packets that can wait at each of those two sides before senders stall; any if unset",
       "chip.core.overlap=true"},
      core.queue_packets, {1, 1 << 20});
  schema.flag(
      {"streams_spikes", "true", "Whether spikes leave before the whole slice is evaluated"},
      core.streams_spikes);
  schema.choice(
      {"neuron_order", "rows", "Spikes leave row by row, or for each channel column by column"},
      core.neuron_order, {"rows", "columns"});
  schema.choice(
      {"encoding", "auto", "The synapse format that is charged; 'auto' is each projection's own"},
      core.encoding, {"auto", "convolution", "dense", "sparse"});
  schema.integer({"channel_group", "1",
                  "Channels are worked on in groups of so many; a part takes a whole group's time"},
                 core.channel_group, {1, 1 << 16});
}

void declare_learning(Schema& schema, Settings& core) {
  constexpr const char* synapse =
      "A synapse that a learning rule visits; if unset, twice that synapse's other price";
  constexpr const char* trace = "A neuron's trace that a learning rule raises or decays";
  schema.cost({"energy.synapse_update", "", synapse, feature::changing_weights},
              core.synapse_update_energy, Dimension::energy);
  schema.cost({"time.synapse_update", "", synapse, feature::changing_weights},
              core.synapse_update_time, Dimension::time);
  schema.cost({"energy.trace_update", free_of_charge, trace, feature::learning_input},
              core.trace_update.energy, Dimension::energy);
  schema.cost({"time.trace_update", free_of_charge, trace, feature::learning_input},
              core.trace_update.time, Dimension::time);
}

}  // namespace

Encoding encoding_of(std::string_view connectivity) {
  if (connectivity == "convolution" || connectivity == "pooling") {
    return Encoding::convolution;
  }
  return connectivity == "dense" ? Encoding::dense : Encoding::sparse;
}

void Settings::declare(Schema& schema) {
  declare_capacity(schema, *this);
  declare_working(schema, *this);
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
  declare_price(schema, "energy.event", "time.event",
                "A spike that has targets in a slice, for each projection", event);
  declare_price(schema, "energy.discarded_synapse", "time.discarded_synapse",
                "A kernel position that a stride or the edge of a slice discards",
                discarded_synapse);
  declare_price(schema, "energy.kernel", "time.kernel",
                "Each kernel of a slice that is evaluated: one for a pair of channels", kernel);
  declare_learning(schema, *this);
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
  for (Price* price : {&neuron, &update, &convolution_synapse, &dense_synapse, &sparse_synapse,
                       &event, &discarded_synapse, &kernel, &trace_update}) {
    scale_with_memory(*price, memory);
  }
  Price learning{synapse_update_energy.value_or(Cost{}), synapse_update_time.value_or(Cost{})};
  scale_with_memory(learning, memory);
  if (synapse_update_energy) {
    synapse_update_energy = learning.energy;
  }
  if (synapse_update_time) {
    synapse_update_time = learning.time;
  }
}

const Price& Settings::synapse_price(Encoding suited) const {
  const Encoding charged = charged_encoding(suited);
  if (charged == Encoding::convolution) {
    return convolution_synapse;
  }
  return charged == Encoding::dense ? dense_synapse : sparse_synapse;
}

Settings::LearningPrice Settings::learning_price(const LearningRoutine& routine,
                                                 LearningAccess access) const {
  if (routine.item != LearningRoutine::Item::synapse) {
    const int traces = std::max(routine.trace_stores, 1);
    return {trace_update.energy, traces, traces * trace_update.time.value};
  }
  const Price& read =
      synapse_price(access == LearningAccess::indexed ? Encoding::sparse : Encoding::dense);
  const double seconds = synapse_update_time ? synapse_update_time->value : 2 * read.time.value;
  if (synapse_update_energy) {
    return {*synapse_update_energy, 1, seconds};
  }
  return {read.energy, 2, seconds};
}

double Settings::barrier_s(std::int64_t routers) const {
  const auto above = barrier.upper_bound(routers);
  return above == barrier.begin() ? 0 : std::prev(above)->second.value;
}

}  // namespace spikeloom::table
