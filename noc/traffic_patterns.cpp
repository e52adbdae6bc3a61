#include "noc/traffic_patterns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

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

}  // namespace

std::vector<std::string> pattern_names() {
  return {"uniform", "transpose", "bit-complement", "tornado", "shuffle", "hotspot", "multicast"};
}

std::function<TestPacket()> make_generator(const SyntheticTraffic& traffic,
                                           const Topology& topology) {
  const auto nodes = static_cast<std::uint32_t>(traffic.width * traffic.height);
  const auto require = [&](Pattern pattern, bool holds, std::string_view need) {
    if (traffic.pattern == pattern && !holds) {
      throw InputError({"--pattern"},
                       fmt::format("this pattern needs {}, but there are {} x {}", need,
                                   traffic.width, traffic.height),
                       "Change chip.mesh, or choose another pattern.");
    }
  };
  require(Pattern::transpose, traffic.width == traffic.height, "a square of nodes");
  require(Pattern::shuffle, std::has_single_bit(nodes), "a power of two of nodes");
  require(Pattern::multicast, traffic.fanout < nodes, "more nodes than --fanout");
  return Generator(traffic, topology);
}

}  // namespace spikeloom
