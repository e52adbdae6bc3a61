#pragma once

#include <string>
#include <string_view>
#include "base/error.hpp"

namespace spikeloom {

/// Throws InputError, with the amount, if this computer cannot give the process so many more bytes.
void require_memory(double bytes, const Location& where, std::string_view remedy);

/// The same for the disk that holds `path`, or would.
void require_disk(double bytes, const std::string& path, const Location& where,
                  std::string_view remedy);

}  // namespace spikeloom
