#include "mappers/optimise/detail/moves.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <limits>

#include "mappers/optimise/detail/balanced_cut.hpp"
#include "mappers/packer.hpp"

namespace spikeloom::optimise {
namespace {

// The effort of each part of the work.
constexpr double weighing_a_piece = 12;
constexpr double considering_a_core = 6;

// These were tuned on LeNet and PilotNet. The results change little with them.
constexpr std::uint64_t most_rival_pieces = 12;
constexpr std::uint64_t most_rival_cores = 4;
/// A hop further counts as this share of a piece's time.
constexpr double usual_distance_weight = 0.1;
constexpr double relocating_share = 0.5;
constexpr double splitting_share = 0.12;
constexpr double merging_chance = 0.3;

/// What a share of the time is worth against the same share of the energy.
double worth_of_time(Objective objective) {
  if (objective == Objective::latency) {
    return 30;
  }
  return objective == Objective::energy ? 0.05 : 1;
}

constexpr std::array<Axis, 3> box_axes{&Box::channels, &Box::rows, &Box::columns};

/// The box that two others make together, if they do.
std::optional<Box> join_boxes(const Box& one, const Box& other) {
  Box both;
  for (const Axis axis : box_axes) {
    both.*axis = {std::min((one.*axis).begin, (other.*axis).begin),
                  std::max((one.*axis).end, (other.*axis).end)};
  }
  return both.size() == one.size() + other.size() ? std::optional(both) : std::nullopt;
}

/// The core of the piece that holds the middle of a box, or else of any.
TileId core_around(const Layout& layout, std::size_t group, const Box& box) {
  const auto middle = [](Range range) {
    return static_cast<std::uint32_t>((range.begin + range.end) / 2);
  };
  const Coord centre{middle(box.channels), middle(box.rows), middle(box.columns)};
  for (std::size_t index = 0; index < layout.piece_count(group); ++index) {
    const PricedPiece& piece = layout.piece(group, index);
    if (piece.box.value_or(piece.slices.front().neurons.bounds()).contains(centre)) {
      return layout.cores(group)[index];
    }
  }
  return layout.cores(group).front();
}

}  // namespace

Moves::Moves(LayoutContext& context, const CutChooser& chooser, const std::vector<TileId>& cores,
             RandomStream random)
    : context_(context),
      chooser_(chooser),
      cores_(cores),
      random_(random),
      loads_(context.problem.sites.size()) {
  for (const LayerGroup& group : context.groups) {
    std::ranges::set_intersection(group.homes, cores, std::back_inserter(eligible_.emplace_back()));
  }
}

void Moves::weigh_cores(const Layout& layout, std::optional<std::size_t> without) {
  for (const TileId core : cores_) {
    loads_[core] = {};
  }
  for (std::size_t group = 0; group < eligible_.size(); ++group) {
    for (std::size_t index = 0; group != without && index < layout.piece_count(group); ++index) {
      const TileId core = layout.cores(group)[index];
      loads_[core].seconds += layout.piece(group, index).seconds[context_.class_of[core]];
      loads_[core].needs += layout.piece(group, index).needs[context_.class_of[core]];
      context_.operations += weighing_a_piece;
    }
  }
}

Aim Moves::aim(const Layout& layout) {
  weigh_cores(layout, std::nullopt);
  const std::size_t group = random_.below(eligible_.size());
  const auto urgency = [&](std::size_t index) {
    const TileId core = layout.cores(group)[index];
    return layout.piece(group, index).seconds[context_.class_of[core]] * loads_[core].seconds;
  };
  std::size_t worst = random_.below(layout.piece_count(group));
  for (std::uint64_t rivals = random_.below(most_rival_pieces); rivals > 0; --rivals) {
    worst = std::ranges::max(worst, random_.below(layout.piece_count(group)), {}, urgency);
  }
  return {group, worst};
}

/// The core that would be done soonest, if it is not much further. It is marked as taken.
std::optional<TileId> Moves::best_core(std::size_t group, const PricedPiece& piece, TileId near,
                                       double distance_weight) {
  const Position from = context_.problem.site(near).position;
  std::optional<TileId> best;
  double least = std::numeric_limits<double>::infinity();
  for (const TileId core : eligible_[group]) {
    const CoreClass kind = context_.class_of[core];
    const CoreLoad& load = loads_[core];
    const int hops =
        context_.problem.topology.core_distance(from, context_.problem.site(core).position);
    const double cost = load.seconds + piece.seconds[kind] * (1 + distance_weight * hops);
    if (cost < least && !load.has_group &&
        (load.needs + piece.needs[kind]).fit_by_spilling(context_.limits[kind])) {
      least = cost;
      best = core;
    }
  }
  context_.operations += considering_a_core * static_cast<double>(eligible_[group].size());
  if (best) {
    loads_[*best].has_group = true;
  }
  return best;
}

/// One of the cuts that are best by themselves, when time is worth about what it is now.
Shape Moves::choose_grid(std::size_t group, const Forecast& now) {
  // The draws vary the choice, since a cut's own price leaves out its effect on its neighbours.
  const double time_weight =
      std::exp(1.2 * random_.normal()) * worth_of_time(context_.problem.settings.objective);
  const double watts = time_weight * ratio(now.joules, now.seconds);
  const double most_pieces =
      static_cast<double>(eligible_[group].size()) * (random_.chance(0.5) ? 1 : random_.fraction());
  std::pair<double, Shape> best{std::numeric_limits<double>::infinity(), {}};
  for (const Cut& cut : chooser_.options(group)) {
    const double cost = (cut.joules + watts * cut.seconds) * (1 + 0.3 * random_.fraction());
    if (cost < best.first && static_cast<double>(cut.grid.size()) <= most_pieces) {
      best = {cost, cut.grid};
    }
  }
  context_.operations += considering_a_core * static_cast<double>(chooser_.options(group).size());
  return best.second;
}

bool Moves::recut(Layout& layout, std::size_t group, const Forecast& now) {
  if (context_.groups[group].is_irregular) {
    return false;
  }
  const double evenness = random_.chance(0.25) ? 1 : random_.fraction() / 2;
  std::vector<PlacedPiece> pieces;
  for (const Box& box : cut_balanced(context_, group, choose_grid(group, now), evenness)) {
    pieces.push_back({price_piece(context_, group, box), core_around(layout, group, box)});
  }
  const CoreClass kind = context_.class_of[pieces.front().core];
  std::ranges::stable_sort(pieces, std::greater{}, [kind](const PlacedPiece& placed) {
    return placed.piece->seconds[kind];
  });
  weigh_cores(layout, group);
  const double distance_weight = usual_distance_weight * std::exp(2 * random_.normal());
  for (auto& [piece, core] : pieces) {
    const std::optional<TileId> found = best_core(group, *piece, core, distance_weight);
    if (!found) {
      return false;
    }
    core = *found;
  }
  layout.recut(group, pieces);
  return true;
}

bool Moves::adjust(Layout& layout, Aim aim) {
  weigh_cores(layout, std::nullopt);
  const double draw = layout.piece(aim.group, aim.piece).box ? random_.fraction() : 0;
  if (draw < relocating_share) {
    return relocate(layout, aim);
  }
  return draw < relocating_share + splitting_share ? split(layout, aim) : redivide(layout, aim);
}

/// What it finds there of its own layer group comes back in exchange, and so may another piece.
bool Moves::relocate(Layout& layout, Aim aim) {
  const std::vector<TileId>& eligible = eligible_[aim.group];
  const TileId from = layout.cores(aim.group)[aim.piece];
  const auto busy_with_piece = [&](TileId core) {
    return loads_[core].seconds +
           layout.piece(aim.group, aim.piece).seconds[context_.class_of[core]];
  };
  TileId to = eligible[random_.below(eligible.size())];
  for (std::uint64_t rivals = random_.below(most_rival_cores); rivals > 0; --rivals) {
    to = std::ranges::min(to, eligible[random_.below(eligible.size())], {}, busy_with_piece);
  }
  const auto exchange = [&](std::size_t group) {
    if (!std::ranges::binary_search(eligible_[group], from) ||
        !std::ranges::binary_search(eligible_[group], to)) {
      return;
    }
    for (std::size_t index = 0; index < layout.piece_count(group); ++index) {
      if (const TileId core = layout.cores(group)[index]; core == from || core == to) {
        layout.move(group, index, core == from ? to : from);
      }
    }
  };
  exchange(aim.group);
  if (const std::size_t other = random_.below(2 * eligible_.size());
      other < eligible_.size() && other != aim.group) {
    exchange(other);
  }
  return from != to;
}

std::optional<std::pair<Box, Box>> Moves::divide(std::size_t group, const Box& box) {
  std::vector<Axis> axes = divisible_axes(context_, group, box);
  if (axes.empty()) {
    return std::nullopt;
  }
  const Axis axis = axes[random_.below(axes.size())];
  const double share = std::clamp(0.5 + 0.12 * random_.normal(), 0.1, 0.9);
  return cut(box, axis, size_for_share(context_, group, box, axis, share));
}

bool Moves::is_worth_a_piece(const PricedPiece& piece) const {
  return piece.operations >= static_cast<double>(context_.problem.settings.least_work());
}

bool Moves::split(Layout& layout, Aim aim) {
  std::vector<PlacedPiece> pieces = layout.pieces(aim.group);
  const auto halves = divide(aim.group, pieces[aim.piece].piece->box.value_or(Box{}));
  if (!halves) {
    return false;
  }
  for (const TileId core : layout.cores(aim.group)) {
    loads_[core].has_group = true;
  }
  const auto kept = price_piece(context_, aim.group, halves->first);
  const auto parted = price_piece(context_, aim.group, halves->second);
  const std::optional<TileId> core = best_core(aim.group, *parted, pieces[aim.piece].core,
                                               usual_distance_weight * std::exp(random_.normal()));
  if (!core || !is_worth_a_piece(*kept) || !is_worth_a_piece(*parted)) {
    return false;
  }
  pieces[aim.piece].piece = kept;
  pieces.push_back({parted, *core});
  layout.recut(aim.group, pieces);
  return true;
}

/// Joins a piece with a neighbour, and mostly divides them again in another place.
bool Moves::redivide(Layout& layout, Aim aim) {
  std::vector<PlacedPiece> pieces = layout.pieces(aim.group);
  const Box own = pieces[aim.piece].piece->box.value_or(Box{});
  std::vector<std::pair<std::size_t, Box>> neighbours;
  for (std::size_t other = 0; other < pieces.size(); ++other) {
    const std::optional<Box>& box = pieces[other].piece->box;
    if (const std::optional<Box> both = box ? join_boxes(own, *box) : std::nullopt) {
      neighbours.emplace_back(other, *both);
    }
  }
  if (neighbours.empty()) {
    return false;
  }
  const auto [other, both] = neighbours[random_.below(neighbours.size())];
  if (const auto halves =
          random_.chance(1 - merging_chance) ? divide(aim.group, both) : std::nullopt) {
    const bool swaps = random_.chance(0.5);
    pieces[aim.piece].piece =
        price_piece(context_, aim.group, swaps ? halves->second : halves->first);
    pieces[other].piece = price_piece(context_, aim.group, swaps ? halves->first : halves->second);
    if (!is_worth_a_piece(*pieces[aim.piece].piece) || !is_worth_a_piece(*pieces[other].piece)) {
      return false;
    }
  } else {
    pieces[other].piece = price_piece(context_, aim.group, both);
    pieces.erase(pieces.begin() + aim.piece);
  }
  layout.recut(aim.group, pieces);
  return true;
}

}  // namespace spikeloom::optimise
