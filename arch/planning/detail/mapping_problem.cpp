#include "arch/planning/detail/mapping_problem.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "arch/faults/faults.hpp"
#include "arch/planning/pass_loads.hpp"
#include "cores/tile/wiring.hpp"
#include "mappers/detail/effort.hpp"

namespace spikeloom {
namespace {

/// In real time, each sample is taken to have as many steps as the first.
double sample_period_s(const Workload& workload, std::uint64_t seed) {
  const auto& [period_s, step_s] = workload.pacing;
  if (period_s || !step_s || !workload.make_driver) {
    return period_s.value_or(0);
  }
  const std::unique_ptr<Driver> driver = workload.make_driver(seed);
  return driver->sample_count() == 0 ? 0 : *step_s * static_cast<double>(driver->sample(0).end);
}

ChipCosts chip_costs(const Chip& chip, const Workload& workload, std::uint64_t seed) {
  return {.shared_bit = cost_of_a_shared_bit(chip),
          .shared_latency_s = ratio(chip.shared_memory.latency_cycles, chip.clock_hz),
          .floor_w = chip.power.floor.value_or(Cost{}).value *
                     static_cast<double>(chip.topology.chip_count()),
          .idle_share = chip.power.idle_share(),
          .unused_share = chip.power.unused_share(),
          .sample_period_s = sample_period_s(workload, seed)};
}

MeasuredActivity measure_for_mapper(const Network& network, const Workload& workload,
                                    const MappingSettings& settings, std::size_t cores,
                                    std::uint64_t seed) {
  if (settings.measured_samples == 0 || !workload.make_driver) {
    return {estimate_activity(network)};
  }
  // Even at an effort of 0, the mapper gains from a look at the activity.
  constexpr double least_effort = 0.05;
  const double operations =
      effort::measuring_share *
      effort::allowed(std::max(settings.effort, least_effort), network, cores);
  try {
    return measure_activity_within(operations, network, *workload.make_driver(seed),
                                   settings.measured_samples, seed);
  } catch (const InputError& /*bad_sample*/) {
    return {estimate_activity(network)};  // The run itself will report it, if it gets so far.
  }
}

/// The network runs once at most, when a mapper first asks.
void offer_activity(MappingProblem& problem, const Workload& workload) {
  const auto measured = [&network = problem.network, &workload, &settings = problem.settings,
                         cores = problem.sites.size(), seed = problem.seed,
                         kept = std::make_shared<std::optional<MeasuredActivity>>()] {
    if (!*kept) {
      *kept = measure_for_mapper(network, workload, settings, cores, seed);
    }
    return &kept->value();
  };
  problem.activity = [measured] { return measured()->layers; };
  problem.measured_ends = [measured] { return measured()->sample_ends; };
}

}  // namespace

RouteTable routes_for(const Chip& chip, const Network& network, const Mapping& mapping) {
  RouteTable routes(chip.topology, chip.noc.multicast);
  const Wiring wiring(network, mapping, chip.noc, routes);
  return routes;
}

MappingProblem pose_problem(const Chip& chip, const Network& network, const Workload& workload,
                            std::uint64_t seed) {
  MappingProblem problem{
      .network = network,
      .topology = chip.topology,
      .noc = chip.noc,
      .settings = chip.mapping,
      .shared_memory_bits = static_cast<std::int64_t>(std::min(
          8 * chip.shared_memory.capacity * static_cast<double>(chip.topology.chip_count()),
          0x1p62)),
      .samples_in_flight = chip.run_ahead.samples,
      .seed = seed,
      .chip = chip.where};
  problem.loading_a_bit = cost_of_loading_a_bit(chip);
  problem.steps_in_round = chip.run_ahead.steps;
  const ChipFaults faults = draw_faults(chip, workload, seed);
  for (const TileId id : chip.cores.ids()) {
    const CoreSpec& core = chip.cores[id];
    problem.sites.push_back(
        {id, chip.topology.position(id), core.kind.get(), core.kind_name, core.clock_hz,
         core.is_dead || std::ranges::any_of(faults[id], &Fault::is_known_dead)});
  }

  problem.costs = chip_costs(chip, workload, seed);
  offer_activity(problem, workload);
  problem.is_routable = [&chip, &network](const Mapping& mapping) {
    const std::optional<std::int64_t> most = chip.noc.routing_entries;
    return !most ||
           std::cmp_less_equal(
               std::ranges::max(routes_for(chip, network, mapping).entries_by_router()), *most);
  };
  return problem;
}

}  // namespace spikeloom
