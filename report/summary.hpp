#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "arch/results.hpp"

namespace spikeloom {

/// The version of summary.json and of the tables beside it.
inline constexpr int results_format_version = 1;

/// What a run cost the computer that simulated it.
struct HostUsage {
  double wall_time_s = 0;
  std::uint64_t peak_memory_bytes = 0;
};

/// The content of summary.json, in SI units. docs/results.md describes it.
Value summarise(const Results& results, const HostUsage& host);

Value describe_host(const HostUsage& host);
std::string format_digest(std::uint64_t digest);

/// What a figure of a summary measures, by its dotted key.
Dimension dimension_of(std::string_view key);
/// Whether its unit has joules in it, so that it is in other units on a chip with relative costs.
bool holds_energy(std::string_view key);

/// The sentences of a list such as `violations`. Empty for any other value.
std::vector<std::string> texts_in(const Value& value);
/// A figure of a summary, whether whole or real. Empty for any other value.
std::optional<double> number_in(const Value& value);

}  // namespace spikeloom
