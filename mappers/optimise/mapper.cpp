// The optimising mapper's draft: choose cuts, lay the pieces out, and anneal. See docs/mapping.md.

#include <algorithm>
#include <map>
#include <optional>

#include "base/registry.hpp"
#include "mappers/eligible_cores.hpp"
#include "mappers/optimise/annealer.hpp"
#include "mappers/optimise/detail/improvement.hpp"
#include "mappers/optimise/detail/useful_cores.hpp"
#include "mappers/optimise/first_layout.hpp"
#include "mappers/packer.hpp"

namespace spikeloom::optimise {
namespace {

/// The pieces as they were really placed: the packer may have cut or parted some.
std::vector<Piece> regroup(const Mapping& mapping, const std::vector<LayerGroup>& layer_groups,
                           const std::vector<Cut>& cuts) {
  std::map<std::pair<std::size_t, TileId>, Piece> by_core;
  for (const Placement& slice : mapping) {
    const auto holds = [&](const LayerGroup& layer_group) {
      return std::ranges::binary_search(layer_group.layers, slice.population);
    };
    const std::size_t layer_group =
        std::ranges::find_if(layer_groups, holds) - layer_groups.begin();
    Piece& piece = by_core[{layer_group, slice.tile}];
    piece.stack = layer_group;
    piece.seconds = cuts[layer_group].piece_seconds;
    piece.slices.push_back(slice);
  }
  std::vector<Piece> pieces;
  pieces.reserve(by_core.size());
  for (auto& [place, piece] : by_core) {
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

/// One try at the problem, on a given number of cores.
class Attempt {
 public:
  Attempt(const MappingProblem& problem, const NetworkActivity& activity, std::int64_t cores)
      : problem_(problem),
        activity_(activity),
        eligible_(narrow_eligible_cores(problem, cores)),
        layer_groups_(find_layer_groups(problem, eligible_)) {}

  /// Throws InputError if the network does not fit.
  Mapping run() const {
    check_totals(problem_, eligible_);
    const CutChooser chooser(problem_, activity_, layer_groups_);
    // Pieces never pack perfectly, so the cuts that fill the cores best may not fit after all.
    for (const double fill : {0.9, 0.6}) {
      try {
        return place(chooser.choose(fill));
      } catch (const InputError&) {
        continue;
      }
    }
    return place(chooser.choose(0));
  }

 private:
  Mapping place(const std::vector<Cut>& cuts) const {
    const std::vector<Piece> planned = make_pieces(problem_, activity_, layer_groups_, cuts);
    const Mapping first = lay_out(problem_, eligible_, layer_groups_, planned,
                                  TrafficGraph(problem_, activity_, planned));
    std::vector<Piece> pieces = regroup(first, layer_groups_, cuts);
    if (problem_.settings.effort > 0) {
      anneal(problem_, layer_groups_, TrafficGraph(problem_, activity_, pieces), pieces);
    }
    Mapping mapping;
    for (Piece& piece : pieces) {
      for (Placement& slice : piece.slices) {
        mapping.add(std::move(slice));
      }
    }
    std::stable_sort(mapping.begin(), mapping.end(), [](const Placement& a, const Placement& b) {
      return a.population < b.population;
    });
    return mapping;
  }

  const MappingProblem& problem_;
  const NetworkActivity& activity_;
  EligibleCores eligible_;
  std::vector<LayerGroup> layer_groups_;
};

class Optimise : public Mapper {
 public:
  Mapping improve(const MappingProblem& problem, Mapping whole) const override {
    const bool is_one_pass = !whole.empty() && count_passes(whole) == 1;
    return improve_mapping(is_one_pass ? on_useful_cores(problem) : problem, std::move(whole));
  }

  Mapping map(const MappingProblem& problem) const override {
    return problem.layers().empty() ? Mapping{} : draft(on_useful_cores(problem));
  }

 private:
  static Mapping draft(const MappingProblem& problem) {
    const NetworkActivity activity = problem.activity();
    const std::int64_t most =
        std::min(count_cores(problem.homes), problem.settings.cores.value_or(unlimited));
    const bool wants_few = problem.settings.objective == Objective::cores;
    auto cores =
        wants_few ? std::max<std::int64_t>(std::llround(std::ceil(least_cores(problem))), 1) : most;
    for (; cores < most; cores += 1 + cores / 32) {
      if (const std::optional<Mapping> mapping = try_on(problem, activity, cores)) {
        return *mapping;
      }
    }
    // Fewer cores need fewer trees. If nothing helps, the first mapping shows what is short.
    Mapping widest = Attempt(problem, activity, most).run();
    const bool is_routable = problem.is_routable(widest);
    for (cores = most / 2; !is_routable && cores > 0; cores /= 2) {
      if (const std::optional<Mapping> mapping = try_on(problem, activity, cores)) {
        return *mapping;
      }
    }
    return widest;
  }

  static std::optional<Mapping> try_on(const MappingProblem& problem,
                                       const NetworkActivity& activity, std::int64_t cores) {
    try {
      Mapping mapping = Attempt(problem, activity, cores).run();
      return problem.is_routable(mapping) ? std::optional(std::move(mapping)) : std::nullopt;
    } catch (const InputError&) {
      return std::nullopt;
    }
  }
};

const Registration<Mapper, Optimise> mapper_registration(
    "optimise",
    "Cuts and places the layers for the least energy, latency, product of the two, or cores");

}  // namespace
}  // namespace spikeloom::optimise
