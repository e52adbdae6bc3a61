#include "mappers/optimise/detail/score.hpp"

#include <algorithm>
#include <cmath>

namespace spikeloom::optimise {

Score score_of(Objective objective, double joules, double seconds, std::size_t cores,
               bool is_feasible) {
  constexpr double tie_breaker = 0.01;
  // A chip may give no figures for one of the two.
  constexpr double least = 1e-30;
  const double energy_power = objective == Objective::latency ? tie_breaker : 1;
  const double time_power = objective == Objective::energy ? tie_breaker : 1;
  return {!is_feasible, objective == Objective::cores ? cores : 0,
          std::pow(std::max(joules, least), energy_power) *
              std::pow(std::max(seconds, least), time_power)};
}

}  // namespace spikeloom::optimise
