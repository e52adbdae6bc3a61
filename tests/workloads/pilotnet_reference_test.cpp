#include <fmt/core.h>

#include "base/text.hpp"
#include "importers/arrays/array.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

class PilotnetReference : public ReferenceTest {
 protected:
  static std::string file(const std::string& name) { return reference("seneca/pilotnet/" + name); }

  static Settings intels(Settings more) {
    more.insert(more.begin(), {"workload.weights=" + file("weights.npz"),
                               "workload.frames=" + file("frames_int8.npy")});
    return more;
  }

  static std::vector<double> column(const std::string& table, const std::string& name,
                                    double unit) {
    std::vector<double> values;
    for (const CsvRow& row : read_csv(file(table))) {
      values.push_back(std::stod(row.at(name)) * unit);
    }
    return values;
  }

  static void expect_events(const Results& results, const std::string& rule) {
    std::map<std::string, std::pair<std::uint64_t, std::uint64_t>> expected;
    for (const CsvRow& row : read_csv(file("expected_events.csv"))) {
      expected[row.at("layer")].first += std::stoull(row.at(rule + "_spikes_in"));
      expected[row.at("layer")].second += std::stoull(row.at(rule + "_synops"));
    }
    for (std::size_t layer = 1; layer < results.layers.size(); ++layer) {
      const LayerResult& own = results.layers[PopulationId(layer)];
      EXPECT_EQ(std::pair(results.layers[PopulationId(layer - 1)].activity.spikes,
                          own.activity.synaptic_ops),
                expected.at(own.name))
          << own.name;
    }
  }
};

TEST_F(PilotnetReference, QuantisedIsExact) {
  const Results results = run("pilotnet", intels({}));
  EXPECT_EQ(numbers(results, "steering_rad"),
            column("expected_steering.csv", "quantised_int", 0x1p-12));
  expect_events(results, "quantised");
}

TEST_F(PilotnetReference, SigmaDeltaIsExactFromTheLavaFile) {
  const Results results =
      run("pilotnet",
          intels({"workload.neuron=sigma-delta", "workload.weights=" + file("network.net")}));
  EXPECT_EQ(numbers(results, "steering_rad"),
            column("expected_steering.csv", "sigma_delta_int", 0x1p-18));
  expect_events(results, "sigma_delta");
}

TEST_F(PilotnetReference, PipelinedIsExact) {
  const Results results = run("pilotnet", intels({"workload={neuron: sigma-delta, delay: 1}"}));
  EXPECT_EQ(numbers(results, "output_by_step_rad"),
            column("expected_pipelined.csv", "output_int", 0x1p-18));
}

TEST_F(PilotnetReference, GivesLavasGoldenVector) {
  std::vector<double> output =
      numbers(run("pilotnet", {"workload.weights=" + file("lava_golden/network.net"),
                               "workload.frames=" + file("lava_golden/input.npy"),
                               "workload={neuron: sigma-delta, delay: 1}"}),
              "output_by_step_rad");
  for (double& value : output) {
    value *= 0x1p18;
  }
  EXPECT_EQ(output,
            read_array(read_file(file("lava_golden/output.npy")), "output").to_vector<double>());
}

TEST_F(PilotnetReference, JpegFramesSteerNearlyAsTheArrayDoes) {
  const std::vector<double> expected = column("expected_steering.csv", "float_rad", 1);
  const Results results =
      run("pilotnet", intels({"workload={first_frame: 125, samples: 10, threshold: 1}",
                              "workload.frames=" + file("jpeg")}));
  EXPECT_THAT(numbers(results, "steering_rad"),
              ::testing::Pointwise(::testing::DoubleNear(0.03),
                                   std::vector(&expected[125], &expected[135])));
}

class SensimRuns : public PilotnetReference {
 protected:
  static Results repeat(const CsvRow& run) {
    const auto store = [&](const char* key) { return run.at(key) == "1" ? "shared" : "local"; };
    const int header = std::stoi(run.at("hdr"));
    const int per_flit = std::stoi(run.at("spf"));
    const int flits = std::stoi(run.at("maxf"));
    return run_on(
        "seneca-sensim", "pilotnet",
        intels(
            {"workload={first_frame: 128, samples: 3, delay: 1, bias_step: 1, steps: 12}",
             fmt::format(
                 "chip.core={{npes: {}, spike_registers: {}, states_in: {}, weights_in: {}}}",
                 run.at("npes"), run.at("group"), store("states_shared"), store("weights_shared")),
             fmt::format("chip.noc.packet={{header_flits: {}, spikes_per_flit: {}, max_flits: {}, "
                         "max_spikes: {}}}",
                         header, per_flit, flits, (flits - header - 1) * per_flit + 1)}));
  }

  static std::map<std::string, CsvRow> lock_runs() {
    std::map<std::string, CsvRow> runs;
    for (const CsvRow& run : read_csv(reference("seneca/sensim-reference/runs.csv"))) {
      if (run.at("run").starts_with("lock_") && run.at("input_fixed") == "1") {
        runs[run.at("run")] = run;
      }
    }
    return runs;
  }
};

TEST_F(SensimRuns, PacketsSpikesFlitsAndOperationsAreEqualInEveryLayer) {
  const std::vector<CsvRow> layers = read_csv(reference("seneca/sensim-reference/layers.csv"));
  ASSERT_EQ(lock_runs().size(), 14U);
  for (const auto& [name, settings] : lock_runs()) {
    const Results results = repeat(settings);
    std::size_t source = 0;
    for (const CsvRow& row : layers) {
      if (row.at("run") == name) {
        const TrafficSize sent = hardware(results).sent_by_layer[PopulationId(source)];
        const auto count = [&row](const char* key) { return std::stoull(row.at(key)); };
        EXPECT_THAT((std::vector{sent.packets, results.layers[PopulationId(source)].activity.spikes,
                                 sent.flits,
                                 results.layers[PopulationId(source + 1)].activity.synaptic_ops}),
                    ElementsAre(count("packets_in"), count("spikes_in"), count("flits_in"),
                                count("synops")))
            << name << " " << row.at("layer");
        ++source;
      }
    }
    EXPECT_EQ(source, 9U);
  }
}

// The two differ in what an evaluation costs, which cancels between runs. See docs/sensim.md.
TEST_F(SensimRuns, GroupingAndSharedWeightsChangeMemoryEnergyByTheSameAmount) {
  const std::map<std::string, CsvRow> runs = lock_runs();
  const auto excess = [&](const std::string& name) {
    std::map<std::string, double> energy = dynamic_energy(repeat(runs.at(name)));
    return (energy["local_memory"] + energy["shared_memory"]) * 1e12 -
           std::stod(runs.at(name).at("e_memory"));
  };
  const double of_evaluation = excess("lock_default");
  for (const char* name :
       {"lock_group1", "lock_group2", "lock_group4", "lock_aer", "lock_csc4", "lock_shared_w"}) {
    EXPECT_NEAR(excess(name), of_evaluation, 0.01) << name;
  }
}

}  // namespace
}  // namespace spikeloom::test
