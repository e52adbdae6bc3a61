#pragma once

#include <compare>

#include "mappers/settings.hpp"

namespace spikeloom::optimise {

/// How good a mapping is for an objective. Lower is better, entry by entry.
struct Score {
  bool is_infeasible = false;
  std::size_t cores = 0;  ///< 0 unless they are the objective.
  double cost = 0;

  auto operator<=>(const Score&) const = default;

  Score times(double factor) const { return {is_infeasible, cores, cost * factor}; }
};

/// What is not the objective still breaks near ties, so that none of it is wasted.
Score score_of(Objective objective, double joules, double seconds, std::size_t cores,
               bool is_feasible);

}  // namespace spikeloom::optimise
