#include "importers/arrays/npz.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

const std::string images_file = "/usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz";

/// An ordinary forward pass over binary maps, written without the simulator's kernels.
class PlainLenet {
 public:
  std::vector<int> outputs(std::vector<int> values) const {
    values = pool(convolve(values, "conv1", 28, 2), 28);
    values = pool(convolve(values, "conv2", 14, 0), 10);
    return dense(dense(dense(values, "dense1"), "dense2"), "output");
  }

 private:
  std::vector<int> convolve(const std::vector<int>& in, const std::string& name, int side,
                            int padding) const {
    const Array& weights = arrays_.at(name + "_weights");
    const Array& thresholds = arrays_.at(name + "_thresholds");
    const int taps = static_cast<int>(weights.size() / thresholds.size());
    const int out_side = side + 2 * padding - 4;
    std::vector<int> out(thresholds.size() * out_side * out_side);
    for (int i = 0; i < std::ssize(out); ++i) {
      const int filter = i / (out_side * out_side);
      double sum = 0;
      for (int tap = 0; tap < taps; ++tap) {
        const int y = i / out_side % out_side + tap / 5 % 5 - padding;
        const int x = i % out_side + tap % 5 - padding;
        if (y >= 0 && y < side && x >= 0 && x < side && in[(tap / 25 * side + y) * side + x] == 1) {
          sum += weights[filter * taps + tap];
        }
      }
      out[i] = sum > thresholds[filter] ? 1 : 0;
    }
    return out;
  }

  static std::vector<int> pool(const std::vector<int>& in, int side) {
    std::vector<int> out(in.size() / 4);
    for (int i = 0; i < std::ssize(in); ++i) {
      out[i / side / 2 * (side / 2) + i % side / 2] |= in[i];
    }
    return out;
  }

  std::vector<int> dense(const std::vector<int>& in, const std::string& name) const {
    const Array& weights = arrays_.at(name + "_weights");
    const Array& thresholds = arrays_.at(name + "_thresholds");
    std::vector<int> out(thresholds.size());
    for (std::int64_t to = 0; to < std::ssize(out); ++to) {
      double sum = 0;
      for (std::int64_t from = 0; from < std::ssize(in); ++from) {
        sum += in[from] * weights[to * std::ssize(in) + from];
      }
      out[to] = sum > thresholds[to] ? 1 : 0;
    }
    return out;
  }

  std::map<std::string, Array> arrays_ =
      read_npz(read_file(SPIKELOOM_SOURCE_DIR "/configs/workloads/lenet.npz"), "lenet.npz");
};

TEST(Lenet, ReachesItsAccuracyOnAllOfFashionMnist) {
  const Results results = run("lenet", {}, {.timing = Timing::none});
  EXPECT_EQ(results.samples, 10000U);
  // What PyTorch's forward pass gives, as printed by training/lenet.py. The aim was 0.75.
  EXPECT_DOUBLE_EQ(results.answer.result.at("accuracy").as<double>(), 0.8707);
}

TEST(Lenet, OnTheChipEqualsAPlainForwardPass) {
  constexpr int images = 8;
  const std::string pixels = read_file(images_file).substr(16);
  const PlainLenet plain;
  std::vector<std::int64_t> expected(100);
  for (int image = 0; image < images; ++image) {
    std::vector<int> bright(784);
    for (int pixel = 0; pixel < 784; ++pixel) {
      bright[pixel] = static_cast<unsigned char>(pixels[image * 784 + pixel]) >= 32 ? 1 : 0;
    }
    std::ranges::transform(expected, plain.outputs(bright), expected.begin(), std::plus{});
  }
  const Results results = run("lenet", {"workload.samples=8"});
  std::vector<std::int64_t> counted;
  for (const Value& count : results.answer.result.at("output_spikes").as<Value::List>()) {
    counted.push_back(count.as<std::int64_t>());
  }
  EXPECT_EQ(counted, expected);
}

TEST(Lenet, WrongFilesAreNamed) {
  const Scratch scratch;
  const auto error = [](const std::string& setting) {
    return input_error([&] { load_workload("lenet", {setting}); });
  };
  EXPECT_THAT(error("workload.weights=" + images_file), HasSubstr("not a whole .npz"));
  EXPECT_THAT(error("workload.weights=null"), HasSubstr("'workload.weights' is missing"));
  EXPECT_THAT(error("workload.samples=10001"), HasSubstr("10000 or fewer"));
  EXPECT_THAT(error("workload.labels=" + scratch.write("few.csv", "1\n2\n")),
              HasSubstr("2 labels"));
  const std::string wrong_sides = npy("|u1", "(1, 14, 56)", std::string(784, '\0'));
  EXPECT_THAT(error("workload.input=" + scratch.write("wide.npy", wrong_sides)),
              HasSubstr("samples is 28 x 28"));
}

}  // namespace
}  // namespace spikeloom::test
