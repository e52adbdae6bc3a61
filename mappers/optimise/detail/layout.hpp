#pragma once

#include <memory>
#include <span>
#include <vector>

#include "mappers/optimise/detail/priced_piece.hpp"

namespace spikeloom::optimise {

struct PlacedPiece {
  std::shared_ptr<const PricedPiece> piece;
  TileId core;
};

/// What one slice sends to another in a sample.
struct Stream {
  std::uint32_t source = 0;  ///< Among the slices of its layer.
  float share = 0;           ///< Of the receiver's spikes from that layer.
  float packets = 0;
};

/// The streams of one projection.
struct Streams {
  std::vector<Stream> all;
  std::vector<std::uint32_t> starts;  ///< In `all`, for each target slice and for the end.
  // For each source slice, over all its streams.
  std::vector<float> packets_out;
  std::vector<float> axons_out;
  bool are_alike = true;  ///< Whether each target hears all of the source.

  std::span<const Stream> into(std::size_t target) const {
    return std::span(all).subspan(starts[target], starts[target + 1] - starts[target]);
  }
};

/// A mapping with the expected work of its slices and the traffic between them. A copy is cheap.
class Layout {
 public:
  struct SliceInPiece {
    const PricedSlice* slice;
    std::uint32_t piece;
  };

  /// `context` must outlive it. It takes no notice of passes.
  Layout(LayoutContext& context, const Mapping& mapping);

  std::size_t piece_count(std::size_t group) const { return cores_[group].size(); }
  const PricedPiece& piece(std::size_t group, std::size_t index) const {
    return *(*pieces_[group])[index];
  }
  const std::vector<TileId>& cores(std::size_t group) const { return cores_[group]; }
  std::vector<PlacedPiece> pieces(std::size_t group) const;
  /// A stimulus has none, and counts as one slice on the host.
  const std::vector<SliceInPiece>& slices(PopulationId layer) const { return *slices_[layer]; }
  const Streams& streams(PopulationId target, std::size_t input) const {
    return *streams_[target][input];
  }
  Mapping mapping() const;

  void move(std::size_t group, std::size_t index, TileId core) { cores_[group][index] = core; }
  /// Gives a layer group other pieces, which must cover it.
  void recut(std::size_t group, const std::vector<PlacedPiece>& pieces);

 private:
  void take(std::size_t group, const std::vector<PlacedPiece>& pieces);
  void wire(PopulationId target, std::size_t input);

  LayoutContext* context_;
  std::vector<std::shared_ptr<const std::vector<std::shared_ptr<const PricedPiece>>>> pieces_;
  std::vector<std::vector<TileId>> cores_;
  IndexedVector<PopulationId, std::shared_ptr<const std::vector<SliceInPiece>>> slices_;
  IndexedVector<PopulationId, std::vector<std::shared_ptr<const Streams>>> streams_;
};

}  // namespace spikeloom::optimise
