#include "noc/detail/traffic_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"

namespace spikeloom {
namespace {

constexpr std::string_view before_core_place = "core (";

}  // namespace

bool TrafficTable::find_header(const std::vector<std::string_view>& names) {
  const auto take_header = [&](const std::vector<std::string>& cells) {
    header_.resize(cells.size());
    std::ranges::transform(cells, header_.begin(), lower_case);
    return std::ranges::all_of(names, [&](auto name) { return std::ranges::count(header_, name); });
  };
  text_.restart(text_.separator());
  while (text_.next_row()) {
    if (take_header(text_.cells())) {
      return true;
    }
    if (take_header(text_.cells_of_comment())) {
      has_unread_row_ = true;
      return true;
    }
  }
  return false;
}

void TrafficTable::reject_near_miss(std::string_view column, std::string_view stem) const {
  for (const std::string& name : header_) {
    if (name.find(stem) != std::string::npos && std::ranges::count(header_, column) == 0) {
      throw InputError(where(), fmt::format("the column {} would be passed over", quote(name)),
                       fmt::format("Call it '{}', or remove it.", column));
    }
  }
}

bool TrafficTable::next_row() {
  if (!std::exchange(has_unread_row_, false) && !text_.next_row()) {
    return false;
  }
  if (text_.cells().size() > header_.size()) {
    throw InputError(where(),
                     fmt::format("this row has {} cells, but the header names {}",
                                 text_.cells().size(), header_.size()),
                     "Name every column. Put spaces between the destinations of a multicast, and "
                     "write rates with a decimal point.");
  }
  return true;
}

std::string_view TrafficTable::cell(std::string_view column) const {
  const std::size_t place = std::ranges::find(header_, column) - header_.begin();
  const bool is_there = place < std::min(header_.size(), text_.cells().size());
  return is_there ? std::string_view(text_.cells()[place]) : std::string_view();
}

std::string_view TrafficTable::required(std::string_view column) const {
  if (cell(column).empty()) {
    throw InputError(where(), fmt::format("this row is too short, or has no '{}'", column),
                     "Give a value in each column.");
  }
  return cell(column);
}

Node TrafficTable::scalar(std::string_view text) const {
  return {.kind = Node::Kind::scalar, .text = std::string(text), .where = where()};
}

std::int64_t TrafficTable::integer(std::string_view column, Bounds<std::int64_t> bounds) const {
  return read_integer(scalar(required(column)), column, bounds);
}

double TrafficTable::number(std::string_view column, Bounds<double> bounds) const {
  const std::string text(required(column));
  const std::optional<double> value = text_.number(text);
  return read_quantity(scalar(value ? fmt::format("{}", *value) : text), column, Dimension::none,
                       bounds);
}

TileId TrafficTable::node_in(std::string_view text, std::string_view column) const {
  if (lower_case(text) == "host") {
    return topology_.host();
  }
  if (!text.starts_with(before_core_place) || !text.ends_with(')')) {
    if (text.find_first_of(",;([") != std::string_view::npos) {
      throw InputError(where(), fmt::format("'{}' cannot be {}", column, quote(text)),
                       "Write a node as its number, as host, or like \"core (3, 1)\". Put only "
                       "spaces between the numbers of several destinations.");
    }
    return TileId(read_integer(scalar(text), column, {0, topology_.host().value() - 1}));
  }
  const std::string_view inside = text.substr(before_core_place.size());
  const std::size_t comma = std::min(inside.find(','), inside.size() - 1);
  const std::optional<std::int64_t> x = parse_integer(trim(inside.substr(0, comma)));
  const std::optional<std::int64_t> y =
      parse_integer(trim(inside.substr(comma + 1, inside.size() - comma - 2)));
  if (!x || !y || *x < 0 || *y < 0 || *x >= topology_.width() || *y >= topology_.height()) {
    throw InputError(where(),
                     fmt::format("this chip of {} x {} cores has no {}", topology_.width(),
                                 topology_.height(), quote(text)),
                     "Give chip.mesh the size that it had when the trace was made.");
  }
  return topology_.core_at({static_cast<int>(*x), static_cast<int>(*y)});
}

TileId TrafficTable::node(std::string_view column) const {
  return node_in(required(column), column);
}

std::vector<TileId> TrafficTable::nodes(std::string_view column) const {
  if (required(column).starts_with(before_core_place)) {
    return {node(column)};
  }
  std::vector<TileId> tiles;
  for (const std::string_view word : split(required(column), ' ')) {
    const TileId tile = node_in(word, column);
    if (std::ranges::count(tiles, tile) > 0) {
      throw InputError(where(), fmt::format("{} {} is given twice", column, word),
                       "Name each node once.");
    }
    tiles.push_back(tile);
  }
  return tiles;
}

}  // namespace spikeloom
