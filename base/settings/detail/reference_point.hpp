#pragma once

#include <string>
#include <string_view>

#include "base/cost.hpp"
#include "base/settings/node.hpp"

namespace spikeloom {

/// Reads "22 nm and 0.8 V and 256 KiB", which follows the word "at" in the cost `name`. Each unit
/// says what its number is. Throws InputError for any other text.
ReferencePoint read_reference_point(std::string_view text, const Location& where,
                                    std::string_view name);

/// The first size that a reference point names, such as "a capacity". Empty if it names none.
std::string first_size_of(const ReferencePoint& point);

}  // namespace spikeloom
