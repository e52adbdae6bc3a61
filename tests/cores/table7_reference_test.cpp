#include <fmt/core.h>

#include "arch/planning/plan.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

const std::map<std::string, std::string> chips{{"Mn3Ir", "mn3ir"},
                                               {"NiO", "nio"},
                                               {"Analog CMOS", "cmos-analog"},
                                               {"Digital CMOS", "cmos-digital"}};

class Table7Reference : public ReferenceTest {
 protected:
  static Workload load(const std::string& model, const std::string& images) {
    return load_workload(
        SPIKELOOM_SOURCE_DIR "/bench/doryta_lenet.yaml",
        {"workload.file=" + reference("doryta/models/" + model + ".doryta.bin"),
         "workload.samples=10000",
         "workload.input=" + reference("doryta/inputs/" + images + ".spikes.bin.gz")});
  }

  static Chip chip_for(const std::string& technology) {
    return load_chip(chips.at(technology), {"chip.core.accounting=published"});
  }

  static std::vector<CsvRow> rows_of(const std::string& name) {
    std::vector<CsvRow> rows = read_csv(reference("doryta/published/table7.csv"));
    std::erase_if(rows, [&](const CsvRow& row) { return row.at("workload") != name; });
    EXPECT_EQ(rows.size(), 4U);
    return rows;
  }

  static void expect_row(const std::optional<PublishedEstimate>& given, const CsvRow& row) {
    const auto [area, latency, energy] = given.value_or(PublishedEstimate{});
    for (const auto& [column, ours] : {std::pair{"area_mm2", area * 1e6},
                                       {"latency_ps", latency * 1e12},
                                       {"energy_nJ", energy * 1e9},
                                       {"edp_1e-18Js", energy * latency * 1e18}}) {
      EXPECT_NEAR(ours / std::stod(row.at(column)), 1, 1e-3)
          << row.at("technology") << " " << column;
    }
  }

  /// The counts do not depend on the technology, so the other three reuse those of Mn3Ir.
  static void check(const std::string& name, const Workload& workload, double per_event_nj) {
    const HardwareResults simulated = hardware(simulate(chip_for("Mn3Ir"), workload));
    EXPECT_NEAR(simulated.energy_j() * 1e9 / 10'000 / per_event_nj, 1, 1e-3);
    expect_row(simulated.published, rows_of(name).front());
    for (const CsvRow& row : rows_of(name)) {
      const Chip chip = chip_for(row.at("technology"));
      expect_row(published_estimate(chip, Plan(chip, workload), simulated.cores, 10'000), row);
    }
  }
};

TEST_F(Table7Reference, SmallLenetOnMnist) {
  const Workload workload = load("lenet-small-mnist", "mnist");
  check("SL", workload, 0.423251);
  for (const auto& [technology, nanojoules] :
       {std::pair{"NiO", 0.467714}, {"Analog CMOS", 1.66946}, {"Digital CMOS", 16.7932}}) {
    EXPECT_NEAR(
        hardware(simulate(chip_for(technology), workload)).energy_j() * 1e9 / 10'000 / nanojoules,
        1, 1e-3)
        << technology;
  }
}

TEST_F(Table7Reference, SmallLenetOnFashion) {
  check("SLF", load("lenet-small-fashion", "fashion"), 0.595364);
}

TEST_F(Table7Reference, LargeLenetOnMnist) {
  check("LL", load("lenet-large-mnist", "mnist"), 3.06571);
}

TEST_F(Table7Reference, LargeLenetOnFashionFromThePublishedCounts) {
  const Workload same_topology = load("lenet-large-mnist", "mnist");
  const std::vector<CsvRow> groups =
      read_csv(reference("doryta/published/lenet-large-fashion-groups.csv"));
  for (const CsvRow& row : rows_of("LLF")) {
    const Chip chip = chip_for(row.at("technology"));
    const Plan plan(chip, same_topology);
    ASSERT_EQ(plan.mapping().size(), groups.size());
    IndexedVector<TileId, CoreResult> cores = plan.describe_cores();
    for (const SliceId id : plan.mapping().ids()) {
      cores[plan.mapping()[id].tile].activity = {std::stoull(groups[id.value()].at("fire")),
                                                 std::stoull(groups[id.value()].at("integrate"))};
    }
    expect_row(published_estimate(chip, plan, cores, 10'000), row);
  }
}

}  // namespace
}  // namespace spikeloom::test
