#pragma once

#include "importers/arrays/detail/number_table.hpp"

namespace spikeloom {

/// One answer to the questions that a table's text leaves open.
struct TableReading {
  /// Whether the first row of numbers is a header, as pandas writes for columns without names.
  bool has_numbered_header = false;
  /// Whether a column that could number the rows does so, and is no data.
  bool drops_ids = false;
};

/// Whether its first row has no header above and data below, and is 0, 1, 2 and so on in some
/// order, or years, or rising whole numbers above nothing but fractions.
bool may_have_numbered_header(const NumberTable& table);
bool may_have_ids(const NumberTable& table, bool has_numbered_header);

/// Numbered columns come in the order of their numbers.
Array make_array(const NumberTable& table, TableReading reading, const ArrayNeeds& needs);

}  // namespace spikeloom
