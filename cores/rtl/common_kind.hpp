#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cores/kind/core_kind.hpp"
#include "cores/rtl/settings.hpp"

namespace spikeloom::rtl {

/// The settings and costs of every kind of core that is RTL, whatever its interface.
class CommonKind : public CoreKind {
 public:
  bool allows_trials() const override { return false; }
  void load(const Node& section, InputFiles& files) override;

  std::vector<Cost> clock_limits(const Technology& /*technology*/) const override {
    return {settings_.max_clock};
  }
  double leakage_w() const override { return settings_.leakage.value; }
  double area_m2(const ChipContents& /*contents*/, TileId /*core*/) const override {
    return settings_.area.value;
  }
  bool only_prices(Dimension /*dimension*/) const override { return true; }
  void charge_leakage(Ledger& ledger, TileId core) const override;
  /// Verilator's models insist on the resolution that they were compiled for: a femtosecond.
  std::optional<double> shortest_time_s() const override { return 1e-11; }
  bool takes_faults() const override { return false; }
  std::string inexact_setting() const override { return settings_.check ? "" : "chip.core.check"; }

 protected:
  void declare_simulation(Schema& schema);
  void declare_costs(Schema& schema);
  void require_verilator(bool was_compiled) const;

  Settings& settings() { return settings_; }
  const Settings& settings() const { return settings_; }

 private:
  Settings settings_;
};

}  // namespace spikeloom::rtl
