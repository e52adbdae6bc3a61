// Keeps a process to the files of one folder, for input from someone who may see no others.

#pragma once

#include <string>

#include "base/input_files.hpp"

namespace spikeloom {

/// From now on only files under `folder` may be read and written. The shipped files, and the data
/// that those name, may still be read. Links count as where they lead.
void confine_files_to(const std::string& folder);

// Each throws InputError if the process is confined, and the path leads outside.
void check_may_read(const FileName& file);
void check_may_write(const std::string& path);

}  // namespace spikeloom
