// Doryta's own models and results. Its tick k is our step k - 1.

#include <fmt/core.h>

#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

using TickAndNeuron = std::pair<std::int64_t, std::int64_t>;

class Doryta : public ReferenceTest {
 protected:
  Workload load(const std::string& model, const std::string& input, Settings settings) const {
    settings.push_back("workload.file=" + reference("doryta/models/" + model + ".doryta.bin"));
    settings.push_back("workload.input=" + reference("doryta/inputs/" + input));
    return load_workload(scratch_.write("model.yaml", "type: model"), settings);
  }

  static std::vector<CsvRow> expected(const std::string& model, const std::string& file) {
    return read_csv(reference("doryta/expected/" + model + "/" + file));
  }

  /// Compares all the spikes up to a tick, on the chip.
  static void expect_spikes(const Workload& workload, const std::vector<CsvRow>& rows,
                            Step last_tick) {
    std::vector<std::int64_t> first_neuron{0};
    for (const Population& population : workload.network.populations()) {
      first_neuron.push_back(first_neuron.back() + population.shape.size());
    }
    std::vector<TickAndNeuron> ours;
    for (const LoggedSpike& spike : run_logged(load_chip("seneca"), workload).spikes) {
      if (spike.step < last_tick) {
        ours.emplace_back(spike.step + 1, first_neuron[spike.population] + spike.neuron);
      }
    }
    std::vector<TickAndNeuron> theirs;
    theirs.reserve(rows.size());
    for (const CsvRow& row : rows) {
      theirs.emplace_back(std::stoll(row.at("tick")), std::stoll(row.at("neuron")));
    }
    EXPECT_EQ(ours, theirs);
  }

  /// Checks the first 20 images spike by spike, and all 10,000 by class and by each layer's counts.
  Results check_lenet(const std::string& model, const std::string& input, const std::string& labels,
                      std::uint64_t tolerance = 0) const {
    const std::string spikes = input + ".spikes.bin.gz";
    expect_spikes(load(model, spikes, {"workload.samples=20"}),
                  expected(model, "spikes-first20.csv.gz"), never);

    const std::string label_file = reference("doryta/labels/" + labels + ".labels.bin");
    Results results =
        simulate(load_chip("seneca"), load(model, spikes, {"workload.labels=" + label_file}),
                 {.timing = Timing::none});
    std::vector<double> classes;
    for (const CsvRow& row : expected(model, "images.csv.gz")) {
      classes.push_back(std::stod(row.at("predicted")));
    }
    EXPECT_EQ(results.answer.per_sample.front().values, classes);
    int layers = 0;
    for (const CsvRow& row : expected(model, "layers.csv")) {
      if (row.at("images") == "10000") {
        const Activity& ours =
            results.layers[PopulationId(std::stoi(row.at("layer")) - 1)].activity;
        const auto near = [&](std::uint64_t count, const char* column) {
          EXPECT_LE(std::abs(static_cast<std::int64_t>(count) - std::stoll(row.at(column))),
                    tolerance)
              << column << " of layer " << row.at("layer");
        };
        near(ours.spikes, "fire");
        near(ours.synaptic_ops, "integrate");
        near(ours.neuron_updates, "leak");
        ++layers;
      }
    }
    EXPECT_GE(layers, 8);
    return results;
  }

  static double accuracy(const Results& results) {
    return results.answer.result.at("accuracy").as<double>();
  }

 private:
  Scratch scratch_;
};

TEST_F(Doryta, SmallLenetOnMnist) {
  const Results results = check_lenet("lenet-small-mnist", "mnist", "mnist");
  EXPECT_DOUBLE_EQ(accuracy(results), 0.9636);
  EXPECT_NEAR(static_cast<double>(results.activity().synaptic_ops) / 1e4, 73734.31, 0.005);
  EXPECT_NEAR(static_cast<double>(results.activity().spikes) / 1e4, 733.94, 0.005);
  EXPECT_EQ(results.layers[PopulationId(3)].shape, (Shape{16, 10, 10}));
}

TEST_F(Doryta, SmallLenetOnFashion) {
  // In image 6859 one sum is within a single-precision step of its threshold, and Doryta fires that
  // neuron or not by the order of its additions. Exact sums fire it, as the paper's run did.
  const Results results = check_lenet("lenet-small-fashion", "fashion", "fashion", 200);
  Activity published;
  for (const CsvRow& row : read_csv(reference("doryta/published/lenet-small-fashion-groups.csv"))) {
    published += {std::stoull(row.at("fire")), std::stoull(row.at("integrate")),
                  std::stoull(row.at("leak"))};
  }
  EXPECT_EQ(results.activity(), published);
  EXPECT_DOUBLE_EQ(accuracy(results), 0.6712);
}

TEST_F(Doryta, LargeLenetOnMnist) {
  EXPECT_DOUBLE_EQ(accuracy(check_lenet("lenet-large-mnist", "mnist", "mnist")), 0.9814);
}

TEST_F(Doryta, LargeLenetOnFashion) {
  EXPECT_DOUBLE_EQ(accuracy(check_lenet("lenet-large-fashion", "fashion", "fashion")), 0.7006);
}

TEST_F(Doryta, TemporalLenet) {
  EXPECT_DOUBLE_EQ(accuracy(check_lenet("lenet-small-mnist-temporal", "mnist-temporal", "mnist")),
                   0.8241);
}

TEST_F(Doryta, LifeNetworks) {
  for (const auto& [model, last_tick] :
       {std::pair{"gol-20x20", 200}, {"gol-20x20-nonnegative", 501}}) {
    for (const std::string start : {"glider", "die-hard", "random"}) {
      SCOPED_TRACE(fmt::format("{} from {}", model, start));
      expect_spikes(load(model, "gol-" + start + ".spikes.bin", {"workload.samples=101"}),
                    expected(model, start + "-spikes.csv"), last_tick);
    }
  }
}

TEST_F(Doryta, VersionOneModel) {
  expect_spikes(load("tiny-3-2-5", "tiny.spikes.bin", {}),
                expected("tiny-3-2-5", "tiny-spikes.csv"), never);
}

TEST_F(Doryta, MnistsOwnFilesGiveTheSameSpikesAsItsSpikeFile) {
  const Settings first{"workload.samples=100"};
  const Workload from_spikes = load("lenet-small-mnist", "mnist.spikes.bin.gz", first);
  const Workload from_images =
      load("lenet-small-mnist", "../../mnist/t10k-images-idx3-ubyte.gz", first);
  EXPECT_EQ(simulate(load_chip("seneca"), from_images).spike_digest,
            simulate(load_chip("seneca"), from_spikes).spike_digest);
}

}  // namespace
}  // namespace spikeloom::test
