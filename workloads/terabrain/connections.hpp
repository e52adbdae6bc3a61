#pragma once

#include <memory>
#include <span>
#include <vector>
#include "base/error.hpp"
#include "network/geometry.hpp"

namespace spikeloom::terabrain {

inline constexpr std::int64_t most_neurons = std::int64_t{1} << 32;

/// Each neuron's list of targets.
class Connections {
 public:
  virtual ~Connections() = default;
  virtual std::int64_t neurons() const = 0;
  /// `sources` ascend.
  virtual void append_targets(std::span<const std::uint32_t> sources,
                              std::vector<std::uint32_t>& targets) const = 0;
  virtual std::int64_t count(Range sources) const = 0;
};

/// Connection c of every neuron follows one permutation, so each has as many inputs as outputs.
std::shared_ptr<const Connections> compute_connections(std::int64_t neurons, std::int64_t each,
                                                       std::uint64_t seed);

/// The targets of neuron n start at `starts[n]`, and there is one more start than neurons.
std::shared_ptr<const Connections> hold_connections(std::vector<std::uint64_t> starts,
                                                    std::vector<std::uint32_t> targets);

/// A copy in memory. Throws InputError if there is no room for it.
std::shared_ptr<const Connections> hold_connections(const Connections& connections,
                                                    double other_bytes, const Location& where);

}  // namespace spikeloom::terabrain
