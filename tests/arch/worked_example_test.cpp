// The arithmetic of docs/chip.md.

#include "examples/two_cores.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

void expect_the_calculation(Timing timing) {
  const Results results = example::run_two_cores(timing);
  const HardwareResults& chip = hardware(results);
  EXPECT_EQ(results.answer.result.at("fired").as<Value::List>().at(0).as<std::int64_t>(), 7);
  EXPECT_DOUBLE_EQ(chip.duration_s, 190 * 5e-9);
  EXPECT_NEAR(chip.area_m2, 2 * 0.47e-6, 1e-18);

  const std::map<std::string, double> picojoules{
      {"controller", 146 * 11.6},
      {"fifos", 15 * 2 * 32 * 0.05},
      {"local_memory", (56 + 12.0 / 16) * 2.9 + 34 * 3.5},
      {"npes", 56 * 0.6 + 34 * 0.2 + 22 * 1.3 + 12 * 1.1 + 12 * 0.4},
      {"loop_buffer", 24 * 1.6 + 9 * 0.9 + 3 * 0.5},
      {"event_generator", 3 * 0.6 + 3 * 1.1},
      {"noc", 7 * 2.0},
      {"leakage", 2 * (10 + 8 * 1 + 256 * 0.1) * 0.95}};
  for (const auto& [component, joules] : chip.energy_by_component()) {
    EXPECT_NEAR(joules * 1e12, picojoules.at(component), 1e-9) << component;
  }
  EXPECT_NEAR(chip.energy_j() * 1e12, 2262.115, 1e-9);
  EXPECT_NEAR(chip.assumed_energy_j() * 1e12, 48 + 14 + 82.84, 1e-9);
}

TEST(WorkedExample, AtFastTiming) {
  expect_the_calculation(Timing::fast);
}

TEST(WorkedExample, AtCycleTiming) {
  expect_the_calculation(Timing::cycle);
}

}  // namespace
}  // namespace spikeloom::test
