#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/csv_text.hpp"
#include "base/settings/scalar.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

/// A CSV file of traffic, whose columns are found by name, in any order and among others.
class TrafficTable {
 public:
  TrafficTable(std::string_view bytes, const std::string& file, const Topology& topology)
      : text_(bytes, file), topology_(topology) {}

  /// Reads up to and including the first row or comment that has all these names, if there is one.
  bool find_header(const std::vector<std::string_view>& names);
  /// Throws InputError if an optional column is missing, but another's name contains `stem`.
  void reject_near_miss(std::string_view column, std::string_view stem) const;
  /// Throws InputError if it is wider than the header.
  bool next_row();
  Location where() const { return text_.where(); }

  /// Empty if the row ends before it, or there is no such column.
  std::string_view cell(std::string_view column) const;
  // These throw InputError if the cell is empty or wrong.
  std::int64_t integer(std::string_view column, Bounds<std::int64_t> bounds) const;
  double number(std::string_view column, Bounds<double> bounds) const;
  /// A node's number, "host", or a name such as "core (3, 1)".
  TileId node(std::string_view column) const;
  /// The same, or several numbers with spaces between.
  std::vector<TileId> nodes(std::string_view column) const;

 private:
  std::string_view required(std::string_view column) const;
  Node scalar(std::string_view text) const;
  TileId node_in(std::string_view text, std::string_view column) const;

  CsvText text_;
  const Topology& topology_;
  std::vector<std::string> header_;
  bool has_unread_row_ = false;  ///< The one below a header that is a comment.
};

}  // namespace spikeloom
