#include "arch/assembly/mesh_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "noc/deadlock.hpp"

namespace spikeloom {

Cycles link_busy_cycles(const Chip& chip, LinkId link, std::uint64_t flits) {
  return chip.topology.joins_chips(link) ? chip.noc.chip_link_occupancy(flits)
                                         : chip.noc.link_occupancy(flits);
}

std::vector<LinkResult> describe_links(const Chip& chip, const MeshTraffic& traffic,
                                       double cycles) {
  std::vector<LinkResult> links;
  for (const LinkId link : traffic.flits_by_link.ids()) {
    if (const std::uint64_t flits = traffic.flits_by_link[link]; flits > 0) {
      links.push_back({chip.topology.name_of_start(link), chip.topology.name_of_end(link), flits,
                       ratio(link_busy_cycles(chip, link, flits), cycles)});
    }
  }
  return links;
}

namespace {

/// How busy a link may be before `fast` is in doubt, and what is said then.
struct TrustedLoad {
  double utilisation;
  const char* doubt;
};

// A wormhole mesh saturates long before a link is full: from about half, with long packets.
constexpr TrustedLoad for_bursts{0.4, "This near saturation, fast timing is optimistic"};
// Packets take a link in the order in which they got room, not in which they reach it.
constexpr TrustedLoad for_bounded_queues{0.15, "With bounded queues, fast timing is then rough"};

std::vector<std::string> load_warnings(const std::vector<LinkResult>& links, Timing timing,
                                       double active_share, TrustedLoad trusted) {
  const auto busiest = std::ranges::max_element(links, {}, &LinkResult::utilisation);
  if (timing != Timing::fast || busiest == links.end() ||
      busiest->utilisation <= trusted.utilisation * active_share) {
    return {};
  }
  return {fmt::format("The link from {} to {} is busy {:.0f}% of the time. {}; use --timing cycle.",
                      busiest->from, busiest->to, 100 * busiest->utilisation / active_share,
                      trusted.doubt)};
}

}  // namespace

std::vector<std::string> saturation_warnings(const std::vector<LinkResult>& links, Timing timing,
                                             double active_share) {
  return load_warnings(links, timing, active_share, for_bursts);
}

std::vector<std::string> saturation_warnings(const HardwareResults& hardware, Timing timing) {
  constexpr double trusted_overflow = 0.15;
  constexpr double trusted_idle_waits = 0.1;
  // Waiting for the next frame does nothing to relieve the chip within one.
  const double active_s =
      std::min(hardware.duration_s,
               std::accumulate(hardware.latencies_s.begin(), hardware.latencies_s.end(), 0.0));
  std::vector<std::string> warnings =
      load_warnings(hardware.links, timing, ratio(active_s, hardware.duration_s),
                    hardware.has_bounded_queues ? for_bounded_queues : for_bursts);
  const CoreResult& core =
      *std::ranges::max_element(hardware.cores, {}, &CoreResult::input_overflow_s);
  if (const double share = ratio(core.input_overflow_s, active_s); share > trusted_overflow) {
    warnings.push_back(
        fmt::format("The input FIFO of core {} would be full about {:.0f}% of the time. Fast "
                    "timing has no back-pressure, and may be optimistic; use --timing cycle.",
                    describe(core.position), 100 * share));
  }
  if (const double share = ratio(hardware.idle_link_waits_s, active_s);
      share > trusted_idle_waits) {
    warnings.push_back(
        fmt::format("For {:.0f}% of the time, some packet waits for a link that is only reserved "
                    "for later. Fast timing cannot use such gaps, and may be pessimistic; use "
                    "--timing cycle.",
                    100 * std::min(share, 1.0)));
  }
  return warnings;
}

std::vector<std::string> warn_of_late_faults(const Chip& chip, double duration_s) {
  std::vector<std::string> warnings;
  for (const MeshFault& fault : chip.topology.faults()) {
    if (const double at_s = ratio(fault.from, chip.clock_hz); at_s > duration_s) {
      warnings.push_back(fmt::format(
          "The fault in chip.noc.faults at {} has no effect, since the run ends at {}.",
          format_quantity(at_s, Dimension::time), format_quantity(duration_s, Dimension::time)));
    }
  }
  return warnings;
}

std::size_t check_routing_tables(const Chip& chip, const RouteTable& routes) {
  if (chip.noc.kind == Interconnect::wires) {
    return 0;
  }
  // The chip's reader has checked the single ways, but trees can join their classes in new ways.
  if (const RouterGraph::Rule& rule = routes.paths().rule();
      !rule.is_proven_free_of_deadlock && rule.channel_classes > 1) {
    check_free_of_deadlock(routes, chip.where);
  }
  const std::vector<std::size_t>& entries = routes.entries_by_router();
  const auto fullest = std::ranges::max_element(entries);
  if (const std::optional<std::int64_t> limit = chip.noc.routing_entries;
      limit && std::cmp_greater(*fullest, *limit)) {
    throw InputError(
        chip.where,
        fmt::format("router {} needs {} routing entries, but has {}",
                    chip.topology.graph().name(fullest - entries.begin()), *fullest, *limit),
        "Raise chip.noc.routing_entries, or set chip.noc.multicast=false, which needs none.");
  }
  return *fullest;
}

}  // namespace spikeloom
