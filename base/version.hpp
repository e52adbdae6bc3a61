#pragma once

#include <string_view>

namespace spikeloom {

std::string_view version();

}  // namespace spikeloom
