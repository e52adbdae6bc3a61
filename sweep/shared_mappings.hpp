// The mappings of a study with `map_once`. They are files in its folder of results.
#pragma once

#include <string>

#include "sweep/store.hpp"

namespace spikeloom::sweep {

/// Has each point that is `mapped_as` another read that one's mapping from the store.
void name_shared_mappings(std::vector<Point>& points, const Store& store);

/// Makes those that these points need and the store lacks. Throws InputError if one does not fit.
void write_shared_mappings(const std::vector<const Point*>& points);

}  // namespace spikeloom::sweep
