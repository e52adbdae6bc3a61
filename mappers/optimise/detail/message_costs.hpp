#pragma once

#include <cstdlib>

#include "mappers/optimise/detail/layout.hpp"

namespace spikeloom::optimise {

/// What one packet costs on each class of core, and on its way between two.
class MessageCosts {
 public:
  struct OnCore {
    Estimate receive;
    Estimate send;
    Estimate marker;
  };

  /// A tile's router, and that router's chip.
  struct Place {
    Position router;
    Position chip;
  };

  explicit MessageCosts(const LayoutContext& context);

  const OnCore& on(CoreClass kind) const { return on_cores_[kind]; }
  const Place& place_of(TileId tile) const { return places_[tile]; }
  const Estimate& hop() const { return hop_; }
  /// For the host to send one.
  double injection_s() const { return injection_s_; }

  /// For how long a packet keeps links busy on a way that `between` has priced.
  double link_seconds(const Estimate& way) const { return way.seconds * link_share_; }

  Estimate between(const Place& from, const Place& to) const {
    const double hops = topology_.hops_between(from.router, to.router);
    const double crossings = steps_between(from.chip, to.chip);
    return {hops * hop_.seconds + crossings * crossing_.seconds,
            hops * hop_.joules + crossings * crossing_.joules};
  }

 private:
  static int steps_between(Position from, Position to) {
    return std::abs(from.x - to.x) + std::abs(from.y - to.y);
  }

  const Topology& topology_;
  IndexedVector<CoreClass, OnCore> on_cores_;
  IndexedVector<TileId, Place> places_;
  Estimate hop_;
  Estimate crossing_;  ///< From chip to chip.
  double injection_s_ = 0;
  double link_share_ = 0;
};

}  // namespace spikeloom::optimise
