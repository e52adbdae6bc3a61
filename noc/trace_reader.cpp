#include "noc/trace_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/host_limits.hpp"
#include "noc/detail/traffic_table.hpp"

namespace spikeloom {
namespace {

constexpr std::int64_t latest_creation = 1'000'000'000'000;

void require_rows(bool has_rows, const std::string& file) {
  if (!has_rows) {
    throw InputError({file}, "the trace has no packets",
                     "Add a row for each packet below the header.");
  }
}

/// One message of a run, which has a row for each of its destinations.
struct TracedBurst {
  TestPacket all;  ///< With the flits of all its packets.
  std::int64_t packets = 1;
  std::int64_t number = 0;  ///< Among its sender's.
};

/// Traces without the column 'message' leave only the other cells to tell the rows of a multicast.
std::vector<TracedBurst> read_bursts(TrafficTable& table, double clock_hz) {
  std::vector<TracedBurst> bursts;
  std::map<std::string, std::size_t> latest_with_cells;
  while (table.next_row()) {
    const TileId destination = table.node("destination");
    std::string cells;
    for (const char* column :
         {"sent_s", "source", "kind", "layer", "step", "packets", "flits", "message"}) {
      cells.append(table.cell(column)).push_back('\n');
    }
    const auto [latest, is_new] = latest_with_cells.try_emplace(cells, bursts.size());
    const std::int64_t number =
        table.cell("message").empty() ? -1 : table.integer("message", {0, std::int64_t{1} << 62});
    if (!is_new && number != 0 &&
        std::ranges::count(bursts[latest->second].all.destinations, destination) == 0) {
      bursts[latest->second].all.destinations.push_back(destination);
      continue;
    }
    latest->second = bursts.size();
    const double sent_s = table.number("sent_s", {0, latest_creation / clock_hz});
    const std::int64_t packets = table.integer("packets", {1, 1 << 30});
    const std::int64_t flits = table.integer(
        "flits", {packets, std::min<std::int64_t>(packets * longest_test_packet, 1 << 30)});
    const std::string_view kind = table.cell("kind");
    bursts.push_back({{to_ticks(sent_s * clock_hz),
                       table.node("source"),
                       {destination},
                       static_cast<std::uint32_t>(flits),
                       !kind.empty() && kind != "spikes"},
                      packets,
                      number});
  }
  return bursts;
}

/// A burst's packets are all created at once, and share its flits evenly.
std::vector<TestPacket> split_into_packets(std::vector<TracedBurst> bursts,
                                           const std::string& file) {
  std::ranges::stable_sort(bursts, {}, [](const TracedBurst& burst) {
    return std::tuple(burst.all.created, burst.all.source, burst.number);
  });
  constexpr double bytes_per_packet = 600;  // With its payload and its result.
  double count = 0;
  for (const TracedBurst& burst : bursts) {
    count += static_cast<double>(burst.packets);
  }
  require_memory(count * bytes_per_packet, {file}, "Trace a shorter run, or fewer cores.");
  std::vector<TestPacket> packets;
  for (const auto& [all, parts, number] : bursts) {
    for (std::int64_t part = 0; part < parts; ++part) {
      packets.emplace_back(all).flits = all.flits / parts + (part < all.flits % parts ? 1 : 0);
    }
  }
  return packets;
}

}  // namespace

std::vector<TestPacket> read_trace(std::string_view bytes, const std::string& file,
                                   const Topology& topology) {
  TrafficTable table(bytes, file, topology);
  if (!table.find_header({"created", "source", "destination", "flits"})) {
    throw InputError({file}, "the trace has no header with all four columns",
                     "Start it with the line: created,source,destination,flits");
  }
  std::vector<TestPacket> packets;
  while (table.next_row()) {
    packets.push_back(
        {.created = static_cast<Cycles>(table.integer("created", {0, latest_creation})),
         .source = table.node("source"),
         .destinations = table.nodes("destination"),
         .flits = static_cast<std::uint32_t>(table.integer("flits", {1, longest_test_packet}))});
  }
  require_rows(!packets.empty(), file);
  return packets;
}

std::vector<TestPacket> read_any_trace(std::string_view bytes, const std::string& file,
                                       const Topology& topology, double clock_hz) {
  TrafficTable table(bytes, file, topology);
  if (!table.find_header({"sent_s", "source", "destination", "packets", "flits"})) {
    return read_trace(bytes, file, topology);
  }
  std::vector<TracedBurst> bursts = read_bursts(table, clock_hz);
  require_rows(!bursts.empty(), file);
  return split_into_packets(std::move(bursts), file);
}

std::vector<Flow> read_rates(std::string_view bytes, const std::string& file,
                             const Topology& topology, std::uint32_t usual_flits) {
  TrafficTable table(bytes, file, topology);
  if (!table.find_header({"source", "destination", "rate"})) {
    throw InputError({file}, "the table of rates has no header with all three columns",
                     "Start it with the line: source,destination,rate");
  }
  table.reject_near_miss("flits", "flit");
  std::vector<Flow> flows;
  while (table.next_row()) {
    const std::int64_t flits = table.cell("flits").empty()
                                   ? usual_flits
                                   : table.integer("flits", {1, longest_test_packet});
    flows.push_back({table.node("source"), table.nodes("destination"), table.number("rate", {0, 1}),
                     static_cast<std::uint32_t>(flits)});
  }
  std::erase_if(flows, [](const Flow& flow) { return flow.packets_per_cycle == 0; });
  if (flows.empty()) {
    throw InputError({file}, "the table has no rate above 0",
                     "Add a row for each pair that talks, with its packets in a cycle.");
  }
  return flows;
}

}  // namespace spikeloom
