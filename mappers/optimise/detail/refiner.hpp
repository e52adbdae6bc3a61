#pragma once

#include <optional>

#include "mappers/optimise/detail/moves.hpp"

namespace spikeloom::optimise {

/// A walk from one layout to better ones, by the forecast.
class Refiner {
 public:
  /// The first three must outlive it.
  Refiner(LayoutContext& context, Forecaster& forecaster, const CutChooser& chooser, Layout start,
          std::uint64_t stream);

  const Layout& best() const { return best_; }
  const Forecast& forecast() const { return best_forecast_; }

  /// Anneals for so much effort, or for so many moves a piece, whichever ends first.
  void refine(double operations, double moves_per_piece);
  /// Of a few changes at one place on `layout`'s measured critical path, the best that fits. It may
  /// look worse than none, since the forecast has missed something there.
  std::optional<Layout> relieve(const Layout& layout, const std::vector<PathShare>& path);

 private:
  Aim aim_at(const Layout& layout, const std::vector<PathShare>& path);

  LayoutContext& context_;
  Forecaster& forecaster_;
  Layout best_;
  Forecast best_forecast_;
  RandomStream random_;
  Moves moves_;
};

}  // namespace spikeloom::optimise
