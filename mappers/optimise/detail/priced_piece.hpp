#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "mappers/optimise/detail/layout_context.hpp"

namespace spikeloom::optimise {

/// For a mean sample, on one class of core.
struct SliceCosts {
  std::vector<Estimate> inputs;
  /// The part of an evaluation that does not depend on activity, and the rest.
  Estimate waking;
  Estimate updating;
};

struct PricedSlice {
  PopulationId layer;
  NeuronSet neurons;
  SliceJobs jobs;
  IndexedVector<CoreClass, SliceCosts> costs{};
  // How much there is of each in a sample, against the mean.
  std::vector<BySample> inputs{};
  BySample is_woken = BySample::Ones();
  BySample updates = BySample::Ones();
  BySample spikes = BySample::Ones();
};

/// The slices that one core holds of a layer group. It never changes, so layouts share it.
struct PricedPiece {
  std::vector<PricedSlice> slices{};
  /// In the layer group's shape, if its slices are just those of one box.
  std::optional<Box> box;
  IndexedVector<CoreClass, Resources> needs;
  IndexedVector<CoreClass, std::int64_t> shared_bits;
  IndexedVector<CoreClass, double> seconds;
  double operations = 0;  ///< As `mapping.grain` counts them.
};

std::shared_ptr<const PricedPiece> price_piece(LayoutContext& context, std::size_t group,
                                               const Box& box);
std::shared_ptr<const PricedPiece> price_piece(LayoutContext& context, std::size_t group,
                                               const std::vector<Placement>& slices);

}  // namespace spikeloom::optimise
