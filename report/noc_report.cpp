#include "report/noc_report.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "report/csv.hpp"
#include "report/json.hpp"
#include "report/run_files.hpp"
#include "report/table.hpp"
#include "report/terminal.hpp"

namespace spikeloom {
namespace {

std::string packets_csv(const std::vector<PacketResult>& packets) {
  Csv table({"created", "source", "destination", "flits", "tail_arrival"});
  for (const auto& [packet, tail_arrival] : packets) {
    std::vector<std::string> destinations;
    destinations.reserve(packet.destinations.size());
    for (const TileId node : packet.destinations) {
      destinations.push_back(std::to_string(node.value()));
    }
    table.add_row({packet.created, packet.source.value(), join(destinations, " "), packet.flits,
                   tail_arrival});
  }
  return table.text();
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
      {{"Latency", fmt::format("{:.2f} cycles on average and {} at worst, over {} packets",
                               results.mean_latency(), with_commas(results.worst_latency()),
                               with_commas(results.packets.size()))},
       {"Load", fmt::format("{:.4f} flits per node and cycle accepted, of {:.4f} offered",
                            results.accepted_load, results.offered_load)},
       {"Busiest", format_busiest_link(results.links)},
       {"Traffic", fmt::format("{} flit-hops and {} in {} cycles", with_commas(results.flit_hops),
                               format_quantity(results.energy_j, Dimension::energy),
                               with_commas(results.cycles))},
       {"Routing",
        fmt::format("{} entries in the fullest table", with_commas(results.routing_entries))}},
      "<<");
}

std::vector<OutputFile> make_noc_files(const NocResults& results, const Value& summary) {
  return {{"packets.csv", packets_csv(results.packets)},
          {"links.csv", links_csv(results.links)},
          {"summary.json", to_json(summary)}};
}

}  // namespace spikeloom
