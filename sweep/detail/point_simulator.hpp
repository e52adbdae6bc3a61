#pragma once

#include <optional>

#include "arch/simulation.hpp"
#include "sweep/store.hpp"

namespace spikeloom::sweep {

/// Runs points with one workload, seed and mapping in this process. Where it can, it prices a
/// point from the last simulation.
class PointSimulator {
 public:
  /// What is null is made when it is needed. The rest must outlive it.
  PointSimulator(const Workload* workload, const IdealRun* ideal)
      : workload_(workload), ideal_(ideal) {}

  Outcome attempt(const Point& point);

 private:
  Results results_of(const Point& point);

  const Workload* workload_;
  const IdealRun* ideal_;
  std::optional<Workload> own_workload_;
  std::optional<Chip> simulated_chip_;
  std::optional<Simulation> simulation_;
};

}  // namespace spikeloom::sweep
