#include "mappers/soft_limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "mappers/fanout.hpp"
#include "mappers/passes.hpp"

namespace spikeloom {
namespace {

bool has_soft_limits(const MappingProblem& problem) {
  return std::ranges::any_of(problem.sites, [](const Site& site) {
    const Resources limits = site.capacity->limits();
    return std::ranges::any_of(soft_limits, [&](const ResourceName& resource) {
      return limits.*resource.amount < unlimited;
    });
  });
}

/// For each slice, the pairs of one of its neurons and a core that this sends to.
IndexedVector<SliceId, std::int64_t> count_output_axons(const MappingProblem& problem,
                                                        const Mapping& mapping) {
  const TileId host = problem.topology.host();
  const Fanout fanout(problem.network, with_stimuli(problem.network, mapping, host), host,
                      problem.noc.delivery);
  IndexedVector<SliceId, std::int64_t> axons(mapping.size());
  for (const SliceId id : mapping.ids()) {
    const std::vector<std::uint32_t>& groups = fanout.group_of(mapping[id].population);
    for (const Range run : groups.empty() ? std::vector<Range>{} : mapping[id].neurons.runs()) {
      for (std::int64_t neuron = run.begin; neuron < run.end; ++neuron) {
        axons[id] += std::ssize(fanout.groups(id)[groups[neuron]]);
      }
    }
  }
  return axons;
}

void expect_fan_outs_of(const Mapping& mapping, MappingProblem& problem) {
  const IndexedVector<SliceId, std::int64_t> axons = count_output_axons(problem, mapping);
  for (const SliceId id : mapping.ids()) {
    double& expected = problem.fan_outs[mapping[id].population];
    expected = std::max(expected, ratio(axons[id], mapping[id].neurons.size()));
  }
}

/// A layer's output axons follow from how its targets are cut, so each try learns from the last.
std::optional<Mapping> try_within_soft_limits(MappingProblem problem, const Mapper& mapper) {
  constexpr int tries = 6;
  for (Site& site : problem.sites) {
    site.heeds_soft_limits = true;
  }
  problem.fan_outs = IndexedVector<PopulationId, double>(problem.network.populations().size());
  try {
    for (int attempt = 0; attempt < tries; ++attempt) {
      Mapping mapping = map_in_passes(problem, mapper);
      if (describe_broken_limits(problem, mapping).empty()) {
        return mapping;
      }
      expect_fan_outs_of(mapping, problem);
    }
  } catch (const InputError& /*no_room*/) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

Mapping draft_mapping(const MappingProblem& problem, const Mapper& mapper) {
  std::optional<Mapping> within =
      has_soft_limits(problem) ? try_within_soft_limits(problem, mapper) : std::nullopt;
  return within ? std::move(*within) : map_in_passes(problem, mapper);
}

Mapping map_network(const MappingProblem& problem, const Mapper& mapper) {
  return mapper.improve(problem, draft_mapping(problem, mapper));
}

std::vector<std::string> describe_broken_limits(const MappingProblem& problem,
                                                const Mapping& mapping) {
  if (mapping.empty() || !has_soft_limits(problem)) {
    return {};
  }
  const IndexedVector<SliceId, std::int64_t> axons = count_output_axons(problem, mapping);
  std::map<std::pair<TileId, Pass>, Resources> used;
  for (const SliceId id : mapping.ids()) {
    Resources needs = problem.needs(mapping[id]);
    needs.output_axons = axons[id];
    used[{mapping[id].tile, mapping[id].pass}] += needs;
  }
  std::vector<std::string> sentences;
  for (const ResourceName& resource : soft_limits) {
    const auto limit_of = [&](TileId core) {
      return problem.site(core).capacity->limits().*resource.amount;
    };
    const auto& [place, needs] = *std::ranges::max_element(used, {}, [&](const auto& entry) {
      return entry.second.*resource.amount - limit_of(entry.first.first);
    });
    if (needs.*resource.amount > limit_of(place.first)) {
      sentences.push_back(fmt::format(
          "Core {} needs more {} than it has: {} against {} (core.limits). Cut its layers finer, "
          "on more cores or in passes.",
          describe(problem.site(place.first).position), resource.noun,
          resource.describe(needs.*resource.amount), resource.describe(limit_of(place.first))));
    }
  }
  return sentences;
}

}  // namespace spikeloom
