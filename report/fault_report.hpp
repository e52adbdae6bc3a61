#pragma once

#include <string>
#include "arch/results.hpp"

namespace spikeloom {

/// The summary's `faults`.
Value describe_faults(const HardwareResults& hardware);
/// One line for a person.
std::string format_faults(const HardwareResults& hardware);
std::string faults_csv(const HardwareResults& hardware);

}  // namespace spikeloom
