#pragma once

#include <string_view>

namespace spikeloom {

/// The part of a generated program that adds each spike's value, times its weight, to `sum`.
inline constexpr std::string_view weighted_integration = R"(integrate:
MLD r0, sum
repeat
MLD r1, weight
MUL r1, r1, value
ADD r0, r0, r1
end
MST sum, r0
)";

}  // namespace spikeloom
