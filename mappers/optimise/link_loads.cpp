#include "mappers/optimise/link_loads.hpp"

#include <algorithm>
#include <utility>

namespace spikeloom::optimise {

LinkLoads::LinkLoads(const MappingProblem& problem)
    : topology_(problem.topology.width(), problem.topology.height(), {}, {},
                problem.topology.chips()),
      multicast_(problem.noc.multicast),
      loads_(directions * topology_.core_count()),
      changes_(loads_.size()),
      is_changed_(loads_.size()),
      reach_(topology_.width()) {
  constexpr double least_weight = 8;
  const double between_chips =
      std::max(ratio(problem.noc.chip_link.energy_per_bit.value, problem.noc.energy_per_bit.value),
               least_weight);
  for (const LinkId link : IndexRange<LinkId>(loads_.size())) {
    weights_.push_back(topology_.joins_chips(link) ? between_chips : 1);
  }
}

void LinkLoads::add(const TrafficGraph::Net& net, const std::vector<Position>& at, double sign) {
  const std::size_t each = multicast_ ? net.destinations.size() : 1;
  for (std::size_t first = 0; first < net.destinations.size(); first += each) {
    add_tree(at[net.source], std::span(net.destinations).subspan(first, each), at,
             sign * net.flits);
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
    changes_[link] += flits;
    if (std::exchange(is_changed_[link], 1) == 0) {
      changed_.push_back(link);
    }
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
