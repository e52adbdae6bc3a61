#include "base/error.hpp"

#include <fmt/core.h>

namespace spikeloom {

std::string Location::text() const {
  if (line == 0) {
    return file;
  }
  if (column == 0) {
    return fmt::format("{}:{}", file, line);
  }
  return fmt::format("{}:{}:{}", file, line, column);
}

InputError::InputError(const Location& where, std::string_view cause, std::string_view remedy)
    : std::runtime_error(fmt::format("{}{}{}\n  {}", where.text(), where.file.empty() ? "" : ": ",
                                     cause, remedy)) {}

}  // namespace spikeloom
