#pragma once

#include <string>
#include <string_view>
#include "base/error.hpp"

namespace spikeloom {

/// Throws InputError, with the amount, if this computer cannot give the process so many more bytes.
void require_memory(double bytes, const Location& where, std::string_view remedy);

/// In bytes: the limit that `require_memory` holds to.
double available_memory();

/// As `require_memory`, for the disk that holds `path`, or would.
void require_disk(double bytes, const std::string& path, const Location& where,
                  std::string_view remedy);

/// A hint that many small objects, of about this size in all, are about to be made and then visited
/// in no order. On thousands of cores, huge pages for them save a quarter of a run.
void prefer_huge_pages(std::size_t bytes);

}  // namespace spikeloom
