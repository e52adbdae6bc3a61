#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "arch/planning/plan.hpp"
#include "mappers/mapping_file.hpp"
#include "tests/support/files.hpp"
#include "tests/support/process.hpp"
#include "tests/support/random_network.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

TEST(MappingFile, AnyMappingIsReadBackTheSame) {
  const Chip chip = load_chip("seneca", {"chip.mesh={width: 3, height: 2}"});
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    RandomStream random(seed, "file");
    const RandomNetwork network(seed);
    const Workload workload = network.workload();
    const Plan plan(chip, workload, {.mapping = network.random_mapping(6, random)});
    const Mapping read =
        read_mapping(plan.problem(), write_mapping(plan.problem(), plan.mapping()), "m.yaml");
    ASSERT_EQ(read.size(), plan.mapping().size());
    for (const SliceId id : read.ids()) {
      const auto contents = [](const Placement& slice) {
        return std::tuple(slice.population, slice.tile, slice.neurons.is_box(),
                          slice.neurons.runs());
      };
      EXPECT_TRUE(contents(read[id]) == contents(plan.mapping()[id]));
    }
  }
}

TEST(MappingFile, EachMistakeIsNamedWithItsPlace) {
  const Scratch folder;
  const std::map<std::string, std::string> messages{
      {"{layer: kil, core: [0, 0]}", "m.yaml:5:6: the network has no layer 'kil'"},
      {"{layer: kill}", "needs 'layer' and 'core'"},
      {"{layer: kill, core: [8, 0]}", "no core of the 8 x 8 mesh"},
      {"{layer: kill, core: [1, 1]}", "is dead"},
      {"{layer: kill, core: [0, 0], rows: [0, 4]}", "from 0 to 3"},
      {"{layer: kill, core: [0, 0], row: [0, 3]}", "'rows'"},
      {"{layer: kill, core: [0, 0], rows: [3, 0]}", "ends before it starts"},
      {"{layer: kill, core: [0, 0], neurons: 0-16}", "from 0 to 15"},
      {"{layer: kill, core: [0, 0], neurons: 0-15 3}", "twice"},
      {"{layer: kill, core: [0, 0], columns: [0, 2]}",
       "m.yaml: the mapping places neuron 3 of 'kill' nowhere"}};
  for (const auto& [slice, message] : messages) {
    const std::string file = folder.write("m.yaml",
                                          "format_version: 1\nslices:\n  - {layer: board, core: "
                                          "[0, 0]}\n  - {layer: life, core: [1, 0]}\n  - " +
                                              slice);
    EXPECT_THAT(input_error([&] {
                  run("life", {"workload.size=4", "chip.regions=[{x: 1, y: 1, dead: true}]"},
                      {.mapping_file = file});
                }),
                HasSubstr(message));
  }
  EXPECT_THAT(input_error([&] {
                run("life", {}, {.mapping_file = folder.write("new.yaml", "format_version: 2")});
              }),
              HasSubstr("later Spikeloom"));
}

TEST(MapCommand, WritesAFileThatRunsAsTheMapperDoes) {
  const Scratch folder;
  const std::string file = folder.path("lenet.yaml");
  const std::string few = "--set=workload.samples=3";
  ASSERT_EQ(run_spikeloom({"map", "mixed", "lenet", few, "-o", file}).status, 0);
  EXPECT_EQ(run_spikeloom({"map", "mixed", "lenet", few, "-o", file}).status, 2);
  EXPECT_EQ(run_spikeloom({"map", "mixed", "lenet", few}).out, read_file(file));
  const auto figures = [&few](const std::string& option) {
    const auto summary =
        nlohmann::json::parse(run_spikeloom({"run", "mixed", "lenet", few, "--json", option}).out);
    return std::vector<double>{summary["energy_j"], summary["duration_s"]};
  };
  EXPECT_EQ(figures("--mapping=" + file), figures("--mapper=optimise"));
  EXPECT_EQ(
      run_spikeloom({"run", "mixed", "lenet", "--mapping", file, "--mapper", "random"}).status, 2);
}

}  // namespace
}  // namespace spikeloom::test
