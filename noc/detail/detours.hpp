#pragma once

#include <cstdint>
#include <vector>

#include "noc/topology.hpp"

namespace spikeloom {

/// Ways around dead links in any topology, by the up*/down* rule of Autonet (Schroeder et al.
/// 1991). Routers are ranked by their distance from a root. A way first climbs and then descends,
/// so its links come in one order, and no cycle of waits can form.
class Detours {
 public:
  /// With the first `faults` of the topology's.
  Detours(const Topology& topology, std::size_t faults);

  bool is_dead(LinkId link) const { return is_dead_[link.value()]; }
  /// Whether it has lost every way to the host.
  bool is_cut_off(std::size_t router) const { return rank_[router] == unreached; }
  /// Neither router may be cut off, and they must differ.
  LinkId next_link(std::size_t router, std::size_t goal) const;

 private:
  static constexpr std::uint32_t unreached = ~std::uint32_t{0};

  void kill(std::size_t router, std::size_t port);
  void rank_from(std::size_t root);
  std::vector<std::uint8_t> find_ports_towards(std::size_t goal) const;
  template <typename Visit>
  void for_each_live_link(std::size_t router, Visit visit) const;

  Topology topology_;
  std::vector<bool> is_dead_;
  std::vector<std::uint32_t> rank_;
  std::vector<std::size_t> by_rank_;
  /// By goal and router. Each goal's are found when it is first asked for.
  mutable std::vector<std::vector<std::uint8_t>> ports_;
};

}  // namespace spikeloom
