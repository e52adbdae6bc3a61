#pragma once

#include <memory>
#include <span>
#include <vector>

#include "mappers/optimise/pieces.hpp"

namespace spikeloom::optimise {

/// Who sends how much to whom. Its ends are the pieces, by index, and after them the host. Spikes
/// with the same destinations share one multicast tree, so they form one net.
class TrafficGraph {
 public:
  using End = std::uint32_t;

  struct Net {
    End source = 0;
    std::vector<End> destinations;
    /// Flits for each sample.
    double flits = 0;
  };

  TrafficGraph(const MappingProblem& problem, const NetworkActivity& activity,
               const std::vector<Piece>& pieces);
  ~TrafficGraph();

  End host() const { return static_cast<End>(nets_of_.size() - 1); }
  const std::vector<Net>& nets() const { return nets_; }
  /// The nets that start or end there.
  const std::vector<std::uint32_t>& nets_of(End end) const { return nets_of_[end]; }

  /// The ends that it exchanges anything with, and the flits between them.
  std::vector<std::pair<End, double>> neighbours(End end) const;
  /// The fewest exchanges that lead from `start` to each end, within its own layer group. An end
  /// that none leads to has 0.
  std::vector<int> distances_from(End start) const;

 private:
  struct Adjacency;

  std::vector<Net> nets_;
  std::vector<std::vector<std::uint32_t>> nets_of_;
  std::unique_ptr<Adjacency> adjacency_;
};

}  // namespace spikeloom::optimise
