#pragma once

#include <functional>
#include <string>
#include <vector>

namespace spikeloom::bench {

/// A benchmark whose start-up is long, so that it times its steady state from within.
struct Rate {
  std::string name;
  /// Returns lines of figures.
  std::function<std::string()> measure;
};

std::vector<Rate> all_rates();

}  // namespace spikeloom::bench
