#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "arch/assembly/assembly.hpp"
#include "arch/planning/plan.hpp"
#include "arch/ranks/rank_partition.hpp"
#include "arch/simulate.hpp"

namespace spikeloom {

/// All around the SystemC model of one run: the mapping before it, and the bookkeeping after.
class HardwareRun {
 public:
  /// `chip`, `workload` and `driver` must outlive it. Throws InputError if they do not fit.
  HardwareRun(const Chip& chip, const Workload& workload, const Options& options, Driver& driver);
  /// With a plan that is made already. It takes no notice of the options' mapper or mapping.
  HardwareRun(const Chip& chip, const Workload& workload, const Options& options, Driver& driver,
              std::unique_ptr<const Plan> plan);

  const ChipRun& chip_run() const { return run_; }
  /// Whether its spikes are sure to be the network's own.
  bool is_exact() const { return inexact_settings_.empty(); }
  /// For the model to fill in.
  HardwareResults& hardware() { return hardware_; }
  /// When the model has concluded: prices the ledger, and fills in all but the answer.
  void report(Results& results);
  /// The same for another chip. Returns false unless that differs only in its prices.
  bool try_report_for(const Chip& other, Results& results) const;

 private:
  void fill_in(const Chip& chip, Ledger ledger, HardwareResults measured, Results& results) const;

  Timing timing_;
  std::unique_ptr<const Plan> plan_;
  std::vector<std::string> inexact_settings_;
  HardwareResults hardware_;
  Ledger ledger_;
  std::optional<RankPartition> partition_;
  Recorder recorder_;
  ChipRun run_;
  mutable std::string unpriced_hash_;  ///< Of its chip, once another has been compared with it.
};

Provenance provenance_of(const Chip& chip, const Workload& workload, const Options& options);
/// Adds the digest, the probes' readings and each layer's counts.
void note_activity(const Recorder& recorder, Results& results);

}  // namespace spikeloom
