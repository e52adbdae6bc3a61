#pragma once

#include <string_view>
#include <vector>
#include "base/input_files.hpp"

namespace spikeloom {

/// A folder's files with one of these lower-case extensions, or with none given its subfolders.
/// Numbers in their names sort in numerical order. Hidden ones are passed over.
std::vector<FileName> list_files(const FileName& folder,
                                 const std::vector<std::string_view>& extensions);

}  // namespace spikeloom
