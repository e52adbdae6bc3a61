// A kind of core as a user would write it, with only the hooks that docs/core-kind.md names.

#include "base/registry.hpp"
#include "cores/kind/core_kind.hpp"
#include "cores/stepped/stepped_core.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

class FreeCore : public SteppedCore {
 public:
  FreeCore(const sc_core::sc_module_name& name, const TileContext& context)
      : SteppedCore(name, context, {}) {}

 private:
  WorkCost charge_receiving(Meter& /*meter*/, TrafficSize /*traffic*/) override { return {}; }
  WorkCost charge_integrating(Meter& /*meter*/, const Integration& /*job*/) override { return {}; }
  WorkCost charge_evaluating(Meter& /*meter*/, const NeuronUpdates& /*job*/) override { return {}; }
  WorkCost charge_sending(Meter& /*meter*/, TrafficSize /*traffic*/) override { return {}; }
};

class FourLanes : public CoreKind {
 public:
  void declare(Schema& /*schema*/) override {}
  std::int64_t memory_bits() const override { return 1; }
  std::int64_t bits_for(const SliceDemand& /*demand*/) const override { return 0; }
  double area_m2(const ChipContents& /*contents*/, TileId /*core*/) const override { return 0; }
  void charge_leakage(Ledger& /*ledger*/, TileId /*core*/) const override {}
  std::int64_t lanes() const override { return 4; }
  std::unique_ptr<Tile> build(const TileContext& context) const override {
    return std::make_unique<FreeCore>(context.module_name().c_str(), context);
  }
};

const Registration<CoreKind, FourLanes> four_lanes("four-lanes", "Its work is free");

TEST(OwnKind, FaultsHitTheLanesThatOnlyTheKindDeclares) {
  const auto spikes_with_dead_lanes = [](const std::string& count) {
    return run("life", {"chip.mesh={width: 1, height: 1}", "chip.core={kind: four-lanes}",
                        "workload={size: 16, generations: 2}",
                        "chip.faults=[{kind: stuck-at-0, count: " + count + "}]"})
        .activity()
        .spikes;
  };
  EXPECT_GT(spikes_with_dead_lanes("0"), spikes_with_dead_lanes("2"));
  EXPECT_EQ(spikes_with_dead_lanes("4"), 0);
}

}  // namespace
}  // namespace spikeloom::test
