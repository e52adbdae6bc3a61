#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace spikeloom {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// The user's text in quotes, shortened and with control characters escaped, for a message.
std::string quote(std::string_view text);
/// 1234567 as "1,234,567".
std::string with_commas(std::uint64_t number);
/// "1 spike" or "1,200 spikes". Without a `plural`, the noun gains an s.
std::string format_count(std::uint64_t count, std::string_view noun, std::string_view plural = {});

/// The whole text as a finite number, or nothing.
std::optional<double> parse_real(std::string_view text);
/// The whole text as an integer, or nothing. "1e6" and "8.0" are integers too.
std::optional<std::int64_t> parse_integer(std::string_view text);

/// A remedy for a name that is not among `valid`: the nearest one if it is close, and all of them.
std::string suggest(std::string_view name, const std::vector<std::string>& valid);

}  // namespace spikeloom
