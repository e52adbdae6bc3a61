#include "arch/planning/plan.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <chrono>

#include "arch/assembly/detail/trials.hpp"
#include "arch/assembly/mesh_results.hpp"
#include "arch/planning/detail/mapping_problem.hpp"
#include "base/log.hpp"
#include "base/registry.hpp"
#include "base/settings/yaml_reader.hpp"
#include "mappers/eligible_cores.hpp"
#include "mappers/mapping_file.hpp"
#include "mappers/pinned_cores.hpp"
#include "mappers/soft_limits.hpp"

namespace spikeloom {
namespace {

std::optional<SplitNetwork> split_if_needed(const Chip& chip, const Workload& workload,
                                            std::uint64_t seed) {
  MappingProblem problem = pose_problem(chip, workload.network, workload, seed);
  problem.homes = find_eligible_cores(problem);
  problem.measured_peaks = [&workload, seed] {
    return measure_peaks(workload.network, *workload.make_driver(seed), seed);
  };
  return split_fan_in(problem);
}

/// In passes, a core shows the largest that it holds at a time.
void note_synapse_memory(const MappingProblem& problem, const Mapping& mapping,
                         IndexedVector<TileId, CoreResult>& cores) {
  std::map<std::pair<TileId, Pass>, std::pair<std::int64_t, std::int64_t>> bits;
  for (const Placement& slice : mapping) {
    if (cores[slice.tile].memory_bits == 0) {
      continue;
    }
    const Capacity& core = *problem.sites[slice.tile.value()].capacity;
    SliceDemand demand = demand_given_inputs(problem.network, slice.population, slice.neurons, 0);
    const std::int64_t all = core.bits_for(demand);
    demand.synapses.indices = 0;
    const std::int64_t without_indices = core.bits_for(demand);
    demand.synapses.weights = demand.dense_weights = demand.learnt_weights = 0;
    auto& [weights, indices] = bits[{slice.tile, slice.pass}];
    weights += without_indices - core.bits_for(demand);
    indices += all - without_indices;
  }
  for (const auto& [place, own] : bits) {
    CoreResult& core = cores[place.first];
    if (own.first + own.second > core.weight_bits + core.index_bits) {
      std::tie(core.weight_bits, core.index_bits) = own;
    }
  }
}

}  // namespace

Plan::Plan(const Chip& chip, const Workload& workload, const MappingChoice& choice)
    : chip_(chip),
      split_(split_if_needed(chip, workload, choice.seed)),
      problem_(
          pose_problem(chip, split_ ? split_->network : workload.network, workload, choice.seed)) {
  problem_.homes = split_ ? split_->homes : find_eligible_cores(problem_);
  const auto started = std::chrono::steady_clock::now();
  if (choice.mapping) {
    origin_ = "given";
    mapping_ = *choice.mapping;
  } else if (!choice.file.empty()) {
    origin_ = "file";
    mapped_by_ = choice.mapped_by;
    mapping_ = read_mapping(problem_, files_.read_text({choice.file, {"--mapping"}}, largest_yaml),
                            choice.file);
  } else {
    origin_ = choice.mapper.empty() ? chip.mapping.mapper : choice.mapper;
    if (choice.ranks == nullptr || choice.ranks->rank() == 0) {
      run_mapper(workload);
    }
    if (choice.ranks != nullptr) {
      share_mapping(*choice.ranks);
    }
  }
  check_mapping(problem_, mapping_, choice.file.empty() ? chip.where : Location{choice.file});
  pass_store_ = store_passes(chip, network(), mapping_);
  const std::chrono::duration<double, std::milli> taken =
      std::chrono::steady_clock::now() - started;
  log::detail(fmt::format("mapped {} layers as {} slices in {:.1f} ms", problem_.layers().size(),
                          mapping_.size(), taken.count()));
}

Plan::Plan(const Chip& chip, MappingProblem problem, Mapping mapping)
    : chip_(chip),
      problem_(std::move(problem)),
      origin_("given"),
      mapping_(std::move(mapping)),
      pass_store_(store_passes(chip, network(), mapping_)) {}

void Plan::run_mapper(const Workload& workload) {
  const std::unique_ptr<Mapper> mapper = Registry<Mapper>::make(origin_, {"--mapper"});
  MappingProblem with_trials = problem_;
  with_trials.try_out = make_trials(chip_, workload, problem_);
  with_trials.activity = [this] {
    has_used_activity_ = true;
    return problem_.activity();
  };
  mapping_ = map_network(with_trials, *mapper);
  const auto is_pinned = [this](PopulationId layer) {
    return pinned_cores(problem_, layer).has_value();
  };
  if (!mapping_.empty() && std::ranges::all_of(problem_.layers(), is_pinned)) {
    origin_ = "pins";
  }
}

void Plan::share_mapping(Ranks& ranks) {
  const std::string own = ranks.rank() == 0 ? write_mapping(problem_, mapping_) : "";
  const std::string first = ranks.exchange(std::vector(ranks.size(), own)).front();
  if (ranks.rank() > 0) {
    mapping_ = read_mapping(problem_, first, "the mapping of rank 0");
  }
}

std::size_t Plan::routing_entries() const {
  return check_routing_tables(chip_, routes_for(chip_, network(), mapping_));
}

IndexedVector<TileId, CoreResult> Plan::describe_cores() const {
  const IndexedVector<TileId, Resources> used = resources_used(problem_, mapping_);
  IndexedVector<TileId, CoreResult> cores;
  for (const Site& site : problem_.sites) {
    const bool is_counted = site.capacity->memory_bits() != unlimited;
    const std::int64_t room = is_counted ? site.capacity->memory_bits() : 0;
    const std::int64_t bits = is_counted ? used[site.tile].memory_bits : 0;
    cores.add({.position = site.position,
               .kind = site.kind,
               .neurons = used[site.tile].neurons,
               .memory_used_bits = std::min(bits, room),
               .memory_bits = room,
               .spilt_bits = std::max<std::int64_t>(bits - room, 0),
               .voltage_v = chip_.cores[site.tile].voltage_v});
  }
  for (const Placement& slice : mapping_) {
    std::vector<std::string>& layers = cores[slice.tile].layers;
    if (const std::string& name = network()[slice.population].name;
        std::ranges::find(layers, name) == layers.end()) {
      layers.push_back(name);
    }
  }
  note_synapse_memory(problem_, mapping_, cores);
  return cores;
}

// Areas and energies add up over cores. A layer's cores work side by side, and layers in turn.
std::optional<PublishedEstimate> published_estimate(const Chip& chip, const Plan& plan,
                                                    const IndexedVector<TileId, CoreResult>& cores,
                                                    std::uint64_t samples) {
  const ChipContents contents = chip.contents(plan.network(), plan.mapping());
  std::optional<PublishedEstimate> total;
  for (const std::vector<const Placement*>& slices : contents.of_layer) {
    double slowest = 0;
    for (const Placement* slice : slices) {
      const TileId id = slice->tile;
      if (const auto core =
              chip.cores[id].kind->published_estimate(contents, id, cores[id].activity, samples)) {
        const PublishedEstimate before = total.value_or(PublishedEstimate{});
        total = {before.area_m2 + core->area_m2,
                 before.latency_s + std::max(core->latency_s - slowest, 0.0),
                 before.energy_j + core->energy_j};
        slowest = std::max(slowest, core->latency_s);
      }
    }
  }
  return total;
}

}  // namespace spikeloom
