// Every setting of a chip changes the results, unless it is only a limit.

#include "base/registry.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

struct Change {
  std::string value;
  Settings given;  ///< What else must be set for it to matter.
  std::string workload = "life";
};

const Settings clock_gated{"chip.power.idle=clock-gated"};
const Settings power_gated{"chip.power.idle=power-gated", "workload.sample_period=1 ms"};
const Settings in_passes{"chip.mapping.pins=[{layers: board, pass: 0}, {layers: kill, pass: 1}]"};
const Settings resized{"chip.noc={buffer_flits: 16, input_fifo_flits: 256}"};

/// For the settings that doubling the default does not suit.
const std::map<std::string, Change> changes{
    {"chip.mesh.width", {"2"}},
    {"chip.mesh.height", {"2"}},
    {"chip.host.x", {"7"}},
    {"chip.voltage", {"auto"}},
    {"chip.technology.scaling", {"false", resized}},
    {"chip.technology.process", {"28 nm"}},
    {"chip.technology.threshold_voltage", {"0.45 V", {"chip.voltage=auto"}}},
    {"chip.technology.min_voltage", {"0.7 V", {"chip.voltage=auto"}}},
    {"chip.technology.max_voltage", {"0.5 V", {"chip.voltage=auto"}}},
    {"chip.technology.sram.access_time", {"9 ns"}},
    {"chip.technology.sram.area_per_kib", {"1 mm2", resized}},
    {"chip.technology.sram.leakage_per_kib", {"1 mW", resized}},
    {"chip.noc.router.area_per_bit", {"1 um2", resized}},
    {"chip.noc.router.leakage_per_bit", {"1 uW", resized}},
    {"chip.noc.reference.routing_entries", {"64", {"chip.noc.routing_entries=1000"}}},
    {"chip.technology.max_area", {"1 mm2"}},
    {"chip.noc.max_clock", {"1 MHz"}},
    {"chip.core.max_clock", {"1 MHz"}},
    {"chip.shared_memory.on_chip", {"false", {"chip.core.states_in=shared"}}},
    {"chip.power.idle", {"clock-gated"}},
    {"chip.power.floor", {"1 W"}},
    {"chip.pass_weights", {"storage", in_passes}},
    {"chip.shared_memory.time_per_bit", {"1 us", {"chip.core.states_in=shared"}}},
    {"chip.power.unused", {"off", {"chip.mapping.cores=3"}}},
    {"chip.power.clock_gating.after", {"1 us", clock_gated}},
    {"chip.power.clock_gating.leakage", {"10%", clock_gated}},
    {"chip.power.clock_gating.wake_time", {"1 us", clock_gated}},
    {"chip.power.clock_gating.wake_energy", {"1 nJ", clock_gated}},
    {"chip.power.power_gating.after", {"1 us", power_gated}},
    {"chip.power.power_gating.leakage", {"1%", power_gated}},
    {"chip.power.power_gating.wake_time", {"100 us", power_gated}},
    {"chip.power.power_gating.wake_energy", {"1 pJ", power_gated}},
    {"chip.chips.link.latency", {"9 us", {"chip={chips: {width: 2}, mesh: {width: 2}}"}}},
    {"chip.chips.link.bits_per_second", {"1e7", {"chip={chips: {width: 2}, mesh: {width: 2}}"}}},
    {"chip.chips.link.energy_per_bit", {"1 nJ", {"chip={chips: {width: 2}, mesh: {width: 2}}"}}},
    {"chip.connection_lists", {"shared", {}, "terabrain"}},
    {"chip.storage.page", {"64 B", {"chip.connection_lists=storage"}, "terabrain"}},
    {"chip.storage.iops", {"1000", {"chip.connection_lists=storage"}, "terabrain"}},
    {"chip.storage.bytes_per_second", {"1e6", {"chip.connection_lists=storage"}, "terabrain"}},
    {"chip.storage.latency", {"1 s", {"chip.connection_lists=storage"}, "terabrain"}},
    {"chip.storage.energy_per_bit", {"1 nJ", {"chip.connection_lists=storage"}, "terabrain"}},
    {"chip.faults", {"[{kind: dead-core, x: 0}]"}},
    {"chip.noc.y_energy_per_bit", {"1 pJ"}},
    {"chip.noc.charge_sync", {"false"}},
    {"chip.host.y", {"7"}},
    {"chip.sync", {"barrier"}},
    {"chip.dataflow.window", {"1"}},
    {"chip.noc.topology", {"torus"}},
    {"chip.noc.routing",
     {"xy-yx",
      {"chip.noc={virtual_channels: 2, link_cycles: 200}", "chip.mapping.grain=0"},
      "terabrain"}},
    {"chip.noc.virtual_channels", {"2"}},
    {"chip.noc.faults", {"[{link: [[0, 0], [1, 0]]}]"}},
    {"chip.noc.tree.branching", {"4", {"chip.noc.topology=tree"}}},
    {"chip.noc.multicast", {"false"}},
    {"chip.noc.buffer_flits", {"1"}},
    {"chip.noc.packet.format", {"compressed"}},
    {"chip.noc.packet.header_flits", {"2", {"chip.noc.packet.format=compressed"}}},
    {"chip.noc.packet.spikes_per_flit", {"4", {"chip.noc.packet.format=compressed"}}},
    {"chip.noc.packet.max_flits", {"2", {"chip.noc.packet.format=compressed"}}},
    {"chip.noc.flow_control", {"dropping", {"chip.noc.input_fifo_flits=1"}}},
    {"chip.noc.input_fifo_flits",
     {"1", {"chip.noc.buffer_flits=1", "chip.noc.output_fifo_flits=1"}}},
    {"chip.noc.output_fifo_flits",
     {"1", {"chip.noc.buffer_flits=1", "chip.noc.input_fifo_flits=1"}}},
    {"chip.shared_memory.capacity", {"1 B", {"chip.core.data_memory=1 KiB"}, "terabrain"}},
    {"chip.shared_memory.latency_cycles", {"500", {"chip.core.states_in=shared"}}},
    {"chip.shared_memory.bits_per_cycle", {"1", {"chip.core.states_in=shared"}}},
    {"chip.shared_memory.prefetch", {"false", {"chip.core.states_in=shared"}}},
    {"chip.shared_memory.energy_per_bit", {"1 pJ", {"chip.core.states_in=shared"}}},
    {"chip.core.weights_in", {"shared"}},
    {"chip.core.states_in", {"shared"}},
    {"chip.noc.delivery", {"layers"}},
    {"chip.noc.packet.max_spikes", {"3", {"chip.noc.packet.format=compressed"}}},
    {"chip.noc.packet.one_position", {"true", {"chip.noc.packet.format=compressed"}}},
    {"chip.evaluation.on", {"packet"}},
    {"chip.evaluation.period_cycles", {"1000", {"chip.evaluation.on=timer"}}},
    {"chip.numerics", {"device", {"chip.core.weight_bits=2"}, "lenet"}},
    {"chip.energy_is_relative", {"true"}},
    {"chip.mapping.mapper", {"random"}},
    {"chip.mapping.objective", {"cores"}},
    {"chip.mapping.measured_samples", {"1", {"chip.mapping.effort=0.1"}, "lenet"}},
    {"chip.mapping.effort", {"0.1", {}, "lenet"}},
    {"chip.mapping.grain", {"1000"}},
    {"chip.mapping.cores", {"3"}},
    {"chip.mapping.pins", {"[{x: 3}]"}},
    {"chip.noc.kind", {"wires"}},
    {"chip.core.controller", {"firmware"}},
    {"chip.core.instructions.run", {"1"}},
    {"chip.core.instructions.search", {"1"}},
    {"chip.core.max_neurons", {"500", {"chip.mapping.mapper=sequential"}}},
    {"chip.core.weight_bits", {"4"}},
    {"chip.core.state_format", {"int32"}},
    {"chip.core.spike_registers", {"1", {"chip.noc.packet.format=compressed"}, "lenet"}},
    {"chip.core", {"{npes: 1}"}},
    {"chip.core.memory_width", {"16"}},
    {"chip.regions", {"[{x: 0, clock: 10 MHz}]"}}};

/// These change nothing until a run meets them. Each has a change that does, and its message.
const std::map<std::string, std::pair<Change, std::string>> limits{
    {"chip.storage.capacity",
     {{"1 B", {"chip.connection_lists=storage"}, "terabrain"}, "the lists of connections take"}},
    {"chip.mapping.max_passes",
     {{"2", {"chip={core: {max_neurons: 16}, mapping: {max_passes: 3}}"}}, "not fit in 2 passes"}},
    {"chip.noc.routing_entries",
     {{"1", {"chip.mapping.mapper=round-robin"}}, "routing entries, but has 1"}},
    {"chip.evaluation.max_extra_spikes",
     {{"0", {"chip.evaluation={on: timer, period_cycles: 1000}"}, "lenet"},
      "the traffic runs away"}},
    {"chip.core.controller_memory", {{"1 KiB", {"chip.core.controller=firmware"}}, "memory"}},
    {"chip.core.watchdog_instructions", {{"20", {"chip.core.controller=firmware"}}, "watchdog"}}};

/// Its effect takes a compiler, so tests/python/test_firmware.py shows it.
const std::string firmware_key = "chip.core.firmware";

/// These only describe the chip, as tests/python/test_standing.py shows.
const std::string standing_keys = "chip.standing.";

std::vector<double> figures(const std::string& workload, Settings settings) {
  settings.insert(settings.begin(), "chip.mapping={effort: 0, measured_samples: 0}");
  if (workload == "life") {
    settings.insert(settings.end(), {"workload={size: 32, generations: 3}",
                                     "workload.programs=[{layers: kill, file: " SPIKELOOM_SOURCE_DIR
                                     "/tests/arch/every_instruction.npe}]"});
  } else if (workload == "terabrain") {
    settings.emplace_back("workload={neurons: 1000, packet: 5, cycles: 2}");
  } else {
    settings.emplace_back("workload.samples=1");
  }
  const Chip chip = load_chip("seneca", settings);
  const Results results =
      simulate(chip, load_workload(workload, settings), {.timing = Timing::cycle});
  return {hardware(results).energy_j(), hardware(results).duration_s, hardware(results).area_m2,
          hardware(results).energy_is_relative ? 1.0 : 0.0,
          static_cast<double>(hardware(results).violations.size())};
}

Settings changed_by(const Change& change, const std::string& key) {
  Settings settings = change.given;
  settings.push_back(key + "=" + change.value);
  return settings;
}

TEST(ChipSettings, EachLimitStopsARunThatMeetsItAndSaysSo) {
  for (const auto& [key, limit] : limits) {
    const Change& change = limit.first;
    EXPECT_NO_THROW(figures(change.workload, change.given)) << key;
    const Settings settings = changed_by(change, key);
    EXPECT_THAT(input_error([&] { figures(change.workload, settings); }), HasSubstr(limit.second));
  }
}

TEST(ChipSettings, EachOneChangesEnergyTimeOrArea) {
  Schema core("chip.core.");
  const auto kind = Registry<CoreKind>::make("seneca");
  kind->declare(core);
  for (const std::vector<SettingHelp>& settings : {chip_settings_help(), core.help()}) {
    for (const SettingHelp& setting : settings) {
      if (limits.contains(setting.key) || setting.key == firmware_key ||
          setting.key.starts_with(standing_keys)) {
        continue;
      }
      SCOPED_TRACE(setting.key);
      const auto listed = changes.find(setting.key);
      const Change change =
          listed != changes.end() ? listed->second : Change{doubled(setting.fallback)};
      EXPECT_NE(figures(change.workload, changed_by(change, setting.key)),
                figures(change.workload, change.given));
    }
  }
}

TEST(Synchronisation, DataflowPipelinesSamples) {
  const Options by_layer{.mapper = "layer-per-core"};
  const Results one = run("lenet", {"workload.samples=60"}, by_layer);
  const Results many =
      run("lenet", {"workload.samples=60", "chip.dataflow.samples_in_flight=8"}, by_layer);
  EXPECT_NEAR(hardware(one).duration_s, 60 * hardware(one).mean_latency_s(), 1e-12);
  // A full pipeline keeps its slowest stage at work, which one sample at a time cannot.
  const double busiest = std::ranges::max(hardware(one).cores, {}, &CoreResult::busy_s).busy_s;
  EXPECT_NEAR(hardware(many).duration_s / busiest, 1, 0.1);
  EXPECT_GT(hardware(one).duration_s / busiest, 1.25);
  EXPECT_GT(hardware(many).mean_latency_s(), hardware(one).mean_latency_s());
}

TEST(Synchronisation, EmptyStepsTakeNoTimeOnTheChip) {
  Network network;
  const PopulationId stimulus = network.add({.name = "stimulus", .shape = {1}});
  const PopulationId neuron = network.add(
      {.name = "neuron", .shape = {1}, .model = Registry<NeuronModel>::make("lif-event")});
  network.connect({stimulus, neuron, make_one_to_one({1}, {1})});
  network.connect({neuron, neuron, make_one_to_one({1}, {1})});
  for (const char* sync : {"chip.sync=barrier", "chip.sync=dataflow"}) {
    const auto duration = [&](Step gap) {
      const Sample sample{3 * gap, {{stimulus, gap, {Spike{}}}, {stimulus, 2 * gap, {Spike{}}}}};
      return hardware(simulate(load_chip("seneca", {sync}), scripted(network, {sample})))
          .duration_s;
    };
    EXPECT_GT(duration(100), 0);
    EXPECT_EQ(duration(1'000'000'000'000), duration(100)) << sync;
  }
}

TEST(Clocks, CountsPass32BitsAndTimeEndsInAMessage) {
  const std::string slow = "chip.core.instructions.event=10000";
  // Over 20,000 events of 10,000 cycles at 1 kHz take days, and 2^63 ticks of 10 fs are 26 hours.
  EXPECT_THROW(run("life", {slow, "chip.clock=1 GHz", "chip.regions=[{clock: 1 kHz}]"}),
               std::overflow_error);
  const Results results = run("life", {slow, "workload={size: 256, generations: 20}"});
  EXPECT_GT(count_of(results, "controller", "instruction"), std::uint64_t{1} << 32);
}

TEST(Clocks, TimeScalesWithThePeriodFromKilohertzToTerahertz) {
  const auto duration = [](const std::string& clock) {
    return hardware(run("life", {"workload.generations=2", "chip.clock=" + clock,
                                 "chip.technology.scaling=false"}))
        .duration_s;
  };
  EXPECT_NEAR(duration("1 kHz") / duration("1 THz"), 1e9, 1);
  EXPECT_NEAR(duration("100 MHz") / duration("300 MHz"), 3, 3e-5);
}

}  // namespace
}  // namespace spikeloom::test
