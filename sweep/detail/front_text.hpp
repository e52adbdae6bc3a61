#pragma once

#include <string>

#include "sweep/table.hpp"

namespace spikeloom::sweep {

/// The first points of the fronts as a table for a terminal, with their settings and objectives,
/// and how many more `file` has. Empty if no point is on a front.
std::string format_front(const Study& study, const Table& table, const std::string& file);

}  // namespace spikeloom::sweep
