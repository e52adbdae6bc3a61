#pragma once

#include <memory>
#include <optional>

#include "arch/simulate.hpp"

namespace spikeloom {

class HardwareRun;

/// A finished run. It keeps its counts, so that it can be priced for other chips too.
class Simulation {
 public:
  /// Runs the workload, as `simulate` does. `chip` and `workload` must outlive it.
  Simulation(const Chip& chip, const Workload& workload, Options options = {});
  ~Simulation();

  Results results() const;
  /// What a run on `other` with the same mapping would give, to the last digit. Empty unless that
  /// chip differs only in costs of energy, power and area that leave every time and count alone.
  std::optional<Results> results_for(const Chip& other) const;

 private:
  bool gets_results() const { return options_.ranks == nullptr || options_.ranks->rank() == 0; }
  void add_answer(Results& results) const;

  const Chip& chip_;
  const Workload& workload_;
  Options options_;
  std::unique_ptr<Driver> driver_;
  std::unique_ptr<HardwareRun> on_chip_;  ///< Null at the timing level `none`.
  std::optional<Recorder> without_chip_;
  Answer answer_;
  std::optional<IdealRun> ideal_;  ///< Given if the run is inexact.
};

}  // namespace spikeloom
