#include <fmt/core.h>

#include "report/json.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

class ChipFile : public ::testing::Test {
 protected:
  Chip load(const std::string& yaml, const Settings& settings = {}) const {
    return load_chip(scratch.write("chip.yaml", yaml), settings);
  }
  std::string error(const std::string& yaml, const Settings& settings = {}) const {
    return input_error([&] { load(yaml, settings); });
  }

  Scratch scratch;
};

TEST_F(ChipFile, SetBeatsTheFileAndTheFileBeatsItsParent) {
  scratch.write("lib/base.yaml", "extends: seneca\nmesh: {width: 3, height: 5}\nclock: 1 GHz\n");
  const Chip chip = load("extends: lib/base.yaml\nmesh.width: 4\ncore: {npes: 2}\n",
                         {"chip.core.npes=32", "workload.size=9"});
  EXPECT_EQ(chip.topology.width(), 4);
  EXPECT_EQ(chip.topology.height(), 5);
  EXPECT_EQ(chip.clock_hz, 1e9);
  EXPECT_EQ(chip.settings.at("core.npes").as<std::int64_t>(), 32);
  EXPECT_EQ(chip.settings.at("core.data_memory").as<std::string>(), "256 KiB");
}

TEST_F(ChipFile, ACoreThatExtendsAChipReplacesTheInheritedOne) {
  const auto core_of = [](const Chip& chip) { return to_json(chip.settings.at("core")); };
  const std::string nio = core_of(load_chip("nio"));
  EXPECT_EQ(core_of(load("extends: seneca\ncore: {extends: nio}")), nio);
  EXPECT_EQ(core_of(load("extends: cmos-digital", {"chip.core.extends=nio"})), nio);
}

TEST_F(ChipFile, AChangeOfKindKeepsWhatWasSetBeforeIt) {
  const Chip chip = load("extends: seneca", {"chip.core.rows=9", "chip.core.extends=nio"});
  EXPECT_EQ(chip.settings.at("core.rows").as<std::int64_t>(), 9);
}

TEST_F(ChipFile, SetReachesIntoAListByNumber) {
  const std::string yaml = "extends: seneca\nregions: [{x: 0}, {x: 1, clock: 1 GHz}]";
  for (const char* setting : {"chip.regions.1.dead=true", "chip.regions[1].dead=true"}) {
    const Chip chip = load(yaml, {setting});
    EXPECT_FALSE(chip.cores[TileId(0)].is_dead);
    EXPECT_TRUE(chip.cores[TileId(1)].is_dead);
    EXPECT_EQ(chip.cores[TileId(1)].clock_hz, 1e9);
  }
  EXPECT_THAT(error(yaml, {"chip.regions.2.dead=true"}), HasSubstr("has 2 items, and no item '2'"));
}

TEST_F(ChipFile, ASettingThatAnotherSwitchesOffGetsAWarning) {
  EXPECT_THAT(
      load("extends: nio\ncore.device.variation: 10%").warnings,
      ElementsAre("Without chip.numerics=device, there is no effect from core.device.variation."));
  EXPECT_THAT(load("extends: mixed", {"chip.regions.0.core.device.levels=4"}).warnings,
              ElementsAre(HasSubstr("levels")));
  EXPECT_THAT(load("extends: seneca\nnoc.packet.spikes_per_flit: 4").warnings,
              ElementsAre(HasSubstr("compressed")));
  EXPECT_THAT(load("extends: nio\ncore.device.variation: 10%\nnumerics: device").warnings,
              ElementsAre());
  EXPECT_THAT(load("extends: seneca-sensim\nnoc.packet.format: address-event").warnings,
              ElementsAre());
}

TEST_F(ChipFile, SlipsInsideBracesAreExplained) {
  EXPECT_THAT(error("extends: seneca\nmesh: {width:2}"), HasSubstr("space after the colon"));
  EXPECT_THAT(error("extends: seneca\ncore: {energy: {fifo_bit: 1 pJ (Tang, 2023)}}"),
              HasSubstr("in quotes"));
}

TEST_F(ChipFile, NullRestoresTheDefault) {
  EXPECT_EQ(load("extends: seneca\nclock: 1 GHz", {"chip.clock=null"}).clock_hz, 2e8);
}

TEST_F(ChipFile, AnUnknownKeyNamesItsLineAndTheNearestKey) {
  EXPECT_THAT(error("extends: seneca\ncore:\n  npe: 4\n"),
              AllOf(HasSubstr("chip.yaml:3:3: unknown key 'chip.core.npe'"),
                    HasSubstr("Did you mean 'npes'?")));
  EXPECT_THAT(error("extends: seneca", {"chip.msh.width=2"}),
              AllOf(HasSubstr("--set chip.msh.width=2"), HasSubstr("Did you mean 'mesh'?")));
}

TEST_F(ChipFile, BadValuesNameTheirLineAndARemedy) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"clock: 200 pJ", "like 200 MHz"},
      {"clock: 200", "like 200 MHz"},
      {"clock: -1 MHz", "from 1 kHz to 1 THz"},
      {"clock: [1, 2]", "a single value"},
      {"mesh: {width: 0}", "from 1 to 1024"},
      {"mesh: 8", "width, height"},
      {"sync: barier", "Did you mean 'barrier'?"},
      {"noc: {multicast: maybe}", "true or false"},
      {"noc: {packet: {header_flits: 2, max_flits: 2}}", "no room for spikes"},
      {"core: {kind: senca}", "Did you mean 'seneca'?"},
      {"core: {energy: {fifo_bit: 2 ns (mine)}}", "like 2.8 pJ"},
      {"host: {x: 8}", "the last is 7"},
      {"regions: [{x: [5, 2]}]", "[first, last]"},
      {"regions: [{y: [0, 8]}]", "from 0 to 7"},
      {"format_version: 2", "later Spikeloom"},
      {"extends: seneca", "given twice"},
      {"type: life", "looks like a workload"},
      {"clock: [", "not valid YAML"}};
  for (const auto& [line, remedy] : cases) {
    EXPECT_THAT(error("extends: seneca\n" + line),
                AllOf(HasSubstr("chip.yaml:2:"), HasSubstr(remedy)));
  }
}

TEST_F(ChipFile, WholeFileMistakesAreNamed) {
  EXPECT_THAT(error(""), HasSubstr("not the description of a chip"));
  EXPECT_THAT(error("clock: 1 GHz"), HasSubstr("'chip.core' is missing"));
  EXPECT_THAT(error("extends: senca"), HasSubstr("Did you mean 'seneca'?"));
  EXPECT_THAT(error("extends: seneca\n---\nclock: 1 GHz"), HasSubstr("second YAML document"));
  EXPECT_THAT(error("extends: seneca", {"core.npes=4"}), HasSubstr("start with 'chip.'"));
  EXPECT_THAT(error("extends: seneca", {"chip.clock"}), HasSubstr("KEY=VALUE"));
  scratch.write("other.yaml", "extends: chip.yaml");
  EXPECT_THAT(error("extends: other.yaml"), HasSubstr("goes in a circle"));
}

TEST_F(ChipFile, EverySpellingOfYamlGivesTheSameCore) {
  for (const char* keys :
       {"core.npes: 16\ncore: {data_memory: 1 MiB}", "core: {data_memory: 1 MiB}\n'core.npes': 16",
        "core: {npes: 0x10, data_memory: 1 MiB}", "core: {npes: 0o20, data_memory: 1 MiB}",
        "core: {npes: 16, <<: {npes: 2, data_memory: 1 MiB}}",
        "core: {<<: [{npes: 16}, {npes: 2, data_memory: 1 MiB}]}",
        "<<: {core: {npes: 2, data_memory: 1 MiB}}\ncore.npes: 16"}) {
    const Chip chip = load(fmt::format("extends: seneca\n{}", keys));
    EXPECT_EQ(chip.settings.at("core.npes").as<std::int64_t>(), 16) << keys;
    EXPECT_EQ(chip.settings.at("core.data_memory").as<std::string>(), "1 MiB") << keys;
  }
}

TEST_F(ChipFile, YamlThatWouldLoseAValueIsRefused) {
  for (const char* quote : {"\"", "'"}) {
    for (const char* end : {"", "\n"}) {
      EXPECT_THAT(
          error(fmt::format("extends: seneca\ndescription: {}mine\nclock: 1 GHz{}", quote, end)),
          HasSubstr("chip.yaml:2:14: this is not valid YAML: the quote"));
    }
  }
  EXPECT_THAT(error("core: {npes: 2}\ncore: {kind: seneca}"), HasSubstr("'core' is given twice"));
  EXPECT_THAT(error("core.npes: 2\ncore: {npes: 4}"), HasSubstr("'npes' is given twice"));
  EXPECT_THAT(error("extends: seneca\n<<: 5"), HasSubstr("merges only maps"));
  EXPECT_THAT(error("extends: [seneca, loihi]"), HasSubstr("'extends' takes one name"));
}

TEST_F(ChipFile, RunawayAliasesAreRefused) {
  std::string yaml = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
  for (int level = 1; level < 12; ++level) {
    yaml +=
        fmt::format("a{0}: &a{0} [*a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}]\n", level, level - 1);
  }
  EXPECT_THAT(error(yaml), HasSubstr("aliases"));
  EXPECT_THAT(error("a: &a [*a]"), HasSubstr("aliases"));
}

TEST_F(ChipFile, ARegionChangesOnlyItsOwnCores) {
  const Chip chip = load(
      "extends: seneca\nmesh: {width: 2, height: 2}\ncore: {data_memory: 1 KiB}\n"
      "technology: {scaling: false}\n"
      "regions:\n- {x: 1, clock: 1 GHz}\n- {x: [0, 1], y: 1, core: {npes: 16}}\n");
  EXPECT_EQ(chip.cores[TileId(0)].clock_hz, 2e8);
  EXPECT_EQ(chip.cores[TileId(1)].clock_hz, 1e9);
  EXPECT_EQ(chip.cores[TileId(3)].kind->memory_bits(), 8192);
  // 4 x (0.07 + 0.00125) mm2, and 0.01 mm2 for each of 8 + 8 + 16 + 16 NPEs.
  EXPECT_NEAR(chip.area_m2(), 0.765e-6, 1e-15);
}

TEST_F(ChipFile, ACostKeepsItsSourceAndLosesItWhenChanged) {
  const auto controller_cost = [](const Settings& settings) {
    const Results results = run("life", settings);
    const std::vector<EnergyItem>& items = hardware(results).energy;
    const auto component = [](const EnergyItem& item) { return item.charge.component; };
    return std::ranges::find(items, "controller", component)->charge.cost;
  };
  const std::string key = "chip.core.energy.controller_instruction=";
  EXPECT_EQ(controller_cost({}).source, "Tang et al. 2023");
  EXPECT_TRUE(controller_cost({key + "5 pJ"}).assumed());
  EXPECT_EQ(controller_cost({key + "5 pJ (our synthesis (v2))"}),
            (Cost{5e-12, "our synthesis (v2)"}));
}

}  // namespace
}  // namespace spikeloom::test
