#include "mappers/optimise/annealer.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/random.hpp"
#include "mappers/eligible_cores.hpp"
#include "mappers/optimise/first_layout.hpp"
#include "mappers/optimise/link_loads.hpp"

namespace spikeloom::optimise {
namespace {

using End = TrafficGraph::End;

// Effort is counted in ends of nets that are traced, not in time, so that it repeats exactly.
constexpr double traces_per_core = 6'000;
constexpr double least_traces = 400'000;
constexpr double most_moves_per_piece = 1'000;
/// Irregular pieces start in a far worse layout than boxes do.
constexpr double irregular_effort = 50;

/// Pieces that go from one core to another, and others that come back.
struct Move {
  TileId from;
  TileId to;
  std::vector<End> going;
  std::vector<End> coming;
};

class Annealer {
 public:
  Annealer(const MappingProblem& problem, const std::vector<LayerGroup>& layer_groups,
           const TrafficGraph& graph, const std::vector<Piece>& pieces)
      : problem_(problem),
        layer_groups_(layer_groups),
        graph_(graph),
        pieces_(pieces),
        random_(problem.seed, "annealing"),
        links_(problem),
        cores_(problem.sites.size()),
        seen_in_move_(graph.nets().size()),
        most_seconds_(work_limit(problem, layer_groups, pieces)) {
    for (const LayerGroup& layer_group : layer_groups) {
      extents_.push_back(extent_of(problem, layer_group.homes));
    }
    for (End end = 0; end < pieces.size(); ++end) {
      Resources& needs = needs_.emplace_back();
      for (const Placement& slice : pieces[end].slices) {
        needs += problem.needs(slice);
      }
      tiles_.push_back(pieces[end].slices.front().tile);
      at_.push_back(problem.site(tiles_.back()).position);
      cores_[tiles_.back()].push_back(end);
    }
    at_.push_back(problem.topology.position(problem.topology.host()));
    for (const TrafficGraph::Net& net : graph.nets()) {
      links_.add(net, at_, 1);
    }
    links_.commit();
    links_.set_surcharge(problem.settings.objective == Objective::energy ? 0 : 0.5);
  }

  /// Each piece's core in the best layout that it met.
  std::vector<TileId> run(double traces) {
    constexpr int stages = 40;
    constexpr double cooling = 0.88;
    const double moves =
        most_moves_per_piece * problem_.settings.effort * static_cast<double>(pieces_.size());
    double temperature = first_temperature(traces, moves);
    std::pair<double, std::vector<TileId>> best{0, tiles_};
    for (int stage = 1; stage <= stages; ++stage, temperature *= cooling) {
      while (traced_ < traces * stage / stages &&
             static_cast<double>(tried_) < moves * stage / stages) {
        try_move(-temperature * std::log1p(-random_.fraction()));
      }
      if (cost_ < best.first) {
        best = {cost_, tiles_};
      }
    }
    return best.second;
  }

 private:
  /// Melting the first layout pays only where there is the effort to settle again.
  double first_temperature(double traces, double moves) {
    constexpr int most_trials = 32;
    int trials = 0;
    double total = 0;
    for (; trials == 0 || (trials < most_trials && traced_ < traces / 4); ++trials) {
      total += std::abs(try_move(-std::numeric_limits<double>::infinity()));
    }
    const double affordable = std::min(moves, ratio(traces * trials, traced_));
    return total / trials *
           std::min(ratio(affordable, pieces_.size()) / most_moves_per_piece, 1.0) / 2;
  }

  /// Makes a random move if it adds less than `allowance` to the cost. Returns what it would add.
  double try_move(double allowance) {
    ++tried_;
    propose();
    if (!is_legal()) {
      traced_ += static_cast<double>(move_.going.size() + move_.coming.size());
      return 0;
    }
    list_moved_nets();
    trace(-1);
    set_positions(move_.to, move_.from);
    trace(1);
    const double change = links_.pending_cost();
    if (change < allowance) {
      accept(change);
    } else {
      links_.roll_back();
      set_positions(move_.from, move_.to);
    }
    return change;
  }

  TileId pick_target(End end) {
    const std::vector<TileId>& eligible = layer_groups_[pieces_[end].stack].homes;
    if (random_.chance(0.2)) {
      return eligible[random_.below(eligible.size())];
    }
    const auto near = [this](int place, Range within) {
      const std::int64_t step = static_cast<std::int64_t>(random_.below(5)) - 2;
      return static_cast<int>(std::clamp(place + step, within.begin, within.end - 1));
    };
    const Extent& extent = extents_[pieces_[end].stack];
    return problem_.topology.core_at(
        {near(at_[end].x, extent.columns), near(at_[end].y, extent.rows)});
  }

  /// One piece, in exchange for its layer group's piece there if there is one; or else two whole
  /// cores.
  void propose() {
    const auto end = static_cast<End>(random_.below(pieces_.size()));
    move_.from = tiles_[end];
    move_.to = pick_target(end);
    move_.going.assign(1, end);
    move_.coming = cores_[move_.to];
    std::erase_if(move_.coming,
                  [&](End other) { return pieces_[other].stack != pieces_[end].stack; });
    if (random_.chance(0.1) || !is_legal()) {
      move_.going = cores_[move_.from];
      move_.coming = cores_[move_.to];
    }
  }

  bool is_legal() const {
    return move_.from != move_.to && problem_.site(move_.from).is_like(problem_.site(move_.to)) &&
           can_take(move_.to, move_.going, move_.coming) &&
           can_take(move_.from, move_.coming, move_.going);
  }

  bool can_take(TileId tile, const std::vector<End>& arriving,
                const std::vector<End>& leaving) const {
    Resources needs;
    double seconds = 0;
    for (const End end : arriving) {
      if (!std::ranges::binary_search(layer_groups_[pieces_[end].stack].homes, tile)) {
        return false;
      }
      needs += needs_[end];
      seconds += pieces_[end].seconds;
    }
    for (const End end : cores_[tile]) {
      if (std::ranges::find(leaving, end) == leaving.end()) {
        needs += needs_[end];
        seconds += pieces_[end].seconds;
      }
    }
    return needs.fit(problem_.site(tile).room()) && seconds <= most_seconds_;
  }

  void list_moved_nets() {
    moved_nets_.clear();
    for (const std::vector<End>* ends : {&move_.going, &move_.coming}) {
      for (const End end : *ends) {
        for (const std::uint32_t net : graph_.nets_of(end)) {
          if (std::exchange(seen_in_move_[net], tried_) != tried_) {
            moved_nets_.push_back(net);
          }
        }
      }
    }
  }

  void trace(double sign) {
    // Without multicast, each destination has a whole way of its own.
    const std::size_t each = problem_.noc.multicast ? 1 : 3;
    for (const std::uint32_t net : moved_nets_) {
      links_.add(graph_.nets()[net], at_, sign);
      traced_ += static_cast<double>(1 + each * graph_.nets()[net].destinations.size());
    }
  }

  void set_positions(TileId of_going, TileId of_coming) {
    for (const End end : move_.going) {
      at_[end] = problem_.site(of_going).position;
    }
    for (const End end : move_.coming) {
      at_[end] = problem_.site(of_coming).position;
    }
  }

  void accept(double change) {
    const auto shift = [this](const std::vector<End>& ends, TileId tile) {
      for (const End end : ends) {
        std::erase(cores_[std::exchange(tiles_[end], tile)], end);
        cores_[tile].push_back(end);
      }
    };
    shift(move_.going, move_.to);
    shift(move_.coming, move_.from);
    links_.commit();
    cost_ += change;
  }

  const MappingProblem& problem_;
  const std::vector<LayerGroup>& layer_groups_;
  const TrafficGraph& graph_;
  const std::vector<Piece>& pieces_;
  RandomStream random_;
  LinkLoads links_;

  std::vector<Extent> extents_;  ///< By layer group.
  std::vector<Resources> needs_;
  std::vector<TileId> tiles_;
  std::vector<Position> at_;
  IndexedVector<TileId, std::vector<End>> cores_;

  Move move_;
  std::vector<std::uint32_t> moved_nets_;
  std::vector<std::uint64_t> seen_in_move_;
  double most_seconds_;
  double cost_ = 0;  ///< Against the first layout.
  double traced_ = 0;
  std::uint64_t tried_ = 0;
};

}  // namespace

void anneal(const MappingProblem& problem, const std::vector<LayerGroup>& layer_groups,
            const TrafficGraph& graph, std::vector<Piece>& pieces) {
  const double cores =
      static_cast<double>(std::min(count_cores(problem.homes), std::ssize(pieces)));
  const double effort =
      problem.settings.effort *
      (std::ranges::any_of(layer_groups, &LayerGroup::is_irregular) ? irregular_effort : 1);
  const std::vector<TileId> tiles =
      Annealer(problem, layer_groups, graph, pieces)
          .run(effort * std::max(least_traces, traces_per_core * cores));
  for (std::size_t index = 0; index < pieces.size(); ++index) {
    for (Placement& slice : pieces[index].slices) {
      slice.tile = tiles[index];
    }
  }
}

Mapping anneal_cores(const MappingProblem& problem, const NetworkActivity& activity,
                     Mapping mapping) {
  // All that a core holds is one piece of one layer group, which can go wherever any layer can.
  LayerGroup everything{.homes = problem.homes[problem.layers().front()]};
  for (const PopulationId layer : problem.layers()) {
    std::erase_if(everything.homes, [&](TileId core) {
      return !std::ranges::binary_search(problem.homes[layer], core);
    });
  }
  if (everything.homes.empty()) {
    return mapping;
  }
  std::map<TileId, std::size_t> piece_on;
  std::vector<Piece> pieces;
  for (const Placement& slice : mapping) {
    const std::size_t piece = piece_on.try_emplace(slice.tile, pieces.size()).first->second;
    pieces.resize(piece_on.size());
    pieces[piece].slices.push_back(slice);
  }
  anneal(problem, {everything}, TrafficGraph(problem, activity, pieces), pieces);
  for (Placement& slice : mapping) {
    slice.tile = pieces[piece_on[slice.tile]].slices.front().tile;
  }
  return mapping;
}

}  // namespace spikeloom::optimise
