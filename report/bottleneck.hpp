#pragma once

#include <string>
#include "arch/results.hpp"

namespace spikeloom {

/// A sentence that names what the run waited for most, and the setting that would relieve it.
std::string name_bottleneck(const Results& results);

}  // namespace spikeloom
