#pragma once

#include <vector>
#include "base/random.hpp"
#include "network/connectivity/coupling.hpp"

namespace spikeloom::growth {

/// All three are percentages.
struct Cluster {
  double width = 0;    ///< Of all neurons.
  double density = 0;  ///< Of the pairs within it.
  double overlap = 0;  ///< Of the pairs between it and the next.
};

/// What a matrix is drawn from.
struct Layout {
  std::int64_t neurons = 0;
  std::vector<Cluster> clusters;
  /// The percentage of the pairs that neither a cluster nor an overlap above 0 covers.
  double background = 0;

  /// How many entries `generate` makes, on average.
  double expected_entries() const;
  /// A symmetric matrix with a diagonal of 1, and other weights uniform in [0, 1). Its time follows
  /// the entries, not the pairs.
  CouplingMatrix generate(const RandomStream& random) const;
};

// Released names.
inline double expected_entries(std::int64_t neurons, const std::vector<Cluster>& clusters) {
  return Layout{neurons, clusters}.expected_entries();
}
inline CouplingMatrix generate(std::int64_t neurons, const std::vector<Cluster>& clusters,
                               const RandomStream& random) {
  return Layout{neurons, clusters}.generate(random);
}

}  // namespace spikeloom::growth
