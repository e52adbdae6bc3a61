// How costs follow voltage, process and size, and what makes a chip infeasible.

#include <fmt/core.h>

#include <cmath>

#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

Results life_on_all_cores(Settings settings, const std::string& chip = "seneca") {
  settings.insert(settings.begin(),
                  {"workload={size: 16, generations: 3}", "chip.mapping.mapper=round-robin"});
  return run_on(chip, "life", settings);
}

double price_of(const Results& results, const std::string& component, const std::string& item) {
  for (const EnergyItem& line : hardware(results).energy) {
    if (line.charge.component == component && line.charge.item == item) {
      return line.charge.cost.value;
    }
  }
  throw std::out_of_range(item);
}

std::vector<std::string> violations_of(const Results& results) {
  return hardware(results).violations;
}

/// The alpha-power law, with the default threshold.
double relative_speed(double volts) {
  return std::pow(volts - 0.35, 1.3) / volts;
}

TEST(ShippedChips, AreAtTheReferencePointsOfTheirCosts) {
  for (const std::string& name : shipped_names(DocumentKind::chip)) {
    if (name == "mn3ir-256" || name == "rtl-demo") {
      continue;  // The first scales its converters, and the second needs Verilator.
    }
    const Results results = run_on(name, "lenet", {"workload.samples=1"});
    for (const EnergyItem& item : hardware(results).energy) {
      EXPECT_EQ(item.charge.cost.value, item.charge.cost.as_written()) << name << item.charge.item;
    }
    EXPECT_EQ(load_chip(name).router_change.area_m2, 0) << name;
    EXPECT_THAT(violations_of(results), ElementsAre()) << name;
  }
}

TEST(Voltage, ScalesDynamicEnergyWithItsSquareAndLeakageInProportion) {
  for (const auto& [chip, usual] :
       {std::pair{"seneca", 0.8}, {"gpu-9800gt", 1.0}, {"loihi", 0.75}}) {
    const Results before = life_on_all_cores({}, chip);
    const Results after = life_on_all_cores({"chip.voltage=0.6 V"}, chip);
    for (const auto& [component, joules] : dynamic_energy(before)) {
      const bool is_off_chip = component == "shared_memory";
      const double factor = is_off_chip ? 1 : std::pow(0.6 / usual, 2);
      EXPECT_NEAR(dynamic_energy(after).at(component), factor * joules, 1e-9 * joules)
          << chip << component;
    }
    EXPECT_NEAR(hardware(after).idle_power_w, hardware(before).idle_power_w * 0.6 / usual, 1e-12);
  }
}

TEST(Voltage, SlowsACoreWithoutAClock) {
  const auto busy_s = [](const Settings& settings) {
    return hardware(life_on_all_cores(settings, "loihi")).cores[TileId(0)].busy_s;
  };
  const double slowdown = relative_speed(0.75) / relative_speed(0.6);
  EXPECT_NEAR(busy_s({"chip.voltage=0.6 V"}) / busy_s({}), slowdown, 1e-3);
}

TEST(Voltage, AutoIsTheLowestMillivoltThatMeetsTheClockInEachRegion) {
  const Chip chip = load_chip(
      "seneca",
      {"chip={voltage: auto, clock: 300 MHz}",
       "chip.regions=[{x: 1, clock: 650 MHz}, {x: 2, voltage: 0.9 V}, {x: 3, clock: 1 MHz}]"});
  for (const auto& [x, clock_hz] : {std::pair{0, 300e6}, {1, 650e6}}) {
    const double volts = chip.cores[TileId(x)].voltage_v.value_or(0);
    EXPECT_GE(500e6 * relative_speed(volts) / relative_speed(0.8), clock_hz);
    EXPECT_LT(500e6 * relative_speed(volts - 0.001) / relative_speed(0.8), clock_hz);
  }
  EXPECT_EQ(chip.cores[TileId(2)].voltage_v, 0.9);
  EXPECT_EQ(chip.cores[TileId(3)].voltage_v, 0.5);
  EXPECT_DOUBLE_EQ(chip.cores[TileId(2)].kind->leakage_w(), 43.6e-6 * 0.9 / 0.8);
  // Alone on its supply, the mesh needs just its own reference voltage.
  EXPECT_EQ(load_chip("seneca", {"chip={voltage: auto, clock: 1 GHz, regions: [{clock: 1 MHz}]}"})
                .voltage_v,
            0.8);
}

TEST(Feasibility, AClockBeyondItsVoltageIsMarkedAndStillRuns) {
  EXPECT_THAT(violations_of(life_on_all_cores({"chip.clock=500 MHz"})), ElementsAre());
  EXPECT_THAT(violations_of(life_on_all_cores({"chip.clock=600 MHz"})),
              ElementsAre(HasSubstr("beyond the 500 MHz")));
  EXPECT_THAT(violations_of(life_on_all_cores({"chip={clock: 600 MHz, voltage: auto}"})),
              ElementsAre());
  EXPECT_THAT(violations_of(life_on_all_cores({"chip={clock: 20 GHz, voltage: auto}"})),
              ElementsAre(HasSubstr("'seneca' can reach at 1.1 V"), HasSubstr("the mesh")));
  EXPECT_THAT(violations_of(life_on_all_cores({"chip.voltage=2 V"})),
              ElementsAre(HasSubstr("outside the technology's range")));
  EXPECT_THAT(violations_of(life_on_all_cores({"chip.noc.kind=wires"})),
              ElementsAre(HasSubstr("has no wire for each neuron")));
}

TEST(Feasibility, ASpikeMustFitItsShareOfAFlit) {
  // Each of Life's layers is in one slice here, whose 256 neurons take 8 bits to name.
  const auto with_share = [](int spikes) {
    return violations_of(life_on_all_cores(
        {"chip.mapping.mapper=layer-per-core",
         fmt::format("chip.noc.packet={{format: compressed, spikes_per_flit: {}}}", spikes)}));
  };
  EXPECT_THAT(with_share(4), ElementsAre());
  EXPECT_THAT(with_share(5),
              ElementsAre(HasSubstr(
                  "8 bits for its address and 0 for its value, but its share of a flit is 6")));
  // The 17 bits that name a pixel leave too few for its value.
  EXPECT_THAT(
      violations_of(run("pilotnet", {"workload.samples=1", "chip.noc.packet.format=compressed"})),
      ElementsAre(HasSubstr("its share of a flit is 16")));
}

TEST(Feasibility, SumsOfStepsThatAreRunAheadTakeMemory) {
  const Scratch scratch;
  const std::string network = scratch.write("network.yaml", R"(
type: network
dt: 1 ms
steps: 8
populations:
  - {name: input, size: 1, stimulus: {kind: poisson, rate: 1000 Hz}}
  - {name: first, size: 1, model: threshold, parameters: {threshold: 0.5}}
  - {name: slow, size: 4096, model: izhikevich}
  - {name: last, size: 512, model: if}
projections:
  - {from: input, to: first, kind: dense, weights: 1, delay: 0}
  - {from: first, to: slow, kind: dense, weights: 1, delay: 0}
  - {from: first, to: last, kind: dense, weights: 1, delay: 0}
  - {from: slow, to: last, kind: random, probability: 0.0001, weights: 1, delay: 0}
)");
  const auto last_core = [&](int in_flight, const std::string& memory) {
    const Results results = run(
        network, {"chip.mapping.mapper=layer-per-core",
                  fmt::format("chip.dataflow.samples_in_flight={}", in_flight),
                  fmt::format("chip.regions=[{{x: 2, y: 0, core: {{data_memory: {}}}}}]", memory)});
    return std::pair(hardware(results).cores[TileId(2)].memory_used_bits, violations_of(results));
  };
  // 'last' waits for 'slow', while 'first' has sent it all 8 steps: 7 more sums of 16 bits.
  EXPECT_EQ(last_core(8, "64 KiB").first - last_core(1, "64 KiB").first, 7 * 512 * 16);
  EXPECT_THAT(last_core(1, "6 KiB").second, ElementsAre());
  EXPECT_THAT(last_core(8, "6 KiB").second, ElementsAre(HasSubstr("short for the sums")));
}

TEST(ReferencePoints, AUsersCostHoldsAsWrittenUnlessItNamesOne) {
  const auto read_with = [](const std::string& cost) {
    return life_on_all_cores({"chip={voltage: 0.5 V, clock: 50 MHz}", "chip.core.data_memory=1 MiB",
                              "chip.core.energy.memory_read_bit=" + cost});
  };
  const auto price = [&](const std::string& cost) {
    return price_of(read_with(cost), "local_memory", "bit read");
  };
  EXPECT_EQ(price("1 pJ (ours)"), 1e-12);
  EXPECT_DOUBLE_EQ(price("1 pJ at 1 V"), 0.25e-12);
  EXPECT_DOUBLE_EQ(price("1 pJ at 64 KiB (ours)"), 4e-12);
  EXPECT_DOUBLE_EQ(price("1 pJ at 64 KiB, 1000 mV and 128 bits"), 1e-12);
  EXPECT_THAT(read_with("1 pJ").warnings,
              ElementsAre(HasSubstr("chip.voltage does not change core.energy.memory_read_bit")));
  EXPECT_THAT(read_with("1 pJ at 1 V").warnings, ElementsAre());
}

TEST(ReferencePoints, ThatCannotBeUsedAreRefused) {
  const auto refusal = [](const Settings& settings) {
    return input_error([&] { load_chip("seneca", settings); });
  };
  EXPECT_THAT(refusal({"chip.core.energy.fifo_bit=1 pJ at 25 C"}),
              HasSubstr("cannot be given at '25 C'"));
  EXPECT_THAT(refusal({"chip.core.energy.fifo_bit=1 pJ at 1 V and 2 V"}),
              HasSubstr("each condition once"));
  EXPECT_THAT(refusal({"chip.core.energy.fifo_bit=1 pJ at 0 V"}),
              HasSubstr("Choose a voltage from"));
  EXPECT_THAT(refusal({"chip.core.energy.npe_load=1 pJ at 1 KiB"}),
              HasSubstr("names a capacity, but no law"));
  EXPECT_THAT(refusal({"chip.voltage=auto", "chip.core.max_clock=1 GHz"}), HasSubstr("names none"));
  EXPECT_THAT(refusal({"chip.voltage=low"}), HasSubstr("or 'auto'"));
}

TEST(Sizes, ASlowMemoryTakesWholeCycles) {
  // 16 MiB take 1.527 ns x 64^0.37 = 7.1 ns, which is two cycles of 5 ns.
  const auto busy_s = [](const std::string& setting) {
    return hardware(life_on_all_cores({setting})).cores[TileId(0)].busy_s;
  };
  EXPECT_EQ(busy_s("chip.core.data_memory=16 MiB"), busy_s("chip.core.cycles.memory=2"));
  EXPECT_GT(busy_s("chip.core.data_memory=16 MiB"), busy_s("chip.core.data_memory=4 MiB"));
  EXPECT_EQ(busy_s("chip.core={data_memory: 16 MiB, cycles: {memory: 0}}"),
            busy_s("chip.core.cycles.memory=1"));
}

TEST(Sizes, RoutersAndShadersTakeAreaByTheirParts) {
  const double usual = load_chip("seneca").area_m2();
  // 64 routers of 5 ports, with 8 more flits of 32 bits at 4 um2.
  EXPECT_NEAR(load_chip("seneca", {"chip.noc.buffer_flits=16"}).area_m2() - usual,
              64 * 5 * 8 * 32 * 4e-12, 1e-15);
  // Half of a multiprocessor is its 8 shaders.
  EXPECT_NEAR(load_chip("gpu-9800gt", {"chip.core.shaders=32"}).area_m2(), 14 * 23e-6 * 2.5, 1e-15);
  // Half of a hop is its link, which passes two cores where four share a router; 15% is the switch.
  EXPECT_DOUBLE_EQ(load_chip("seneca", {"chip.mesh.cores_per_router=2"}).noc.energy_per_bit.value,
                   0.0625e-12 * (0.5 * 2 + 0.35 + 0.15 * 8 / 5));
}

TEST(Sizes, ASmallerRouterSavesAtMostHalfOfATinyCore) {
  const HardwareResults chip = hardware(life_on_all_cores(
      {"chip.core={area: 100 um2, leakage: 1 nW}", "chip.noc.buffer_flits=2"}, "loihi"));
  EXPECT_NEAR(chip.area_m2, 128 * 50e-12, 1e-20);
  EXPECT_NEAR(chip.idle_power_w, 128 * 0.5e-9, 1e-20);
}

TEST(Sizes, SharedMemoryCountsAsMuchAsIsUsedOrGiven) {
  const auto one_core = [](const std::string& more) {
    return hardware(run("pilotnet", {"workload.samples=1", "chip.mesh={width: 1, height: 1}",
                                     "chip.core.weight_bits=4", more}));
  };
  const std::string spilt = "core: {data_memory: 1 KiB, weights_in: shared, states_in: shared}";
  const HardwareResults local = one_core("chip.core.data_memory=1202 KiB");
  const HardwareResults shared = one_core("chip={" + spilt + "}");
  EXPECT_NEAR(shared.area_m2 / local.area_m2, 1, 0.02);
  EXPECT_NEAR(shared.idle_power_w / local.idle_power_w, 1, 0.02);
  const HardwareResults given = one_core("chip={shared_memory: {capacity: 8 MiB}, " + spilt + "}");
  EXPECT_NEAR(given.idle_power_w, 18.1e-6 + 8192 * 0.1e-6, 1e-12);
  const HardwareResults outside = one_core("chip={shared_memory: {on_chip: false}, " + spilt + "}");
  EXPECT_THAT(outside.not_modelled, testing::Contains(HasSubstr("shared memory's area")));
}

TEST(Sizes, NarrowWeightsThatAreNotRoundedAreWarnedOf) {
  EXPECT_THAT(run("lenet", {"workload.samples=1", "chip.core.weight_bits=2"}).warnings,
              ElementsAre(HasSubstr("do not fit in 2 bits")));
  EXPECT_THAT(life_on_all_cores({"chip.core.weight_bits=2"}).warnings, ElementsAre());
}

class SramReference : public ReferenceTest {
 protected:
  /// What a SENECA core's memory costs, under the names of CACTI's columns.
  static std::map<std::string, double> modelled(const CsvRow& row) {
    const Settings settings{
        fmt::format("chip.core.data_memory={} KiB", row.at("kib")),
        fmt::format("chip.technology.process={} nm", row.at("node_nm")),
        "chip.core={area: {base: 0, per_npe: 0}, leakage: {base: 0, per_npe: 0}}"};
    const Results results = life_on_all_cores(settings);
    const Technology technology = load_chip("seneca", settings).technology;
    const Cost limit = technology.sram_clock_limit({1024 * std::stod(row.at("kib")), 128});
    return {{"read_pj", price_of(results, "local_memory", "bit read")},
            {"write_pj", price_of(results, "local_memory", "bit written")},
            {"leakage_uw", hardware(results).idle_power_w},
            {"area_mm2", hardware(results).area_m2},
            {"access_ns", 1 / technology.highest_clock_hz({limit}, {})}};
  }

  /// Against 256 KiB at 22 nm.
  static void expect_ratios(const std::function<bool(const CsvRow&)>& is_wanted, double tolerance,
                            int count) {
    std::vector<CsvRow> rows = read_csv(reference("sram/cacti.csv"));
    std::erase_if(rows, [](const CsvRow& row) { return row.at("word_bits") != "128"; });
    const CsvRow base =
        *std::ranges::find_if(rows, [](const CsvRow& row) { return row.at("kib") == "256"; });
    const std::map<std::string, double> ours_at_base = modelled(base);
    std::erase_if(rows, std::not_fn(is_wanted));
    ASSERT_EQ(rows.size(), count);
    for (const CsvRow& row : rows) {
      for (const auto& [column, ours] : modelled(row)) {
        const double theirs = std::stod(row.at(column)) / std::stod(base.at(column));
        EXPECT_NEAR(ours / ours_at_base.at(column) / theirs, 1, tolerance)
            << column << " of " << row.at("kib") << " KiB at " << row.at("node_nm");
      }
    }
  }
};

TEST_F(SramReference, RatiosFrom64KiBTo16MiBAreWithin15PercentOfCacti) {
  expect_ratios(
      [](const CsvRow& row) { return row.at("node_nm") == "22" && std::stoi(row.at("kib")) >= 64; },
      0.15, 9);
}

TEST_F(SramReference, RatiosBetweenProcessesAreWithin25PercentOfCacti) {
  expect_ratios([](const CsvRow& row) { return row.at("kib") == "256"; }, 0.25, 4);
}

}  // namespace
}  // namespace spikeloom::test
