#include "arch/assembly/detail/setting_effects.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>
#include <set>

#include "arch/description/idle_settings.hpp"
#include "base/text.hpp"
#include "mappers/passes.hpp"

namespace spikeloom {
namespace {

void check_core(const Chip& chip, TileId tile) {
  const CoreSpec& core = chip.cores[tile];
  const auto refuse = [&](const Location& where, std::string_view lack, std::string_view remedy) {
    throw InputError(
        where,
        fmt::format("{} is of kind '{}', which {}", chip.topology.name(tile), core.kind_name, lack),
        remedy);
  };
  for (const FaultSettings& fault : chip.faults) {
    if (fault.covers(chip.topology.position(tile)) && !core.kind->takes_faults()) {
      refuse(fault.where, "takes no injected faults",
             "Keep this fault to other cores with its 'x' and 'y'.");
    }
  }
  if (chip.evaluation.is_free_running() && !core.kind->capabilities().runs_free) {
    refuse(chip.evaluation.where, "evaluates once a step", "Set chip.evaluation.on=step.");
  }
}

/// What the layers have that are on the cores for which `includes` holds.
FeatureSet features_on(const Plan& plan, auto includes) {
  std::set<PopulationId> layers;
  for (const Placement& slice : plan.mapping()) {
    if (includes(slice.tile)) {
      layers.insert(slice.population);
    }
  }
  FeatureSet features;
  for (const PopulationId layer : layers) {
    LayerNeeds needs = needs_of(plan.network(), layer);
    features.merge(needs.inputs);
    features.merge(needs.properties);
  }
  return features;
}

std::map<const char*, bool> power_conditions(const Chip& chip, const HardwareResults& hardware) {
  bool has_clock = chip.noc.kind == Interconnect::mesh;
  bool has_voltage = chip.voltage_v.has_value();
  bool sleeps = false;
  bool wakes = false;
  bool has_unused = false;
  for (const TileId id : chip.cores.ids()) {
    const CoreResult& core = hardware.cores[id];
    const bool leaks = chip.cores[id].kind->leakage_w() > 0 || chip.router_change.leakage_w > 0;
    const bool is_on = !core.layers.empty() || chip.power.unused != PowerSettings::Unused::off;
    has_clock |= chip.cores[id].kind->includes_router();
    has_voltage |= core.voltage_v.has_value();
    wakes |= core.wake_ups > 0;
    sleeps |= core.wake_ups > 0 || (leaks && is_on && core.static_share < 1);
    has_unused |= leaks && core.layers.empty();
  }
  const bool is_resized = chip.router_change.area_m2 != 0;
  const bool has_shared = chip.shared_memory.is_sized || hardware.shared_memory_bytes > 0;
  const auto has_cost_at = [&](std::optional<double> ReferencePoint::* entry) {
    return has_clock || std::ranges::any_of(hardware.energy, [entry](const EnergyItem& item) {
             return item.count > 0 && (item.charge.cost.at.*entry).has_value();
           });
  };
  return {{condition::clocked_logic, has_clock},
          {condition::voltage_costs, has_cost_at(&ReferencePoint::voltage_v)},
          {condition::process_costs, has_cost_at(&ReferencePoint::process_m)},
          {condition::chosen_voltage, has_voltage},
          {condition::sleeping_cores, sleeps || chip.power.sleep_state() == nullptr},
          {condition::woken_cores, wakes},
          {condition::unused_cores, has_unused},
          {condition::resized_routers, is_resized},
          {condition::shared_memory_built, has_shared},
          {condition::priced_sram, is_resized || (has_shared && chip.shared_memory.is_on_chip)}};
}

bool is_one_indivisible_slice(const Plan& plan) {
  if (plan.mapping().size() != 1) {
    return false;
  }
  const Population& layer = plan.network()[plan.mapping().begin()->population];
  return (layer.model->traits().competes ? layer.shape.positions() : layer.shape.size()) == 1;
}

FeatureSet facts_of(const Chip& chip, const Plan& plan, Timing timing, const Driver& driver,
                    const HardwareResults& hardware) {
  FeatureSet facts = features_on(plan, [](TileId /*core*/) { return true; });
  const bool has_long_samples = hardware.longest_sample_steps > 1;
  const bool can_overlap =
      driver.sample_count() > 1 && !driver.is_adaptive() && hardware.passes == 1;
  const bool asks_to_overlap =
      chip.settings.at("dataflow.samples_in_flight").as<std::int64_t>() > 1;
  const bool has_tested = std::ranges::any_of(hardware.energy, [](const EnergyItem& item) {
    return item.charge.component == "fault_detection" && item.count > 0;
  });
  std::map<const char*, bool> conditions{
      {condition::lane_tests, has_tested},
      {condition::several_chips, chip.topology.chip_count() > 1},
      {condition::hops, hardware.traffic.flit_hops > 0},
      {condition::cycle_timing, timing == Timing::cycle},
      {condition::optimiser, plan.author() == "optimise" && !is_one_indivisible_slice(plan)},
      {condition::shared_memory_in_use, hardware.shared_memory_busy_s > 0},
      {condition::storage_in_use,
       hardware.connection_lists == "storage" || plan.pass_store().weights_are_in_storage},
      {condition::several_passes, hardware.passes > 1},
      {condition::chosen_passes,
       hardware.passes > 1 && !has_pinned_passes(chip.mapping) && plan.author() != "file"},
      {condition::long_samples, has_long_samples},
      {condition::independent_samples, can_overlap},
      {condition::steps_to_overlap, has_long_samples || (can_overlap && asks_to_overlap)},
      {condition::early_evaluation,
       chip.evaluation.uses_timer() || facts.contains(feature::event_driven)}};
  conditions.merge(power_conditions(chip, hardware));
  for (const auto& [fact, holds] : conditions) {
    if (holds) {
      facts.insert(fact);
    }
  }
  return facts;
}

/// Null for a fault that acts on any layer.
const char* need_of(FaultKind kind) {
  if (kind == FaultKind::weight_flips) {
    return feature::weights;
  }
  if (kind == FaultKind::state_flips) {
    return feature::computed_spikes;
  }
  return kind == FaultKind::stuck_at_1 ? feature::silent_steps : nullptr;
}

/// What the cores that a fault is aimed at lack for it to act. Null if they lack nothing.
const char* lack_for(const FaultSettings& fault, const Chip& chip, const Plan& plan) {
  // A core that is dead from the start holds nothing because of the fault.
  if (fault.kind == FaultKind::dead_core) {
    return nullptr;
  }
  const FeatureSet hit = features_on(plan, [&](TileId core) {
    return fault.covers(chip.topology.position(core)) &&
           (fault.flips_bits() || chip.cores[core].kind->lanes() > 0);
  });
  if (hit.empty()) {
    return "any layer";
  }
  const char* need = need_of(fault.kind);
  return need != nullptr && !hit.contains(need) ? need : nullptr;
}

/// Whether an item of the chip's faults has broken parts, of which none has shown in the run.
bool never_struck(std::size_t item, const std::vector<Fault>& parts) {
  const auto belongs = [item](const Fault& part) { return part.item == item; };
  return std::ranges::any_of(parts, belongs) && std::ranges::none_of(parts, [&](const Fault& part) {
           return belongs(part) && (part.struck || part.is_known_dead());
         });
}

void warn_of_idle_faults(const Chip& chip, const Plan& plan, const std::vector<Fault>& parts,
                         std::vector<std::string>& warnings) {
  for (std::size_t item = 0; item < chip.faults.size(); ++item) {
    const std::string& name = fault_kind_names()[static_cast<std::size_t>(chip.faults[item].kind)];
    if (const char* lack = lack_for(chip.faults[item], chip, plan)) {
      warnings.push_back(fmt::format(
          "Without {} on its cores, there is no effect from '{}' in chip.faults.", lack, name));
    } else if (never_struck(item, parts)) {
      warnings.push_back(
          fmt::format("The fault '{}' in chip.faults never struck, since its cores did no work "
                      "while it was there. Check its 'at', 'duty', 'x' and 'y'.",
                      name));
    }
  }
}

std::string advice_for_unused(const CoreKind& kind, const Plan& plan) {
  const auto runs = [&](PopulationId layer) { return kind.refusal(plan.network(), layer).empty(); };
  return std::ranges::any_of(plan.problem().layers(), runs)
             ? "chip.mapping.pins can put layers there."
             : "It can run no layer of this network.";
}

void warn_of_idle_kinds(const Chip& chip, const Plan& plan, std::vector<std::string>& warnings) {
  std::map<std::string, const CoreKind*> used;
  for (const Placement& slice : plan.mapping()) {
    used[chip.cores[slice.tile].kind_name] = chip.cores[slice.tile].kind.get();
  }
  for (const auto& [name, kind] : used) {
    if (chip.numerics == Numerics::device && !kind->capabilities().rounds) {
      warnings.push_back(fmt::format(
          "A core of kind '{}' rounds nothing, so there chip.numerics=device has no effect.",
          name));
    }
  }
  // Someone who has put RTL or a crossbar on a chip would otherwise think that it had been tried.
  const Value* usual = chip.settings.find("core.kind");
  for (const CoreSpec& core : chip.cores) {
    const bool is_unusual = usual != nullptr && core.kind_name != usual->as<std::string>();
    if (is_unusual && used.try_emplace(core.kind_name).second) {
      warnings.push_back(fmt::format("No core of kind '{}' holds anything. {}", core.kind_name,
                                     advice_for_unused(*core.kind, plan)));
    }
  }
}

bool has_more_levels_than(const Projection& input, std::int64_t bits) {
  std::set<float> levels;
  return input.connectivity->plasticity() != nullptr ||
         std::ranges::any_of(input.connectivity->weights(), [&](float weight) {
           levels.insert(weight);
           return std::ssize(levels) > (std::int64_t{1} << bits);
         });
}

/// Narrow weights save energy and memory, and exact arithmetic hides what they cost in accuracy.
void warn_of_unrounded_weights(const Chip& chip, const Plan& plan,
                               std::vector<std::string>& warnings) {
  constexpr std::int64_t harmless_bits = 8;
  if (chip.numerics == Numerics::device ||
      std::ranges::count(chip.conditional_settings, "core.weight_bits", &ConditionalSetting::key) ==
          0) {
    return;
  }
  std::set<std::pair<PopulationId, std::int64_t>> narrow;
  for (const Placement& slice : plan.mapping()) {
    const CoreKind& kind = *chip.cores[slice.tile].kind;
    if (kind.capabilities().rounds && kind.word_sizes().weight < harmless_bits) {
      narrow.emplace(slice.population, kind.word_sizes().weight);
    }
  }
  for (const auto& [layer, bits] : narrow) {
    for (const Projection& input : plan.network().inputs_of(layer)) {
      if (has_more_levels_than(input, bits)) {
        warnings.push_back(
            fmt::format("The weights of {} do not fit in {} bits. They are priced so, but only "
                        "chip.numerics=device rounds them and shows the loss.",
                        quote(plan.network()[layer].name), bits));
        return;
      }
    }
  }
}

}  // namespace

std::vector<std::string> check_settings(const Chip& chip, const Plan& plan, Timing timing) {
  const bool drops = chip.noc.flow_control == FlowControl::dropping;
  if (drops && timing != Timing::cycle) {
    throw InputError(chip.where,
                     "packets are dropped at full FIFOs, which fast timing does not have",
                     "Add --timing cycle, or set chip.noc.flow_control=lossless.");
  }
  if (chip.evaluation.is_free_running() && count_passes(plan.mapping()) > 1) {
    throw InputError(chip.evaluation.where,
                     "a network that runs in passes is evaluated once a step",
                     "Set chip.evaluation.on=step.");
  }
  bool rounds = false;
  for (const Placement& slice : plan.mapping()) {
    check_core(chip, slice.tile);
    rounds |=
        chip.numerics == Numerics::device && chip.cores[slice.tile].kind->capabilities().rounds;
  }
  std::vector<std::string> keys;
  for (const auto& [key, is_inexact] : {std::pair{"chip.noc.flow_control", drops},
                                        {"chip.evaluation.on", chip.evaluation.is_free_running()},
                                        {"chip.numerics", rounds},
                                        {"chip.faults", !chip.faults.empty()}}) {
    if (is_inexact) {
      keys.emplace_back(key);
    }
  }
  for (const CoreSpec& core : chip.cores) {
    if (std::string key = core.kind->inexact_setting();
        !key.empty() && std::ranges::count(keys, key) == 0) {
      keys.push_back(std::move(key));
    }
  }
  if (plan.rounds_partial_sums()) {
    keys.emplace_back("chip.core.rows");
  }
  return keys;
}

std::vector<std::string> idle_setting_warnings(const Chip& chip, const Plan& plan, Timing timing,
                                               const Driver& driver,
                                               const HardwareResults& hardware) {
  std::vector<Cost> charged;
  for (const EnergyItem& item : hardware.energy) {
    if (item.count > 0) {
      charged.push_back(item.charge.cost);
    }
  }
  std::vector<std::string> warnings =
      warn_of_settings_idle_in_run(chip, facts_of(chip, plan, timing, driver, hardware), charged);
  warn_of_idle_faults(chip, plan, hardware.faults, warnings);
  warn_of_idle_kinds(chip, plan, warnings);
  warn_of_unrounded_weights(chip, plan, warnings);
  warnings.insert(warnings.end(), chip.warnings.begin(), chip.warnings.end());
  return warnings;
}

}  // namespace spikeloom
