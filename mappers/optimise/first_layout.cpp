#include "mappers/optimise/first_layout.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>

#include "mappers/eligible_cores.hpp"
#include "mappers/packer.hpp"

namespace spikeloom::optimise {
namespace {

using End = TrafficGraph::End;

/// Gives irregular pieces places, from their distances to two pairs of far-apart pieces.
void embed(std::span<const End> ends, const TrafficGraph& graph, std::vector<Piece>& pieces) {
  const auto furthest = [&](const auto& distance_of) {
    return graph.distances_from(std::ranges::max(ends, {}, distance_of));
  };
  const auto opposite = [&](const std::vector<int>& from) {
    return furthest([&](End end) { return from[end]; });
  };
  const std::vector<int> a = opposite(graph.distances_from(ends.front()));
  const std::vector<int> b = opposite(a);
  const std::vector<int> c = furthest([&](End end) { return std::min(a[end], b[end]); });
  const std::vector<int> d =
      furthest([&](End end) { return std::pair(c[end], std::min(a[end], b[end])); });
  for (const End end : ends) {
    pieces[end].place = {static_cast<double>(a[end] * a[end] - b[end] * b[end]),
                         static_cast<double>(c[end] * c[end] - d[end] * d[end])};
  }
}

struct Located {
  Point place;
  std::uint32_t index;
};

/// Orders both lists so that they pair up, by halving the cores and the pieces alike.
void match(std::span<Located> pieces, std::span<Located> cores) {
  const auto extent = [&](double Point::* axis) {
    const auto [least, most] =
        std::ranges::minmax(cores, {}, [axis](const Located& core) { return core.place.*axis; });
    return most.place.*axis - least.place.*axis;
  };
  if (cores.size() < 2) {
    return;
  }
  const bool across_x = extent(&Point::x) >= extent(&Point::y);
  const auto key = [across_x](const Located& item) {
    const auto [x, y] = item.place;
    return across_x ? std::tuple(x, y, item.index) : std::tuple(y, x, item.index);
  };
  const auto along = [&](const Located& item) { return std::get<0>(key(item)); };
  std::ranges::sort(pieces, {}, key);
  std::ranges::sort(cores, {}, key);
  const double middle = std::max(along(cores[cores.size() / 2]), along(cores.front()) + 1);
  const std::size_t half = std::ranges::lower_bound(cores, middle, {}, along) - cores.begin();
  match(pieces.first(half), cores.first(half));
  match(pieces.subspan(half), cores.subspan(half));
}

/// A core, with what it costs besides its distance.
using Candidate = std::pair<double, Located>;

/// Moves `count` cores from `free` to `chosen`, the nearest first.
void take_nearest(Point centre, std::size_t count, std::vector<Candidate>& free,
                  std::vector<Located>& chosen) {
  std::vector<std::pair<double, std::size_t>> ranked(free.size());
  for (std::size_t i = 0; i < free.size(); ++i) {
    const auto& [penalty, core] = free[i];
    ranked[i] = {
        penalty + std::max(std::abs(core.place.x - centre.x), std::abs(core.place.y - centre.y)),
        i};
  }
  std::ranges::partial_sort(ranked, ranked.begin() + count);
  constexpr double taken = -1;
  for (const auto& [cost, i] : std::span(ranked).first(count)) {
    chosen.push_back(free[i].second);
    free[i].first = taken;
  }
  std::erase_if(free, [](const Candidate& core) { return core.first == taken; });
}

class FirstLayout {
 public:
  FirstLayout(const MappingProblem& problem, const EligibleCores& eligible,
              std::vector<Piece> pieces, const TrafficGraph& graph, double most_seconds)
      : problem_(problem),
        graph_(graph),
        pieces_(std::move(pieces)),
        packer_(problem, eligible),
        at_(pieces_.size() + 1),
        seconds_(problem.sites.size()),
        most_seconds_(most_seconds) {
    at_.back() = problem.topology.position(problem.topology.host());
  }

  void add(const LayerGroup& layer_group, std::size_t index) {
    std::vector<End> ends;
    for (End end = 0; end < pieces_.size(); ++end) {
      if (pieces_[end].stack == index) {
        ends.push_back(end);
      }
    }
    if (layer_group.is_irregular) {
      embed(ends, graph_, pieces_);
    }
    std::vector<Located> cores = choose_cores(layer_group, ends);
    for (const auto& [end, tile] : best_pairing(ends, cores, layer_group.is_irregular ? 16 : 4)) {
      at_[end] = problem_.site(tile).position;
      seconds_[tile] += pieces_[end].seconds;
      for (Placement& slice : pieces_[end].slices) {
        slice.tile = tile;
        packer_.place(std::move(slice));
      }
    }
  }

  Mapping finish() { return packer_.finish(); }

 private:
  using Pairing = std::vector<std::pair<End, TileId>>;

  /// The middle of what it talks to, as far as that has been placed, or else the host.
  Point centre_of_neighbours(End end) const {
    Point sum;
    double total = 0;
    for (const auto& [other, flits] : graph_.neighbours(end)) {
      if (const std::optional<Position> at = at_[other]) {
        sum = {sum.x + flits * at->x, sum.y + flits * at->y};
        total += flits;
      }
    }
    const Position host = problem_.topology.position(problem_.topology.host());
    return total > 0 ? Point{sum.x / total, sum.y / total} : Point{1.0 * host.x, 1.0 * host.y};
  }

  bool has_room(TileId tile, const std::vector<SliceDemand>& demands) const {
    Resources needs;
    for (const SliceDemand& demand : demands) {
      needs += problem_.site(tile).capacity->needs(demand);
    }
    return packer_.has_room(tile, needs);
  }

  std::vector<Located> choose_cores(const LayerGroup& layer_group,
                                    const std::vector<End>& ends) const {
    const Piece& usual = pieces_[ends[ends.size() / 2]];
    std::vector<SliceDemand> demands;
    demands.reserve(usual.slices.size());
    for (const Placement& slice : usual.slices) {
      demands.push_back(problem_.demand(slice));
    }
    // A core that is full or busy is further than any other.
    const double far = problem_.topology.width() + problem_.topology.height();
    std::vector<Candidate> free;
    std::vector<TileId> tiles = layer_group.homes;
    sort_from_host(tiles, problem_.topology);
    for (const TileId tile : tiles) {
      const Position at = problem_.site(tile).position;
      const int flaws = (has_room(tile, demands) ? 0 : 2) +
                        (seconds_[tile] + usual.seconds > most_seconds_ ? 1 : 0);
      free.emplace_back(flaws * far, Located{{1.0 * at.x, 1.0 * at.y}, tile.value()});
    }
    std::vector<Located> chosen;
    // Thousands of pieces may all want the host, and one search serves them.
    std::vector<Point> centres(ends.size());
    std::ranges::transform(ends, centres.begin(),
                           [this](End end) { return centre_of_neighbours(end); });
    for (auto first = centres.begin(); first != centres.end();) {
      const auto end = std::find_if(first, centres.end(), [first](Point other) {
        return other.x != first->x || other.y != first->y;
      });
      take_nearest(*first, end - first, free, chosen);
      first = end;
    }
    return chosen;
  }

  /// Tries the layer group turned and mirrored, and keeps the way with the shortest distances.
  Pairing best_pairing(const std::vector<End>& ends, std::vector<Located>& cores, int turns) {
    std::pair<double, Pairing> best{std::numeric_limits<double>::infinity(), {}};
    for (int trial = 0; trial < 2 * turns; ++trial) {
      const double angle = 2 * std::numbers::pi * (trial % turns) / turns;
      // Rounding makes quarter turns exact, so that the pieces of a row stay in line.
      const double cosine = std::round(1024 * std::cos(angle));
      const double sine = std::round(1024 * std::sin(angle));
      std::vector<Located> turned;
      for (const End end : ends) {
        const auto [x, y] = pieces_[end].place;
        turned.push_back(
            {{(x * cosine - y * sine) * (trial < turns ? 1 : -1), x * sine + y * cosine}, end});
      }
      match(turned, cores);
      Pairing pairing;
      for (std::size_t i = 0; i < ends.size(); ++i) {
        pairing.emplace_back(turned[i].index, TileId(cores[i].index));
      }
      if (const double length = length_of(pairing); length < best.first * (1 - 1e-9)) {
        best = {length, std::move(pairing)};
      }
    }
    return best.second;
  }

  double length_of(const Pairing& pairing) {
    for (const auto& [end, tile] : pairing) {
      at_[end] = problem_.site(tile).position;
    }
    double length = 0;
    for (const auto& [end, tile] : pairing) {
      for (const auto& [other, flits] : graph_.neighbours(end)) {
        const Position from = problem_.site(tile).position;
        length += flits * problem_.topology.core_distance(from, at_[other].value_or(from));
      }
    }
    return length;
  }

  const MappingProblem& problem_;
  const TrafficGraph& graph_;
  std::vector<Piece> pieces_;
  Packer packer_;
  std::vector<std::optional<Position>> at_;
  IndexedVector<TileId, double> seconds_;
  double most_seconds_;
};

}  // namespace

double work_limit(const MappingProblem& problem, const std::vector<LayerGroup>& layer_groups,
                  const std::vector<Piece>& pieces) {
  constexpr double slack = 1.25;
  std::vector<double> longest(layer_groups.size());
  double even_share = 0;
  for (const Piece& piece : pieces) {
    longest[piece.stack] = std::max(longest[piece.stack], piece.seconds);
    even_share += ratio(piece.seconds, layer_groups[piece.stack].homes.size());
  }
  const double one_sample = std::accumulate(longest.begin(), longest.end(), 0.0);
  return slack * std::max({even_share, std::ranges::max(longest),
                           ratio(one_sample, problem.samples_in_flight)});
}

Mapping lay_out(const MappingProblem& problem, const EligibleCores& eligible,
                const std::vector<LayerGroup>& layer_groups, std::vector<Piece> pieces,
                const TrafficGraph& graph) {
  const double most_seconds = work_limit(problem, layer_groups, pieces);
  FirstLayout layout(problem, eligible, std::move(pieces), graph, most_seconds);
  for (std::size_t index = 0; index < layer_groups.size(); ++index) {
    layout.add(layer_groups[index], index);
  }
  return layout.finish();
}

}  // namespace spikeloom::optimise
