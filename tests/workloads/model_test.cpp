// The `model` workload on Doryta files that the tests write themselves.

#include "base/random.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

constexpr float tick = 0.125F;

void put_neuron(BigEndian& file, float threshold, float tau = tick) {
  file.f32s({0, 0, 0, 0, threshold, tau, tau / tick});
}

/// A 2 x 2 input feeds two 2 x 2 maps through 1 x 1 kernels of 1 and 0. Output 0 listens to the
/// first map's top row and output 1 to its bottom row; each needs two spikes.
std::string two_maps_model(bool with_second_map = true) {
  BigEndian file;
  file.put(0x23432BC4, 4).put(2, 2).i32s({14}).put(4, 2).put(with_second_map ? 3 : 2, 2);
  file.f32s({tick}).i32s({4, 4, 4, 2});
  file.put(2, 1).i32s({0, 3, 4, 7, 2, 2, 2, 2, 0, 0, 1, 1, 1, 1}).f32s({1});
  if (with_second_map) {
    file.put(2, 1).i32s({0, 3, 8, 11, 2, 2, 2, 2, 0, 0, 1, 1, 1, 1}).f32s({0});
  }
  file.put(1, 1).i32s({4, 11, 12, 13});
  for (int neuron = 0; neuron < 14; ++neuron) {
    put_neuron(file, neuron < 12 ? 0.5 : 1.5);
    const bool has_row = neuron >= 4 && neuron < 12;
    file.put(has_row ? 1 : 0, 2);
    if (has_row) {
      file.i32s({12, 13}).f32s({neuron / 2 == 2 ? 1.F : 0.F, neuron / 2 == 3 ? 1.F : 0.F});
    }
  }
  return file.bytes;
}

std::string spike_file(const std::map<int, std::vector<float>>& times) {
  BigEndian records;
  int total = 0;
  for (const auto& [neuron, list] : times) {
    records.i32s({neuron, static_cast<int>(list.size())}).f32s(list);
    total += static_cast<int>(list.size());
  }
  const int count = static_cast<int>(times.size());
  return BigEndian().put(0x23432BC5, 4).put(2, 2).i32s({count, total}).bytes + records.bytes;
}

class Model : public ::testing::Test {
 protected:
  Model() {
    scratch.write("net.bin", two_maps_model());
    scratch.write("input", "255,255,0,0\n0,0,128,200\n0,0,127,255\n");
  }

  Workload load(const Settings& settings = {}) const {
    return load_workload(scratch.write("w.yaml", "type: model\nfile: net.bin\ninput: input\n"),
                         settings);
  }
  Results run(const Settings& settings = {}) const {
    return simulate(load_chip("seneca"), load(settings));
  }
  std::string error(const Settings& settings = {}) const {
    return input_error([&] { load(settings); });
  }
  std::string labels(const std::string& name, const std::string& content) const {
    return "workload.labels=" + scratch.write(name, content);
  }

  Scratch scratch;
};

TEST_F(Model, MapsThatAreFedAlikeBecomeOneLayer) {
  const Network network = load().network;
  EXPECT_EQ(network[PopulationId(0)].shape, (Shape{1, 2, 2}));
  EXPECT_EQ(network[PopulationId(1)].shape, (Shape{2, 2, 2}));
  EXPECT_EQ(network.inputs_of(PopulationId(1)).size(), 1U);
  EXPECT_EQ(network[PopulationId(2)].shape, (Shape{2}));
}

TEST_F(Model, CountsZeroWeightsAndVotes) {
  const Results results = run({labels("labels.csv", "label\n0\n1\n1\n")});
  // Five bright pixels: each is delivered, reaches two maps, and from the first reaches two
  // outputs.
  EXPECT_EQ(results.activity(), (Activity{5 + 5 + 2, 5 + 10 + 10, 5 + 10 + 6}));
  // The third image leaves both outputs silent, which reads as class 0.
  EXPECT_THAT(results.answer.per_sample.front().values, ElementsAre(0, 1, 0));
  EXPECT_DOUBLE_EQ(results.answer.result.at("accuracy").as<double>(), 2.0 / 3);
}

TEST_F(Model, EveryInputFormatGivesTheSameSpikes) {
  const std::uint64_t digest = run().spike_digest;
  const std::string pixels = BigEndian().i32s({-65536, 0x80C8, 0x7FFF}).bytes;
  const std::string idx = BigEndian().put(0x0803, 4).i32s({3, 2, 2}).bytes + pixels;
  for (const std::string& input :
       std::vector<std::string>{idx, gzip(idx), npy("|u1", "(3, 1, 2, 2)", pixels),
                                npy("|u1", "(3, 4)", pixels), "1;1;0;0\n0;0;0,5;0,9\n0;0;0,49;1\n",
                                spike_file({{0, {0}}, {1, {0.1}}, {2, {1}}, {3, {1, 2}}})}) {
    scratch.write("input", input);
    EXPECT_EQ(run().spike_digest, digest);
  }
}

TEST_F(Model, LabelsMayBeBytesOrAColumnOfTheInput) {
  const auto accuracy = [](const Results& results) {
    return results.answer.result.at("accuracy").as<double>();
  };
  EXPECT_EQ(accuracy(run({labels("labels.bin", std::string("\0\1\0", 3))})), 1);
  scratch.write("input", "Label,a,b,c,d\n0,255,255,0,0\n1,255,255,0,0\n");
  EXPECT_EQ(accuracy(run()), 0.5);
}

TEST_F(Model, EachSettingHasItsEffect) {
  EXPECT_EQ(run({"workload.samples=1"}).activity().spikes, 2U + 2 + 1);
  EXPECT_EQ(run({"workload.input_threshold=127"}).activity().spikes, 6U + 6 + 3);
  EXPECT_EQ(run({"workload.output=layer2"}).answer.headline, "5 output spikes");
  EXPECT_THAT(
      run({"workload.output=layer1", "workload.classes=4"}).answer.per_sample.front().values,
      ElementsAre(0, 2, 3));
  // Three samples of 8 steps, less the one that belongs to a fourth, for 14 neurons.
  EXPECT_EQ(run({"workload.update=every-step"}).activity().neuron_updates, 23U * 14);
  EXPECT_EQ(run({"workload.update=every-step", "workload.sample_time=2"}).activity().neuron_updates,
            47U * 14);
}

TEST_F(Model, IrregularRecordsBecomeListsOfSynapses) {
  // Without its convolution the second map is a plain group, and the dense rows start in two
  // layers.
  scratch.write("net.bin", two_maps_model(false));
  EXPECT_EQ(run().activity().spikes, 5U + 5 + 2);

  // Version 1, with one group: neuron 0 feeds neurons 1 and 2, and neuron 2 has memory.
  BigEndian file;
  file.put(0x23432BC4, 4)
      .put(1, 2)
      .i32s({3})
      .put(1, 1)
      .put(1, 1)
      .f32s({tick})
      .i32s({3, 0, 0, 1, 2});
  put_neuron(file, 0.5);
  file.i32s({2}).f32s({1, 1});
  put_neuron(file, 0.5);
  file.i32s({0});
  put_neuron(file, 1.5, 4 * tick);
  scratch.write("net.bin", file.i32s({0}).bytes);
  scratch.write("input", spike_file({{0, {0, 0.125, 0.125}}}));
  // Neuron 2 reaches 1 and then 0.75 + 1.
  EXPECT_THAT(run_logged(load_chip("seneca"), load()).spikes,
              ElementsAre(LoggedSpike{0, 0, 0}, LoggedSpike{1, 0, 0}, LoggedSpike{1, 0, 1},
                          LoggedSpike{2, 0, 1}, LoggedSpike{2, 0, 2}));
}

TEST_F(Model, MistakesAreNamed) {
  EXPECT_THAT(error({"workload.output=layer9"}), HasSubstr("layer1, layer2, layer3"));
  EXPECT_THAT(error({"workload.classes=3"}), HasSubstr("do not split evenly"));
  EXPECT_THAT(error({"workload.sample_time=0.1"}), HasSubstr("between 0.25"));
  EXPECT_THAT(error({labels("labels.csv", "0\n0.5\n1\n")}), HasSubstr("label number 2 is 0.5"));
  EXPECT_THAT(error({"workload.file=" + scratch.path("input")}), HasSubstr("The formats are"));
  scratch.write("input", spike_file({{14, {0}}}));
  EXPECT_THAT(error(), HasSubstr("the model's last is 13"));
}

TEST_F(Model, DamagedFilesRunOrAreRefused) {
  const std::string whole = two_maps_model();
  for (std::size_t size = 0; size < whole.size(); size += 7) {
    scratch.write("net.bin", whole.substr(0, size));
    EXPECT_THAT(error(), HasSubstr("net.bin"));
  }
  RandomStream random(1, "damage");
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string damaged = whole;
    damaged[random.below(200)] = static_cast<char>(random.bits());
    scratch.write("net.bin", damaged);
    refused +=
        input_error([&] { run({"workload.samples=1"}); }).starts_with("no InputError") ? 0 : 1;
  }
  EXPECT_GT(refused, 100);
}

}  // namespace
}  // namespace spikeloom::test
