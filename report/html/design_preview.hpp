#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/value.hpp"

namespace spikeloom {

struct PreviewRequest {
  std::string chip;
  std::string workload;
  std::vector<std::string> assignments;
  std::uint64_t seed = 1;
  bool maps = true;
};

/// As much of a design as can be shown. A mistake in the chip, the workload or the mapping is an
/// entry `error` of that part, and leaves out only what depends on it.
Value preview_design(const PreviewRequest& request);

}  // namespace spikeloom
