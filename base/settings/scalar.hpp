#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/cost.hpp"
#include "base/input_files.hpp"
#include "base/settings/node.hpp"
#include "base/units.hpp"

namespace spikeloom {

/// The values that a setting may take, both ends included.
template <typename Number>
struct Bounds {
  Number least;
  Number most;
};

std::string describe(Bounds<std::int64_t> bounds);
std::string describe(Bounds<double> bounds, Dimension dimension);

// Each of these reads one value, or throws an InputError that calls it `name`.
const std::string& read_text(const Node& node, std::string_view name);
FileName read_file_name(const Node& node, std::string_view name);
bool read_flag(const Node& node, std::string_view name);
std::size_t read_choice(const Node& node, std::string_view name,
                        const std::vector<std::string>& choices);
std::int64_t read_integer(const Node& node, std::string_view name, Bounds<std::int64_t> bounds);
double read_quantity(const Node& node, std::string_view name, Dimension dimension,
                     Bounds<double> bounds);
/// A quantity, which may be followed by its reference point and by its source in parentheses:
/// "11.6 pJ at 22 nm and 0.8 V (Tang et al. 2023)".
Cost read_cost(const Node& node, std::string_view name, Dimension dimension, Bounds<double> bounds);

}  // namespace spikeloom
