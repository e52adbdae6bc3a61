// A table of samples may carry each one's class in a column of its own.

#pragma once

#include "importers/arrays/array.hpp"

namespace spikeloom {

/// The column that a table's header calls "label", if any. Throws InputError if it holds text.
std::optional<std::int64_t> find_label_column(const Array& table);
/// One column of a table as class numbers.
std::vector<std::int64_t> labels_in(const Array& table, std::int64_t column,
                                    const std::string& file);
/// The table's other columns.
Array without_column(const Array& table, std::int64_t column, const std::string& file);

}  // namespace spikeloom
