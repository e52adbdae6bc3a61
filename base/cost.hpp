#pragma once

#include <string>

namespace spikeloom {

/// A figure of the hardware model, in SI units, and where it comes from.
struct Cost {
  double value = 0;
  std::string source;

  /// True unless the figure names a source.
  bool assumed() const { return source.empty() || source.starts_with("assumed"); }
  bool operator==(const Cost&) const = default;
};

}  // namespace spikeloom
