#pragma once

#include <memory>
#include <string>
#include <utility>

#include "cores/kind/core_kind.hpp"
#include "cores/rtl/design.hpp"
#include "cores/rtl/settings.hpp"

namespace spikeloom::rtl {

/// A kind of core that is a block of RTL. `spikeloom_add_rtl_core` registers one for each design.
class Kind : public CoreKind {
 public:
  explicit Kind(Design design) : design_(std::move(design)) {}

  void declare(Schema& schema) override;
  bool allows_trials() const override { return false; }
  void load(const Node& section, InputFiles& files) override;

  std::vector<Cost> clock_limits(const Technology& /*technology*/) const override {
    return {settings_.max_clock};
  }
  std::vector<std::string> omissions() const override {
    return {"how the costs of an RTL core follow its lanes and its work"};
  }

  std::int64_t memory_bits() const override { return 32 * design_.words; }
  std::int64_t bits_for(const SliceDemand& demand) const override;
  Counts most() const override;
  Capabilities capabilities() const override;
  std::string refusal(const Network& network, PopulationId layer) const override;
  Estimate estimate(const Population& layer, const SliceWork& work, double clock_hz) const override;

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
  std::unique_ptr<Tile> build(const TileContext& context) const override;

 private:
  Design design_;
  Settings settings_;
};

}  // namespace spikeloom::rtl
