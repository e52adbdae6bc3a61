#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace spikeloom {

using TextRows = std::vector<std::vector<std::string>>;

/// Lines up columns for a terminal, indented by two spaces. `alignment` has '<' or '>' for each.
std::string align(const TextRows& rows, std::string_view alignment);

/// 0.1234 as "12.3%".
std::string percent(double share);

}  // namespace spikeloom
