#pragma once

#include <string>

namespace spikeloom {

/// The manual's page on which kinds of core run which shipped workloads, from what both declare.
std::string support_page();

}  // namespace spikeloom
