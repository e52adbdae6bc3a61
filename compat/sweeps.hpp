// The studies' functions of release 0.1.0 that today's code does not use.
#pragma once

#include "sweep/axes.hpp"

namespace spikeloom::sweep {

inline std::vector<std::vector<std::size_t>> combine(const std::vector<Axis>& axes,
                                                     const std::vector<std::vector<Node>>& zipped,
                                                     std::size_t samples, RandomStream random) {
  return combine_led(axes, find_leaders(axes, zipped), samples, random);
}

}  // namespace spikeloom::sweep
