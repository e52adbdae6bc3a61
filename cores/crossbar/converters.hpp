#pragma once

#include <cstdint>
#include <optional>

#include "base/cost.hpp"
#include "network/engine/layer.hpp"

namespace spikeloom {
class Schema;
}

namespace spikeloom::crossbar {

/// What a layer's input is. Partial sums are added as numbers, and pass through no device.
enum class Feed : std::uint8_t { binary, graded, partial_sums };

Feed feed_of(const Network& network, PopulationId layer);

struct Converter {
  std::optional<std::int64_t> bits;  ///< Unset if there is no such converter.
  Cost energy;
  Cost area;
  Cost time;
};

/// The digital-to-analog converters on an array's rows, and the analog-to-digital ones on its
/// columns.
struct Converters {
  /// Of a graded spike's value, which the input converters apply a few at a time.
  static constexpr std::int64_t value_bits = 16;

  Converter input;
  Converter output;
  std::int64_t columns_per_output = 1;

  /// Declares the keys below `converters`.
  void declare(Schema& schema);
  /// Moves each cost from the width that it names to its converter's resolution.
  void scale();

  bool converts_input(Feed feed) const { return input.bits && feed == Feed::graded; }
  bool converts_output(Feed feed) const { return output.bits && feed != Feed::partial_sums; }
  /// How often the array is read in a step.
  std::uint64_t passes(Feed feed) const;

  double area_m2(double rows, double columns) const;
  // For one pass.
  double delay_s(Feed feed, double columns) const;
  double energy_j(Feed feed, double inputs, double sums) const;

  /// Makes a layer's neurons see their sums as the output converter gives them. Its levels span
  /// `full_scale` on both sides of zero.
  void round_sums(Layer& layer, double full_scale) const;
};

}  // namespace spikeloom::crossbar
