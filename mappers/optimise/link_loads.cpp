#include "mappers/optimise/link_loads.hpp"

#include <algorithm>
#include <utility>

#include "noc/router_costs.hpp"
#include "noc/topologies/router_graph.hpp"

namespace spikeloom::optimise {
namespace {

/// On a mesh, the mapper gives each core a router of its own.
Topology as_the_mapper_sees(const Topology& topology) {
  return topology.is_mesh()
             ? Topology(topology.width(), topology.height(), {}, {}, topology.chips())
             : topology;
}

}  // namespace

LinkLoads::LinkLoads(const MappingProblem& problem)
    : topology_(as_the_mapper_sees(problem.topology)),
      multicast_(problem.noc.multicast),
      loads_(topology_.hop_links()),
      changes_(loads_.size()),
      is_changed_(loads_.size()),
      reach_(topology_.width()),
      last_tree_(loads_.size()) {
  constexpr double least_weight = 8;
  const double between_chips =
      std::max(ratio(problem.noc.chip_link.energy_per_bit.value, problem.noc.energy_per_bit.value),
               least_weight);
  const std::int64_t flit_bits = problem.noc.packet.flit_bits;
  for (const LinkId link : IndexRange<LinkId>(loads_.size())) {
    const Hops hops = topology_.hops_of(link);
    const double longer = ratio(hops.extra_length * wire_share_of_bits(flit_bits), flit_bits);
    weights_.push_back(hops.between_chips > 0 ? between_chips : 1 + longer);
  }
}

void LinkLoads::add(const TrafficGraph::Net& net, const std::vector<Position>& at, double sign) {
  const std::size_t each = multicast_ ? net.destinations.size() : 1;
  for (std::size_t first = 0; first < net.destinations.size(); first += each) {
    const auto ends = std::span(net.destinations).subspan(first, each);
    topology_.is_mesh() ? add_tree(at[net.source], ends, at, sign * net.flits)
                        : add_paths(at[net.source], ends, at, sign * net.flits);
  }
}

void LinkLoads::add_paths(Position source, std::span<const TrafficGraph::End> ends,
                          const std::vector<Position>& at, double flits) {
  ++trees_;
  const RouterGraph& graph = topology_.graph();
  RouterGraph::Journey journey{topology_.router_number(topology_.core_at(source))};
  for (const TrafficGraph::End end : ends) {
    journey.goal = topology_.router_number(topology_.core_at(at[end]));
    for (std::size_t router = journey.source; router != journey.goal;) {
      const LinkId link = topology_.link_from(router, graph.turn(journey, router).port);
      if (std::exchange(last_tree_[link.value()], trees_) != trees_) {
        add_to(link.value(), flits);
      }
      router = topology_.end_of(link);
    }
  }
}

inline void LinkLoads::add_to(std::uint32_t link, double flits) {
  changes_[link] += flits;
  if (std::exchange(is_changed_[link], 1) == 0) {
    changed_.push_back(link);
  }
}

void LinkLoads::add_tree(Position source, std::span<const TrafficGraph::End> ends,
                         const std::vector<Position>& at, double flits) {
  int left = source.x;
  int right = source.x;
  for (const TrafficGraph::End end : ends) {
    const auto [x, y] = at[end];
    left = std::min(left, x);
    right = std::max(right, x);
    reach_[x] = {std::max(reach_[x].first, source.y - y), std::max(reach_[x].second, y - source.y)};
  }
  add_line(source, Direction::minus_x, source.x - left, flits);
  add_line(source, Direction::plus_x, right - source.x, flits);
  for (int x = left; x <= right; ++x) {
    const auto [up, down] = std::exchange(reach_[x], {});
    add_line({x, source.y}, Direction::minus_y, up, flits);
    add_line({x, source.y}, Direction::plus_y, down, flits);
  }
}

inline void LinkLoads::add_line(Position from, Direction direction, int hops, double flits) {
  const std::array<int, directions> router_steps{1, -1, topology_.width(), -topology_.width()};
  const auto step =
      static_cast<std::uint32_t>(directions * router_steps[static_cast<std::size_t>(direction)]);
  for (std::uint32_t link = topology_.hop(from, direction).value(); hops > 0;
       --hops, link += step) {
    add_to(link, flits);
  }
}

void LinkLoads::commit() {
  for (const std::uint32_t link : changed_) {
    loads_[link] += changes_[link];
  }
  roll_back();
}

void LinkLoads::roll_back() {
  for (const std::uint32_t link : changed_) {
    changes_[link] = 0;
    is_changed_[link] = 0;
  }
  changed_.clear();
}

double LinkLoads::pending_cost() const {
  const auto cost = [this](double load) {
    return load + quartic_weight_ * (load * load) * (load * load);
  };
  double change = 0;
  for (const std::uint32_t link : changed_) {
    change += cost(loads_[link] + changes_[link]) - cost(loads_[link]) +
              (weights_[link] - 1) * changes_[link];
  }
  return change;
}

void LinkLoads::set_surcharge(double surcharge) {
  const double worst = std::ranges::max(loads_);
  quartic_weight_ = ratio(surcharge, worst * worst * worst);
}

}  // namespace spikeloom::optimise
