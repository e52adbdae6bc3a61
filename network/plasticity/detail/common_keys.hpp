#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace spikeloom {

/// The keys that every `plasticity` has beside its rule's parameters.
inline constexpr std::array<std::string_view, 5> common_plasticity_keys{
    "rule", "reward", "punishment", "steps", "save"};

inline bool is_common_plasticity_key(std::string_view key) {
  return std::ranges::count(common_plasticity_keys, key) > 0;
}

}  // namespace spikeloom
