#include "noc/traffic_patterns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <queue>

#include "base/arithmetic.hpp"
#include "base/error.hpp"
#include "base/random.hpp"

namespace spikeloom {
namespace {

constexpr double hotspot_share = 0.2;

/// Nodes are numbered row by row within the rectangle that takes part.
class Generator {
 public:
  Generator(const SyntheticTraffic& traffic, const Topology& topology)
      : traffic_(traffic),
        topology_(topology),
        nodes_(static_cast<std::uint64_t>(traffic.width) * traffic.height),
        log_of_no_packet_(std::log1p(-traffic.load / traffic.packet_flits)),
        random_(traffic.seed, "traffic") {}

  TestPacket operator()() {
    // Drawing the gap to the next packet spares a draw for every node in every cycle.
    trial_ += static_cast<std::uint64_t>(std::log1p(-random_.fraction()) / log_of_no_packet_);
    const std::uint64_t node = trial_ % nodes_;
    TestPacket packet{trial_ / nodes_, tile(node), {}, traffic_.packet_flits};
    ++trial_;
    packet.destinations = traffic_.pattern == Pattern::multicast
                              ? group_of(node)
                              : std::vector{tile(destination(node))};
    return packet;
  }

 private:
  TileId tile(std::uint64_t node) const {
    return TileId(node / traffic_.width * topology_.width() + node % traffic_.width);
  }

  std::uint64_t destination(std::uint64_t node) {
    const std::uint64_t width = traffic_.width;
    const std::uint64_t height = traffic_.height;
    const std::uint64_t x = node % width;
    const std::uint64_t y = node / width;
    switch (traffic_.pattern) {
      case Pattern::transpose:
        return x * width + y;
      case Pattern::bit_complement:
        return nodes_ - 1 - node;
      case Pattern::tornado:
        return (y + (height + 1) / 2 - 1) % height * width + (x + (width + 1) / 2 - 1) % width;
      case Pattern::shuffle:
        return 2 * node % nodes_ + 2 * node / nodes_;
      case Pattern::hotspot:
        return random_.chance(hotspot_share) ? height / 2 * width + width / 2
                                             : random_.below(nodes_);
      default:
        return random_.below(nodes_);
    }
  }

  /// A node always sends to the same other nodes, as a neuron does.
  std::vector<TileId> group_of(std::uint64_t node) const {
    RandomStream random(traffic_.seed + golden_step * node, "multicast group");
    std::vector<TileId> group;
    while (group.size() < traffic_.fanout) {
      const TileId drawn = tile(random.below(nodes_));
      if (drawn != tile(node) && std::ranges::find(group, drawn) == group.end()) {
        group.push_back(drawn);
      }
    }
    return group;
  }

  SyntheticTraffic traffic_;
  Topology topology_;
  std::uint64_t nodes_;
  double log_of_no_packet_;  ///< The chance of that, in one trial.
  RandomStream random_;
  std::uint64_t trial_ = 0;  ///< Counts through the nodes of each cycle in turn.
};

/// In every cycle, each flow creates a packet with its own probability.
class FlowGenerator {
 public:
  FlowGenerator(const SyntheticTraffic& traffic, const Topology& topology)
      : flows_(traffic.flows),
        scale_(traffic.load / load_of(flows_, topology)),
        random_(traffic.seed, "traffic") {
    for (std::size_t flow = 0; flow < flows_.size(); ++flow) {
      draw_next(flow, 0);
    }
  }

  TestPacket operator()() {
    const auto [cycle, number] = upcoming_.top();
    upcoming_.pop();
    draw_next(number, cycle + 1);
    const Flow& flow = flows_[number];
    return {cycle, flow.source, flow.destinations, flow.flits};
  }

 private:
  using Creation = std::pair<Cycles, std::size_t>;

  void draw_next(std::size_t flow, Cycles earliest) {
    constexpr double longest_gap = 1e15;
    const double chance = std::min(scale_ * flows_[flow].packets_per_cycle, 1.0);
    const double gap = std::log1p(-random_.fraction()) / std::log1p(-chance);
    upcoming_.emplace(earliest + static_cast<Cycles>(std::min(longest_gap, gap)), flow);
  }

  std::vector<Flow> flows_;
  double scale_;
  RandomStream random_;
  std::priority_queue<Creation, std::vector<Creation>, std::greater<>> upcoming_;
};

}  // namespace

double load_of(const std::vector<Flow>& flows, const Topology& topology) {
  double flits = 0;
  for (const Flow& flow : flows) {
    flits += flow.packets_per_cycle * flow.flits;
  }
  return flits / static_cast<double>(topology.core_count());
}

double highest_source_load(const std::vector<Flow>& flows) {
  std::map<TileId, double> loads;
  double highest = 0;
  for (const Flow& flow : flows) {
    highest = std::max(highest, loads[flow.source] += flow.packets_per_cycle * flow.flits);
  }
  return highest;
}

bool has_capped_rate(const SyntheticTraffic& traffic, const Topology& topology) {
  constexpr double rounding = 1e-9;
  const double scale = ratio(traffic.load, load_of(traffic.flows, topology));
  return std::ranges::any_of(traffic.flows, [scale](const Flow& flow) {
    return scale * flow.packets_per_cycle > 1 + rounding;
  });
}

std::vector<std::string> pattern_names() {
  return {"uniform", "transpose", "bit-complement", "tornado", "shuffle", "hotspot", "multicast"};
}

std::function<TestPacket()> make_generator(const SyntheticTraffic& traffic,
                                           const Topology& topology) {
  if (!traffic.flows.empty()) {
    return FlowGenerator(traffic, topology);
  }
  const auto nodes = static_cast<std::uint32_t>(traffic.width * traffic.height);
  const auto require = [&](Pattern pattern, bool holds, std::string_view need) {
    if (traffic.pattern == pattern && !holds) {
      throw InputError({"--pattern"},
                       fmt::format("this pattern needs {}, but there are {} x {}", need,
                                   traffic.width, traffic.height),
                       "Change chip.mesh or the pattern's options, or choose another pattern.");
    }
  };
  require(Pattern::transpose, traffic.width == traffic.height, "a square of nodes");
  require(Pattern::shuffle, std::has_single_bit(nodes), "a power of two of nodes");
  require(Pattern::multicast, traffic.fanout < nodes, "more nodes than --fanout");
  return Generator(traffic, topology);
}

}  // namespace spikeloom
