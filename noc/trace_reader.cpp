#include "noc/trace_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/csv_text.hpp"
#include "base/settings/scalar.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

constexpr std::array<std::string_view, 4> column_names{"created", "source", "destination", "flits"};
constexpr std::int64_t latest_creation = 1'000'000'000'000;

using Columns = std::array<std::size_t, column_names.size()>;

/// Reads up to and including the header.
Columns find_columns(CsvText& table, const std::string& file) {
  while (table.next_row()) {
    const std::vector<std::string>& cells = table.cells();
    Columns columns{};
    for (std::size_t i = 0; i < columns.size(); ++i) {
      columns[i] = std::ranges::find(cells, column_names[i], lower_case) - cells.begin();
    }
    if (std::ranges::max(columns) < cells.size()) {
      return columns;
    }
  }
  throw InputError({file}, "the trace has no header with all four columns",
                   "Start it with the line: created,source,destination,flits");
}

TestPacket read_packet(const CsvText& table, const Columns& columns, std::int64_t nodes) {
  const std::vector<std::string>& cells = table.cells();
  if (std::ranges::max(columns) >= cells.size()) {
    throw InputError(table.where(), "this row is too short",
                     "Give all four values of each packet.");
  }
  const auto integer = [&](std::size_t column, std::string_view text, Bounds<std::int64_t> bounds) {
    const Node cell{.kind = Node::Kind::scalar, .text = std::string(text), .where = table.where()};
    return read_integer(cell, column_names[column], bounds);
  };
  TestPacket packet{
      .created = static_cast<Cycles>(integer(0, cells[columns[0]], {0, latest_creation})),
      .source = TileId(integer(1, cells[columns[1]], {0, nodes - 1})),
      .flits = static_cast<std::uint32_t>(integer(3, cells[columns[3]], {1, longest_test_packet}))};
  for (const std::string_view node : split(cells[columns[2]], ' ')) {
    const TileId destination(integer(2, node, {0, nodes - 1}));
    if (std::ranges::find(packet.destinations, destination) != packet.destinations.end()) {
      throw InputError(table.where(), fmt::format("destination {} is given twice", node),
                       "Name each node once.");
    }
    packet.destinations.push_back(destination);
  }
  return packet;
}

}  // namespace

std::vector<TestPacket> read_trace(std::string_view bytes, const std::string& file,
                                   const Topology& topology) {
  CsvText table(bytes, file);
  const Columns columns = find_columns(table, file);
  std::vector<TestPacket> packets;
  while (table.next_row()) {
    packets.push_back(
        read_packet(table, columns, static_cast<std::int64_t>(topology.core_count())));
  }
  if (packets.empty()) {
    throw InputError({file}, "the trace has no packets",
                     "Add a row for each packet below the header.");
  }
  return packets;
}

}  // namespace spikeloom
