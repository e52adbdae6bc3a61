#include "base/log.hpp"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

namespace spikeloom::log {
namespace {

spdlog::logger& logger() {
  static const auto instance = [] {
    auto made = spdlog::stderr_color_mt("spikeloom");
    made->set_pattern("%^%l%$: %v");
    return made;
  }();
  return *instance;
}

void write(spdlog::level::level_enum level, std::string_view message) {
  logger().log(level, spdlog::string_view_t(message));
}

}  // namespace

void set_level(Level level) {
  switch (level) {
    case Level::quiet:
      logger().set_level(spdlog::level::warn);
      break;
    case Level::normal:
      logger().set_level(spdlog::level::info);
      break;
    case Level::verbose:
      logger().set_level(spdlog::level::debug);
      break;
  }
}

void detail(std::string_view message) {
  write(spdlog::level::debug, message);
}

void info(std::string_view message) {
  write(spdlog::level::info, message);
}

void warning(std::string_view message) {
  write(spdlog::level::warn, message);
}

void error(std::string_view message) {
  write(spdlog::level::err, message);
}

}  // namespace spikeloom::log
