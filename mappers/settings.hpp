#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/settings/schema.hpp"

namespace spikeloom {

/// First and last, both included.
using Span = std::pair<std::int64_t, std::int64_t>;

inline constexpr std::int64_t most_passes = 4096;

/// Keeps some layers to some cores.
struct Pin {
  Location where;
  std::vector<Node> layers;  ///< All if empty.
  std::string fed_by;        ///< Only layers with this kind of projection into them, if given.

  std::string kind;  ///< Any if empty.
  Span x;
  Span y;
  std::optional<std::int64_t> cores{};  ///< For each of its layers.
  std::optional<std::int64_t> pass{};
};

enum class Objective : std::uint8_t { energy, latency, product, cores };

/// In the order of its values.
std::vector<std::string> objective_names();

struct MappingSettings {
  std::string mapper;
  Objective objective{};
  /// The most samples to run for measuring activity and judging mappings. With none, all rests on
  /// estimates.
  std::int64_t measured_samples = 0;
  double effort = 1;
  std::optional<std::int64_t> grain;
  std::optional<std::int64_t> cores;
  std::vector<Pin> pins;
  std::int64_t max_passes = 1;

  /// Declares the keys below `mapping`.
  void declare(Schema& schema);

  /// The least work that is worth a piece of its own.
  std::int64_t least_work() const { return grain.value_or(0); }
};

}  // namespace spikeloom
