#pragma once

#include <optional>
#include "base/settings/node.hpp"
#include "base/value.hpp"
#include "cores/stepped/health.hpp"
#include "mappers/settings.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

class Schema;

/// One item of a chip's `faults`.
struct FaultSettings {
  enum class Placement : std::uint8_t { random, clustered };

  Location where;
  FaultKind kind{};
  // The parts that it may hit.
  Span x;
  Span y;
  Span lanes{0, 1 << 20};
  // How many of them it does. All, if neither is given.
  std::optional<std::int64_t> count;
  std::optional<double> share;
  Placement placement{};

  Moment onset;
  Node milestone;  ///< Names the onset, if it is not null.
  double duty = 1;
  double rate = 0;  ///< Of bit flips.

  /// `mesh` is the chip's width and height.
  Value read(const Node& item, const std::string& prefix, Span mesh);
  /// The keys of its kind, or of any.
  void declare(Schema& schema, bool is_any);

  bool flips_bits() const {
    return kind == FaultKind::weight_flips || kind == FaultKind::state_flips;
  }
  bool covers(Position at) const {
    return x.first <= at.x && at.x <= x.second && y.first <= at.y && at.y <= y.second;
  }
};

}  // namespace spikeloom
