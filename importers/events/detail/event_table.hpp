#pragma once

#include <functional>

#include "importers/events/event_format.hpp"

namespace spikeloom::events {

/// Whether a table's header names a time and a place.
bool names_events(const Array& table);

/// Counts a table with a row for each event, in any order.
void count_table(Array table, const std::string& file, EventSink& sink);

using BlockVisitor = std::function<void(Array block)>;
/// Decodes a whole stream as blocks of a table's rows. There is at least one, which may be empty.
using BlockReader = std::function<void(InputStream& stream, const BlockVisitor& visit)>;

/// The same for a table that may be too large to hold. Its file is read twice, unless it is a pipe.
void count_table_in_blocks(InputStream& stream, const BlockReader& read, EventSink& sink);

}  // namespace spikeloom::events
