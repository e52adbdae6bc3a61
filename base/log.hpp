#pragma once

#include <cstdint>
#include <string_view>

/// Messages to standard error, through spdlog, whose headers are too heavy to include widely.
namespace spikeloom::log {

enum class Level : std::uint8_t { quiet, normal, verbose };

void set_level(Level level);
/// Shown with --verbose.
void detail(std::string_view message);
/// Shown unless --quiet.
void info(std::string_view message);
void warning(std::string_view message);
void error(std::string_view message);

}  // namespace spikeloom::log
