// A run that is priced for another chip gives what a simulation of that chip gives.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "arch/description/detail/declared_keys.hpp"
#include "arch/simulation.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

/// One simulation, with a mapping that other chips can be given too.
class PricedRun {
 public:
  PricedRun(std::string chip, const std::string& workload, Settings settings)
      : name_(std::move(chip)),
        settings_(std::move(settings)),
        chip_(load_chip(name_, settings_)),
        workload_(load_workload(workload, settings_)),
        options_{.mapping = draft_for(chip_, workload_)},
        simulation_(chip_, workload_, options_) {}

  const Chip& chip() const { return chip_; }
  Results results() const { return simulation_.results(); }

  /// Returns whether the chip with this change could be priced.
  bool expect_right_price(const std::string& change) const {
    Settings changed = settings_;
    changed.push_back(change);
    const Chip other = load_chip(name_, changed);
    const std::optional<Results> priced = simulation_.results_for(other);
    if (priced) {
      EXPECT_EQ(all_results(*priced), all_results(simulate(other, workload_, options_))) << change;
    }
    return priced.has_value();
  }

  /// Changes each energy, power and area in turn. Returns the keys that could not be priced.
  std::vector<std::string> try_every_price() const {
    const std::map<Dimension, const char*> values{
        {Dimension::energy, "7 pJ"}, {Dimension::power, "7 uW"}, {Dimension::area, "7 um2"}};
    std::vector<std::string> refused;
    for (const auto& [declared, value] : list_declared_keys(chip_.settings)) {
      const auto other = values.find(declared.cost_of.value_or(Dimension::none));
      const bool is_set = std::holds_alternative<std::string>(value.content());
      if (other != values.end() && is_set && !declared.key.starts_with("chip.regions") &&
          !expect_right_price(declared.key + "=" + other->second)) {
        refused.push_back(declared.key);
      }
    }
    return refused;
  }

 private:
  std::string name_;
  Settings settings_;
  Chip chip_;
  Workload workload_;
  Options options_;
  Simulation simulation_;
};

const std::string tiny_life = "workload={size: 12, generations: 2}";
const std::string four_cores = "chip.mesh={width: 2, height: 2}";

TEST(Repricing, EveryPriceOfEachKindGivesTheSimulatedResults) {
  for (const char* chip : {"seneca", "gpu-9800gt", "loihi"}) {
    const PricedRun run(chip, "life", {tiny_life, four_cores});
    EXPECT_THAT(run.try_every_price(), testing::IsEmpty()) << chip;
  }
  const PricedRun rtl("seneca", "life", {tiny_life, four_cores, "chip.core={kind: rtl}"});
  EXPECT_THAT(rtl.try_every_price(), testing::IsEmpty());
}

TEST(Repricing, SoDoesEveryPriceOfTheSharedParts) {
  const PricedRun run(
      "seneca", "terabrain",
      {"workload={neurons: 1024, connections: 8, packet: 20, cycles: 2}", four_cores,
       "chip.chips.width=2", "chip.connection_lists=storage", "chip.core.states_in=shared",
       "chip.noc.y_energy_per_bit=1 pJ", "chip.voltage=0.7 V", "chip.mapping.grain=0",
       "chip.power={idle: power-gated, floor: 1 mW}", "workload.sample_period=1 s"});
  const std::map<std::string, double> energy = hardware(run.results()).energy_by_component();
  for (const char* part : {"storage", "shared_memory", "chip_links", "noc", "wake_ups"}) {
    EXPECT_GT(energy.at(part), 0) << part;
  }
  EXPECT_THAT(run.try_every_price(), testing::IsEmpty());
}

TEST(Repricing, ACrossbarIsSimulatedAgainForAnotherArea) {
  const std::vector<std::string> refused =
      PricedRun("mn3ir-256", "lenet", {"workload.samples=1"}).try_every_price();
  EXPECT_THAT(refused, testing::Contains("chip.core.synapse.area"));
  EXPECT_THAT(refused, testing::Each(testing::HasSubstr("area")));
}

TEST(Repricing, AnyOtherChangeIsRefused) {
  const PricedRun run("seneca", "life", {tiny_life, four_cores});
  for (const char* change : {"chip.core.npes=4", "chip.clock=100 MHz", "chip.voltage=0.7 V",
                             "chip.power.power_gating.wake_time=1 ms", "chip.sync=barrier"}) {
    EXPECT_FALSE(run.expect_right_price(change)) << change;
  }
}

TEST(Repricing, CostsThatWereCountedTogetherCannotBeToldApart) {
  const auto region = [](const char* energy) {
    return fmt::format("chip.regions=[{{x: 0, core: {{energy: {{npe_load: {}}}}}}}]", energy);
  };
  const auto with_region = [&](const char* energy) {
    return Settings{tiny_life, four_cores, "chip.core.energy.npe_load=1 pJ", region(energy)};
  };
  EXPECT_FALSE(PricedRun("seneca", "life", with_region("1 pJ")).expect_right_price(region("2 pJ")));
  const PricedRun apart("seneca", "life", with_region("2 pJ"));
  EXPECT_TRUE(apart.expect_right_price(region("3 pJ")));
  EXPECT_TRUE(apart.expect_right_price(region("1 pJ")));
}

}  // namespace
}  // namespace spikeloom::test
