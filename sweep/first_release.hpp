#pragma once

#include <optional>

#include "arch/description/chip.hpp"

namespace spikeloom::sweep {

/// The release whose sweeps named their points by fewer settings.
inline constexpr const char* first_release = "0.1.0";

/// A chip's settings as that release recorded them. Unset if the user has changed one that it did
/// not have.
std::optional<Value> settings_in_first_release(const Chip& chip);

}  // namespace spikeloom::sweep
