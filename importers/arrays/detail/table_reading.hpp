#pragma once

#include "importers/arrays/detail/number_table.hpp"

namespace spikeloom {

/// One answer to the questions that a table's text leaves open.
struct TableReading {
  /// Whether the first row of numbers is pandas' header for columns without names.
  bool has_numbered_header = false;
  /// Whether a column that could number the rows does so, and is no data.
  bool drops_ids = false;
};

/// Whether its first row is 0, 1, 2 and so on in some order, with no header above and data below.
bool may_have_numbered_header(const NumberTable& table);
bool may_have_ids(const NumberTable& table, bool has_numbered_header);

/// Numbered columns come in the order of their numbers.
Array make_array(const NumberTable& table, TableReading reading, const ArrayNeeds& needs);

}  // namespace spikeloom
