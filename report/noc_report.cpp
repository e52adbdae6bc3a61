#include "report/noc_report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "report/csv.hpp"
#include "report/json.hpp"
#include "report/run_files.hpp"
#include "report/table.hpp"
#include "report/terminal.hpp"

namespace spikeloom {
namespace {

std::string packets_csv(const NocResults& results) {
  const auto name = [&](TileId node) {
    return node == results.host ? "host" : std::to_string(node.value());
  };
  Csv table({"created", "source", "destination", "flits", "tail_arrival"});
  for (const PacketResult& result : results.packets) {
    const TestPacket& packet = result.packet;
    std::vector<std::string> destinations(packet.destinations.size());
    std::ranges::transform(packet.destinations, destinations.begin(), name);
    table.add_row({packet.created, name(packet.source), join(destinations, " "), packet.flits,
                   result.tail_arrival});
  }
  return table.text();
}

std::string buffers_csv(const std::vector<BufferResult>& buffers) {
  Csv table({"at", "from", "virtual_channel", "mean_flits", "peak_flits"});
  for (const BufferResult& buffer : buffers) {
    table.add_row({buffer.at, buffer.from, buffer.channel, buffer.mean_flits, buffer.peak_flits});
  }
  return table.text();
}

std::string format_fullest_buffer(const std::vector<BufferResult>& buffers) {
  const auto fullest = std::ranges::max_element(buffers, {}, &BufferResult::mean_flits);
  if (fullest == buffers.end()) {
    return "none held a flit; only --timing cycle has them";
  }
  return fmt::format("{:.2f} flits on average and {} at most in the fullest, at {} from {}",
                     fullest->mean_flits, fullest->peak_flits, fullest->at, fullest->from);
}

}  // namespace

Value summarise_noc(const NocResults& results, const Value& provenance, const HostUsage& host) {
  const bool has_packets = !results.packets.empty();
  return Value::Map{{"format_version", results_format_version},
                    {"mean_latency_cycles", has_packets ? results.mean_latency() : Value()},
                    {"worst_latency_cycles", has_packets ? results.worst_latency() : Value()},
                    {"offered_load", results.offered_load},
                    {"accepted_load", results.accepted_load},
                    {"cycles", results.cycles},
                    {"packets", results.packets.size()},
                    {"flit_hops", results.flit_hops},
                    {"routing_entries", results.routing_entries},
                    {"energy_j", results.energy_j},
                    {"warnings", results.warnings},
                    {"provenance", provenance},
                    {"host", describe_host(host)}};
}

std::string format_noc_results(const NocResults& results) {
  return align(
      {{"Latency", fmt::format("{:.2f} cycles on average and {} at worst, over {}",
                               results.mean_latency(), with_commas(results.worst_latency()),
                               format_count(results.packets.size(), "packet"))},
       {"Load", fmt::format("{:.4f} flits per node and cycle accepted, of {:.4f} offered",
                            results.accepted_load, results.offered_load)},
       {"Busiest", format_busiest_link(results.links)},
       {"Buffers", format_fullest_buffer(results.buffers)},
       {"Traffic",
        fmt::format("{} and {} for those packets", format_count(results.flit_hops, "flit-hop"),
                    format_quantity(results.energy_j, Dimension::energy))},
       {"Routing",
        format_count(results.routing_entries, "entry", "entries") + " in the fullest table"}},
      "<<");
}

std::vector<OutputFile> make_noc_files(const NocResults& results, const Value& summary) {
  return {{"packets.csv", packets_csv(results)},
          {"links.csv", links_csv(results.links)},
          {"buffers.csv", buffers_csv(results.buffers)},
          {"summary.json", to_json(summary)}};
}

}  // namespace spikeloom
