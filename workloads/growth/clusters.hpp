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

/// How many entries `generate` makes, on average.
double expected_entries(std::int64_t neurons, const std::vector<Cluster>& clusters);

/// A symmetric matrix with a diagonal of 1, and other weights uniform in [0, 1). Its time follows
/// the entries, not the pairs.
CouplingMatrix generate(std::int64_t neurons, const std::vector<Cluster>& clusters,
                        const RandomStream& random);

}  // namespace spikeloom::growth
