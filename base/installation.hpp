#pragma once

#include <string>

namespace spikeloom {

/// The folder that holds `share/spikeloom` and `lib/spikeloom`: the one above the program's own, or
/// else that of the package which the program was built with.
std::string installation_prefix();

/// The folder of shipped chips, workloads, studies and firmware.
std::string shipped_configs();

/// The CMake package calls this in every program that links with it.
void set_package_prefix(std::string prefix);

}  // namespace spikeloom
