#pragma once

#include <cmath>
#include <optional>
#include <string>

namespace spikeloom {

/// The conditions under which a cost was found, in SI units and bytes. A cost scales only with
/// those that it names. A law that has been applied takes its entry out.
struct ReferencePoint {
  std::optional<double> process_m;
  std::optional<double> voltage_v;
  std::optional<double> capacity_bytes;
  std::optional<double> width_bits;
  /// Of shaders, registers, neurons or lines, whichever the part has.
  std::optional<double> units;
  std::optional<double> area_m2;
  std::optional<double> conductance_s;
};

/// Takes an entry out of a reference point, and returns `actual` over it, or 1 if there is none.
inline double take_ratio(std::optional<double>& reference, double actual) {
  const double ratio = reference ? actual / *reference : 1;
  reference.reset();
  return ratio;
}

/// A figure of the hardware model, in SI units, and where it comes from.
struct Cost {
  double value = 0;
  std::string source;
  ReferencePoint at{};
  /// Its value before it was scaled, if it has been.
  std::optional<double> unscaled{};
  /// The setting that it was read from, within its section. Empty if it is worked out from others.
  std::string key{};

  /// True unless the figure names a source.
  bool assumed() const { return source.empty() || source.starts_with("assumed"); }

  void scale(double factor) {
    // A chip at its reference point keeps its figure, whatever rounding has made of the factor.
    if (std::abs(factor - 1) > 1e-12 && value != 0) {
      unscaled = as_written();
      value *= factor;
    }
  }
  double as_written() const { return unscaled.value_or(value); }

  bool operator==(const Cost& other) const {
    return value == other.value && source == other.source && as_written() == other.as_written();
  }
};

}  // namespace spikeloom
