// Walks every numeric key of a chip over two decades. None may improve energy or latency unless
// area, the other of the two, the spikes or feasibility get worse.

#include <fmt/core.h>

#include <set>

#include "base/registry.hpp"
#include "base/text.hpp"
#include "network/connectivity/dense.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

/// Beside the costs that are declared as such. Each stands for the keys that start with it.
const std::map<std::string, std::string> exempt_keys{
    {"core.instructions.", "a cost, in instructions"},
    {"core.cycles.", "a cost, in cycles"},
    {"noc.router_cycles", "a cost, in cycles"},
    {"noc.link_cycles", "a cost, in cycles"},
    {"noc.packet.header_flits", "a cost, in flits"},
    {"shared_memory.latency_cycles", "a cost, in cycles"},
    {"core.area_factor", "a cost, as a share"},
    {"power.clock_gating.leakage", "a cost, as a share"},
    {"power.power_gating.leakage", "a cost, as a share"},
    {"noc.reference.", "the reference point of costs"},
    {"technology.", "a property of the process; a newer one costs money, which is not modelled"},
    {"storage.", "a bought part, whose area and idle power are listed as not modelled"},
    {"chips.link.", "the same for the links between chips"},
    {"mapping.", "a choice of the mapper, which builds nothing"},
    {"dataflow.window", "it fills memory that is there, and is marked once that is short"},
    {"noc.packet.max_spikes", "a cap below what max_flits allows, which builds nothing"},
    {"mesh.cores_per_router",
     "it spans only a doubling, and pays where routers are large beside cores"},
    {"noc.tree.branching", "the same for a tree's routers"},
    {"core.warp", "it groups the same shaders, and is best near their number"},
    {"core.channel_group", "a cost: the time that a part of a group wastes"},
    {"host.", "a place, and no resource"},
    {"core.write.endurance", "a property of the devices, which only limits their life"},
    {"core.detection_period", "it trades energy against the time to find a fault"},
};

/// The ends of the walk, for keys whose value in the chip is no middle for it.
const std::map<std::string, std::pair<std::string, std::string>> walked_ends{
    {"voltage", {"0.05 V", "5 V"}},
    {"chips.width", {"1", "4"}},
    {"chips.height", {"1", "4"}},
    {"noc.virtual_channels", {"1", "8"}},
    {"noc.routing_entries", {"100", "10000"}},
    {"shared_memory.capacity", {"1 MiB", "100 MiB"}},
    {"core.memory_width", {"16", "1600"}},
    {"core.max_neurons", {"100", "10000"}},
    {"core.max_inputs", {"100", "10000"}},
    {"core.max_slices", {"1", "100"}},
    {"core.max_columns", {"1", "100"}},
    {"core.memory", {"10 KiB", "1000 KiB"}},
    {"core.device.full_scale", {"0.1", "10"}},
    {"core.device.variation", {"0.005", "0.5"}},
    {"core.device.read_noise", {"0.005", "0.5"}},
    {"core.device.stuck", {"0.005", "0.5"}},
    {"core.back_pressure", {"0.005", "0.5"}},
};

struct WalkedChip {
  std::string label;
  std::string chip;
  Settings given;
  std::string prefix{};  ///< Of the keys to walk.

  friend std::ostream& operator<<(std::ostream& out, const WalkedChip& walked) {
    return out << walked.label;
  }
};

const std::vector<WalkedChip> walked_chips{
    {"Seneca", "seneca", {"chip.numerics=device"}},
    {"Packets", "seneca", {"chip.noc.packet.format=compressed", "chip.noc.flit_bits=64"}, "noc."},
    {"Registers", "seneca", {"chip.noc.packet.format=compressed"}, "core.spike_registers"},
    {"SharedMemory", "seneca", {"chip.core.weights_in=shared"}, "shared_memory."},
    {"Timer", "seneca", {"chip.evaluation={on: timer-all, period_cycles: 20000}"}, "evaluation."},
    {"ClockGating", "seneca", {"chip.power.idle=clock-gated"}, "power."},
    {"PowerGating", "seneca", {"chip.power.idle=power-gated"}, "power."},
    {"Shader", "gpu-9800gt", {}},
    {"Table", "loihi", {}},
    {"Crossbar", "mn3ir-256", {"chip.numerics=device"}}};

/// Two dense layers, fed graded spikes for three steps.
Workload dense_workload() {
  constexpr std::int64_t size = 96;
  Network network;
  PopulationId last = network.add({.name = "input", .shape = {size}, .graded = true, .peak = 8});
  const PopulationId input = last;
  std::vector<float> weights(size * size);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] = static_cast<float>(i * i % 61) / 256 - 0.1F;
  }
  for (const char* name : {"hidden", "output"}) {
    const PopulationId layer = network.add(
        {.name = name, .shape = {size}, .model = Registry<NeuronModel>::make("quantised")});
    network.connect({std::exchange(last, layer), layer, make_dense({size}, {size}, weights), 0});
  }
  Sample sample{.end = 3};
  for (Step step = 0; step < sample.end; ++step) {
    Stimulus& stimulus = sample.stimuli.emplace_back(input, step);
    for (std::uint32_t neuron = step; neuron < size; neuron += 3) {
      stimulus.spikes.push_back({{neuron}, static_cast<std::int32_t>(neuron % 7) + 1});
    }
  }
  return scripted(network, {sample});
}

struct WalkEnd {
  double energy_j = 0;
  double latency_s = 0;
  double area_m2 = 0;
  std::uint64_t digest = 0;
  bool is_feasible = false;
};

bool is_free_gain(const WalkEnd& from, const WalkEnd& to) {
  const bool gains = to.energy_j < 0.99 * from.energy_j || to.latency_s < 0.99 * from.latency_s;
  const bool pays = to.energy_j > from.energy_j || to.latency_s > from.latency_s ||
                    to.area_m2 > from.area_m2 || to.digest != from.digest || !to.is_feasible;
  return gains && !pays;
}

/// A tenth and ten times the chip's value. A whole number's walk is moved to stay within bounds.
std::pair<std::string, std::string> ends_around(const Value& value, const Declaration& declared) {
  if (const auto* whole = std::get_if<std::int64_t>(&value.content())) {
    const auto [least, most] = declared.bounds;
    const std::int64_t low = std::max({std::min(*whole / 10, most / 100), least, std::int64_t{1}});
    return {std::to_string(low), std::to_string(std::min(100 * low, most))};
  }
  const auto* text = std::get_if<std::string>(&value.content());
  std::size_t digits = 0;
  const double number = text != nullptr ? std::stod(*text, &digits) : value.as<double>();
  const std::string unit = text != nullptr ? text->substr(digits) : "";
  return {fmt::format("{}{}", number / 10, unit), fmt::format("{}{}", number * 10, unit)};
}

std::vector<Declaration> numeric_keys_of(const Chip& chip) {
  std::vector<Declaration> keys = chip_declarations();
  const auto kind = Registry<CoreKind>::make(chip.cores[TileId(0)].kind_name);
  for (Declaration& declared : declarations_of([&](Schema& schema) { kind->declare(schema); })) {
    keys.emplace_back(std::move(declared)).key.insert(0, "core.");
  }
  std::erase_if(keys, [](const Declaration& declared) {
    const auto is_exempt = [&](const auto& entry) { return declared.key.starts_with(entry.first); };
    return std::isdigit(declared.accepts[0]) == 0 || std::ranges::any_of(exempt_keys, is_exempt);
  });
  return keys;
}

class TradeOffs : public testing::TestWithParam<WalkedChip> {
 protected:
  static Chip load(const Settings& more = {}) {
    Settings settings{"chip.mesh={width: 4, height: 4}", "chip.mapping={mapper: sequential}"};
    settings.insert(settings.end(), GetParam().given.begin(), GetParam().given.end());
    settings.insert(settings.end(), more.begin(), more.end());
    return load_chip(GetParam().chip, settings);
  }

  /// Unset if the run is refused, which is a cost too.
  std::optional<WalkEnd> run_with(const std::string& key, const std::string& value) const {
    try {
      const Results results = simulate(load({fmt::format("chip.{}={}", key, value)}), workload,
                                       {.timing = Timing::cycle});
      const HardwareResults& chip = hardware(results);
      return WalkEnd{chip.energy_j(), chip.mean_latency_s(), chip.area_m2, results.spike_digest,
                     chip.violations.empty()};
    } catch (const InputError& /*refusal*/) {
      return std::nullopt;
    }
  }

  const Workload workload = dense_workload();
};

TEST_P(TradeOffs, NoKeyImprovesEnergyOrLatencyForNothing) {
  const Chip chip = load();
  ASSERT_THAT(hardware(simulate(chip, workload)).violations, ElementsAre());
  int walked = 0;
  for (const Declaration& declared : numeric_keys_of(chip)) {
    const std::string& key = declared.key;
    // A memory off the chip is a bought part too.
    const bool is_bought = key.starts_with("shared_memory.") && !chip.shared_memory.is_on_chip;
    if (!key.starts_with(GetParam().prefix) || is_bought) {
      continue;
    }
    const auto [low, high] = walked_ends.contains(key)
                                 ? walked_ends.at(key)
                                 : ends_around(chip.settings.at(key), declared);
    const std::optional<WalkEnd> first = run_with(key, low);
    const std::optional<WalkEnd> last = run_with(key, high);
    EXPECT_TRUE(first || last) << key;
    if (first && last) {
      EXPECT_FALSE(is_free_gain(*first, *last)) << key << " from " << low << " to " << high;
      // To gain by leaving out a part that this network does not need is that part's cost, seen
      // from the other side.
      EXPECT_FALSE(is_free_gain(*last, *first) && first->area_m2 == last->area_m2)
          << key << " from " << high << " to " << low;
      ++walked;
    }
  }
  EXPECT_GT(walked, 0);
}

INSTANTIATE_TEST_SUITE_P(Chips, TradeOffs, testing::ValuesIn(walked_chips),
                         [](const auto& each) { return each.param.label; });

}  // namespace
}  // namespace spikeloom::test
