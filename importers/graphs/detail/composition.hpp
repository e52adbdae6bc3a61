// Two linear maps in a row, as one. `inner` reads a population, and the result reads the same.
#pragma once

#include "base/error.hpp"
#include "importers/graphs/signal.hpp"

namespace spikeloom::graphs {

/// `matrix` has a row for each output. `inner` is diagonal or sparse.
Term matrix_after(const std::vector<double>& matrix, std::int64_t outputs, const Term& inner,
                  std::int64_t sources);

/// `map` is sparse, and `inner` is no convolution. The result has no weights if nothing is left.
Term map_after(const Term& map, std::int64_t outputs, const Term& inner, std::int64_t sources,
               const Location& where);

/// Whether a term takes all the channels of `source` to channels of `target`, each as a whole.
bool moves_channels(const Term& term, Shape source, Shape target);

/// `inner` is diagonal with one weight, or it `moves_channels` and `window` has one group.
Term window_after(const Term& window, const Term& inner, Shape source);

}  // namespace spikeloom::graphs
