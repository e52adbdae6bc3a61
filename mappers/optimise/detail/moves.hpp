#pragma once

#include <optional>
#include <vector>

#include "base/random.hpp"
#include "mappers/optimise/cuts.hpp"
#include "mappers/optimise/detail/forecast.hpp"

namespace spikeloom::optimise {

/// Where a move should act.
struct Aim {
  std::size_t group = 0;
  std::size_t piece = 0;
};

/// Proposes changes to a layout. Each keeps the layers whole, on eligible cores, and with one piece
/// of a layer group on a core. Whether the result fits is for the forecast to say.
class Moves {
 public:
  /// Pieces go only to `cores`. `context` and `chooser` must outlive it.
  Moves(LayoutContext& context, const CutChooser& chooser, const std::vector<TileId>& cores,
        RandomStream random);

  /// Mostly at a long piece on a busy core.
  Aim aim(const Layout& layout);
  // Each returns false if it has found no such move, and may then have spoilt the layout.
  /// Cuts a whole layer group afresh. `now` tells what time is worth against energy.
  bool recut(Layout& layout, std::size_t group, const Forecast& now);
  /// Moves, splits or merges one piece, or shifts its border.
  bool adjust(Layout& layout, Aim aim);

 private:
  struct CoreLoad {
    double seconds = 0;
    Resources needs{};
    bool has_group = false;
  };

  void weigh_cores(const Layout& layout, std::optional<std::size_t> without);
  std::optional<TileId> best_core(std::size_t group, const PricedPiece& piece, TileId near,
                                  double distance_weight);
  Shape choose_grid(std::size_t group, const Forecast& now);
  bool relocate(Layout& layout, Aim aim);
  bool split(Layout& layout, Aim aim);
  bool redivide(Layout& layout, Aim aim);
  std::optional<std::pair<Box, Box>> divide(std::size_t group, const Box& box);
  bool is_worth_a_piece(const PricedPiece& piece) const;

  LayoutContext& context_;
  const CutChooser& chooser_;
  std::vector<std::vector<TileId>> eligible_;  ///< By layer group.
  std::vector<TileId> cores_;
  RandomStream random_;
  IndexedVector<TileId, CoreLoad> loads_;
};

}  // namespace spikeloom::optimise
