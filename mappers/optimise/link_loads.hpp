#pragma once

#include <vector>

#include "mappers/optimise/traffic_graph.hpp"

namespace spikeloom::optimise {

/// The flits on each link when nets follow the simulator's own trees. On a mesh it takes those to
/// go along x and then along y, and on any topology it takes every link to work.
class LinkLoads {
 public:
  explicit LinkLoads(const MappingProblem& problem);

  /// Adds a net's flits, or with a `sign` of -1 takes them away. `at` has each end's router.
  void add(const TrafficGraph::Net& net, const std::vector<Position>& at, double sign);
  /// Keeps what was added since the last call.
  void commit();
  void roll_back();

  /// What `commit` would add to the cost. That is the flit-hops, and a surcharge on busy links.
  double pending_cost() const;
  /// From now on, a flit on a link as busy as today's busiest costs `surcharge` more hops. It
  /// falls with the cube of a link's load, so in effect only the worst links pay.
  void set_surcharge(double surcharge);

 private:
  void add_tree(Position source, std::span<const TrafficGraph::End> ends,
                const std::vector<Position>& at, double flits);
  void add_line(Position from, Direction direction, int hops, double flits);
  void add_paths(Position source, std::span<const TrafficGraph::End> ends,
                 const std::vector<Position>& at, double flits);
  void add_to(std::uint32_t link, double flits);

  Topology topology_;
  bool multicast_;
  double quartic_weight_ = 0;
  std::vector<double> loads_;
  /// A link between chips counts as many hops as its energy is worth, and so does a long one.
  std::vector<double> weights_;
  std::vector<double> changes_;
  std::vector<std::uint8_t> is_changed_;
  std::vector<std::uint32_t> changed_;
  /// For each column, how far the tree in hand reaches up and down from its source's row.
  std::vector<std::pair<int, int>> reach_;
  /// For each link, the number of the last tree that took it.
  std::vector<std::uint64_t> last_tree_;
  std::uint64_t trees_ = 0;
};

}  // namespace spikeloom::optimise
