#include <nlohmann/json.hpp>

#include "tests/support/files.hpp"
#include "tests/support/process.hpp"

namespace spikeloom::test {
namespace {

using Json = nlohmann::json;
using Words = std::vector<std::string>;

Json summary_of(Words arguments) {
  arguments.emplace_back("--json");
  const Finished run = run_spikeloom(arguments);
  EXPECT_EQ(run.status, 0) << run.err;
  Json summary = Json::parse(run.out);
  EXPECT_GT(summary["host"]["peak_memory_bytes"], 0);
  summary.erase("host");
  return summary;
}

double column_sum(const std::string& file, const std::string& column) {
  double sum = 0;
  for (const CsvRow& row : read_csv(file)) {
    sum += std::stod(row.at(column));
  }
  return sum;
}

TEST(Run, TheSummaryHasThePromisedKeys) {
  const Json summary = summary_of({"run", "--set", "workload.samples=5", "seneca", "lenet", "-v"});
  EXPECT_EQ(summary["format_version"], 1);
  EXPECT_EQ(summary["samples"], 5);
  for (const char* key : {"/energy_j", "/duration_s", "/area_m2", "/latency_s", "/cores_used",
                          "/counts/spikes", "/counts/synaptic_ops", "/counts/neuron_updates",
                          "/counts/packets", "/counts/flit_hops", "/result/accuracy"}) {
    EXPECT_GT(summary.at(Json::json_pointer(key)).get<double>(), 0) << key;
  }
  EXPECT_EQ(summary["counts"].at("dropped_packets"), 0);
  EXPECT_EQ(summary["provenance"]["input_sha256"].size(), 5U);
  double energy = 0;
  for (const Json& joules : summary["energy_by_component_j"]) {
    energy += joules.get<double>();
  }
  EXPECT_NEAR(energy / summary["energy_j"].get<double>(), 1, 1e-12);
}

TEST(Run, WithoutHardwareItsFiguresAreNull) {
  const Json summary = summary_of({"run", "seneca", "life", "--timing", "none"});
  for (const char* key : {"energy_j", "duration_s", "area_m2", "latency_s"}) {
    EXPECT_TRUE(summary.at(key).is_null()) << key;
  }
  EXPECT_EQ(summary["spike_digest"], summary_of({"run", "seneca", "life"})["spike_digest"]);
}

TEST(Run, TheProvenanceRunsAgainWithTheSameResults) {
  const Scratch scratch;
  Json first =
      summary_of({"run", "seneca", "life", "--seed", "7", "--mapper", "random", "--set",
                  "chip.regions=[{x: [1, 2], core: {npes: 2}}]", "--set", "workload.size=[9, 20]"});
  Json second = summary_of({"run", scratch.write("c.json", first["provenance"]["chip"].dump()),
                            scratch.write("w.json", first["provenance"]["workload"].dump()),
                            "--seed", "7", "--mapper", "random"});
  first.erase("provenance");
  second.erase("provenance");
  EXPECT_EQ(first, second);
}

TEST(Run, OutWritesTablesThatAgreeWithTheSummary) {
  const Scratch scratch;
  Words command{"run", "seneca", "life", "--out", scratch.path("new/out")};
  const Json summary = summary_of(command);
  EXPECT_EQ(Json::parse(read_file(scratch.path("new/out/summary.json")))["counts"],
            summary["counts"]);
  for (const std::string table : {"layers", "cores"}) {
    EXPECT_EQ(column_sum(scratch.path("new/out/" + table + ".csv"), "synaptic_ops"),
              summary["counts"]["synaptic_ops"]);
  }
  EXPECT_NEAR(column_sum(scratch.path("new/out/energy.csv"), "energy_j"), summary["energy_j"],
              1e-15);
  EXPECT_EQ(read_csv(scratch.path("new/out/samples.csv")).back().at("population"),
            summary["result"]["population"].dump());

  EXPECT_EQ(run_spikeloom(command).status, 2);
  command.emplace_back("--force");
  EXPECT_THAT(run_spikeloom(command).out,
              AllOf(HasSubstr("live cells"), HasSubstr("per generation"), HasSubstr("30.08 mm²"),
                    HasSubstr("Busiest")));
}

TEST(CommandLine, OneOfAThingIsInTheSingular) {
  const Scratch scratch;
  // The neuron a fires once, and reaches b on another core by one synapse and one route.
  const std::string network = scratch.write("n.yaml", R"(
type: network
steps: 2
populations:
  - {name: a, size: 1, model: if, parameters: {bias: 0.6}}
  - {name: b, size: 1, model: if}
projections: [{from: a, to: b, kind: dense, weights: 0.1, delay: 0}]
)");
  EXPECT_THAT(run_spikeloom({"run", "seneca", network}).out,
              HasSubstr(" 1 spike, 1 synaptic operation, "));
  EXPECT_THAT(run_spikeloom({"check", "seneca", network, "--mapper", "layer-per-core"}).out,
              HasSubstr("has 1 entry."));
}

TEST(Describe, ANeuronModelCanBeSavedAndRunAsAProgram) {
  const Scratch scratch;
  const std::string file = scratch.write("mine.npe", run_spikeloom({"describe", "threshold"}).out);
  EXPECT_EQ(summary_of({"run", "seneca", "life", "--set",
                        "workload.programs=[{file: " + file + "}]"})["spike_digest"],
            summary_of({"run", "seneca", "life"})["spike_digest"]);
}

TEST(Noc, ReplaysATraceIntoPacketsCsv) {
  const Scratch scratch;
  const std::string trace =
      scratch.write("t.csv", "created,source,destination,flits\n9,0,63,4\n0,5,5,1\n");
  const Json summary =
      summary_of({"noc", "seneca", "--trace", trace, "--out", scratch.path("out")});
  EXPECT_EQ(read_file(scratch.path("out/packets.csv")),
            "created,source,destination,flits,tail_arrival\n9,0,63,4,59\n0,5,5,1,5\n");
  EXPECT_EQ(summary["mean_latency_cycles"], (50 + 5) / 2.0);
  EXPECT_EQ(summary["cycles"], 60);
}

TEST(Noc, ACornerOfALargeMeshIsASmallMesh) {
  Words command{"noc",      "seneca", "--pattern",      "multicast", "--fanout",  "3",
                "--load",   "0.05",   "--packet-flits", "2",         "--warm-up", "100",
                "--cycles", "2000"};
  const Json small = summary_of(command);
  EXPECT_NEAR(small["accepted_load"], 0.05, 0.004);
  EXPECT_NEAR(small["packets"], 0.05 / 2 * 64 * 2000, 250);
  command.insert(command.end(), {"--corner", "8", "--set", "chip.mesh={width: 20, height: 9}"});
  EXPECT_EQ(summary_of(command)["mean_latency_cycles"], small["mean_latency_cycles"]);
}

TEST(CommandLine, WrongInputEndsWithStatusTwoAndARemedy) {
  const std::vector<std::pair<Words, std::string>> cases{
      {{"rnu"}, "Did you mean 'run'?"},
      {{"run", "seneca"}, "spikeloom run --help"},
      {{"run", "senaca", "life"}, "Did you mean 'seneca'?"},
      {{"run", "seneca", "life", "--timing", "fats"}, "Did you mean 'fast'?"},
      {{"run", "seneca", "life", "--mapper", "optimize"}, "Did you mean 'optimise'?"},
      {{"run", "seneca", "life", "--seed", "-1"}, "whole number"},
      {{"run", "seneca", "life", "--set", "workload.size=4096"}, "short"},
      {{"check", "seneca", "--set", "workload.size=9"}, "no workload"},
      {{"check", "seneca", "life", "--set",
        "chip={noc: {routing_entries: 1}, core: {max_neurons: 400}}"},
       "routing entries"},
      {{"noc", "seneca", "--pattern", "uniform"}, "--pattern and --load"},
      {{"noc", "seneca", "--pattern", "uniform", "--load", "2"}, "from 1e-06 to 1"},
      {{"describe", "lifee"}, "Did you mean 'life'?"}};
  for (const auto& [arguments, remedy] : cases) {
    const Finished run = run_spikeloom(arguments);
    EXPECT_EQ(run.status, 2) << run.err;
    EXPECT_EQ(run.out, "");
    EXPECT_THAT(run.err, HasSubstr(remedy));
  }
}

TEST(CommandLine, CheckListAndDescribeShowWhatThereIs) {
  EXPECT_THAT(
      run_spikeloom({"check", "seneca", "lenet", "--set", "chip.core.npes=3"}).out,
      AllOf(HasSubstr("npes: 3"), HasSubstr("input_threshold: 32"), HasSubstr("16 x 10 x 10")));
  EXPECT_THAT(run_spikeloom({"list"}).out,
              AllOf(HasSubstr("seneca"), HasSubstr("lenet"), HasSubstr("lif-event")));
  EXPECT_THAT(run_spikeloom({"describe", "seneca"}).out,
              AllOf(HasSubstr("chip.noc.multicast = true"),
                    HasSubstr("11.6 pJ at 22 nm and 0.8 V (Tang et al. 2023)")));
  EXPECT_THAT(run_spikeloom({"run", "--help"}).out,
              AllOf(HasSubstr("--timing"), HasSubstr("Example")));
}

}  // namespace
}  // namespace spikeloom::test
