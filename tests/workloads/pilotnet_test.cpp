#include <stb_image_write.h>
#include <filesystem>

#include "tests/support/archives.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

const Options alone{.timing = Timing::none};

TEST(ShippedPilotnet, SteersFarBetterThanAConstantOnUnseenRoads) {
  for (const char* neuron : {"workload.neuron=quantised", "workload.neuron=sigma-delta"}) {
    const Value result = run("pilotnet", {neuron}, alone).answer.result;
    EXPECT_LT(result.at("rms_error_rad").as<double>(),
              result.at("constant_rms_error_rad").as<double>() / 3);
  }
}

TEST(ShippedPilotnet, GivesTheTrainingScriptsAnglesAtEveryTimingLevel) {
  const Results reference = run("pilotnet", {"workload.samples=3"}, alone);
  // From the integer forward pass in training/pilotnet.py.
  EXPECT_THAT(numbers(reference, "steering_rad"), ElementsAre(0.21484375, 0.30859375, 0.345703125));
  for (const char* chip : {"seneca", "seneca-sensim"}) {
    const Results fast = run_on(chip, "pilotnet", {"workload.samples=3"});
    const Results cycle =
        run_on(chip, "pilotnet", {"workload.samples=3"}, {.timing = Timing::cycle});
    EXPECT_EQ(fast.spike_digest, reference.spike_digest);
    EXPECT_EQ(cycle.spike_digest, reference.spike_digest);
    EXPECT_EQ(dynamic_energy(fast), dynamic_energy(cycle));
  }
}

/// One pixel feeds one hidden neuron through weights of 1, 0.5 and 0, and that the output
/// through 2.
class TinyPilotnet : public ::testing::Test {
 protected:
  std::map<std::string, std::string> arrays{{"input_shape", npy_of("(3,)", {3, 1, 1})},
                                            {"fc1_w", npy_of("(1, 3)", {64, 32, 0})},
                                            {"fc1_b", npy_of("(1,)", {6})},
                                            {"fc2_w", npy_of("(1, 1)", {128})}};
  Scratch folder;
  std::string frames =
      folder.write("frames.npy", npy_of("(3, 3, 1, 1)", {12, 12, 0, 16, 12, 0, -60, 0, 0}));

  Results drive(Settings more = {}) {
    more.insert(more.begin(), {"workload.weights=" + write_npz(folder, "w.npz", arrays),
                               "workload.frames=" + frames});
    return run("pilotnet", more);
  }
  /// In 64ths.
  std::vector<double> angles(const Settings& more = {}) {
    std::vector<double> values = numbers(drive(more), "steering_rad");
    for (double& value : values) {
      value *= 64;
    }
    return values;
  }
};

TEST_F(TinyPilotnet, BothNeuronsFollowTheirRules) {
  // 12 + 6 + 6 = 24. Then 16 rounds to 18, for 30; sigma-delta ignores a change of 4.
  EXPECT_THAT(angles(), ElementsAre(48, 60, 0));
  EXPECT_THAT(angles({"workload.neuron=sigma-delta"}), ElementsAre(48, 48, 0));
  EXPECT_THAT(angles({"workload.threshold=1"}), ElementsAre(48, 56, 0));
  EXPECT_THAT(angles({"workload={first_frame: 1, samples: 1}"}), ElementsAre(60));
}

TEST_F(TinyPilotnet, ADelayPipelinesTheLayersBehindTheBiases) {
  const Results results = drive({"workload={delay: 1, steps: 6}"});
  EXPECT_THAT(numbers(results, "output_by_step_rad"),
              ElementsAre(0, 12.0 / 64, 48.0 / 64, 60.0 / 64, 0, 0));
  EXPECT_THAT(numbers(results, "steering_rad"), ElementsAre(48.0 / 64, 60.0 / 64, 0));
  EXPECT_GT(3 * hardware(results).mean_latency_s(), hardware(results).duration_s)
      << "frames overlap";
  EXPECT_EQ(numbers(drive({"workload={delay: 1, bias_step: 1}"}), "output_by_step_rad")[1], 0);
  EXPECT_THAT(input_error([&] { drive({"workload={delay: 1, steps: 4}"}); }),
              HasSubstr("takes 5 steps"));
}

TEST_F(TinyPilotnet, FramesComeAtTheirRateAndQueueIfItIsTooHigh) {
  const HardwareResults eager = hardware(drive());
  const HardwareResults paced = hardware(drive({"workload.frame_rate=25 Hz"}));
  EXPECT_EQ(paced.latencies_s, eager.latencies_s);
  EXPECT_DOUBLE_EQ(paced.duration_s, 3 * 0.04);
  const HardwareResults rushed = hardware(drive({"workload.frame_rate=1 GHz"}));
  EXPECT_NEAR(rushed.latencies_s.back(), eager.duration_s - 2e-9, 1e-15);
}

TEST_F(TinyPilotnet, ReadsImagesInNumericalOrderAndPixelsAsBytes) {
  // Red of 152, 200 and 255 is 12, 36 and 64 in 64ths, and green of 128 is 0.
  std::filesystem::create_directory(folder.path("drive"));
  for (const auto& [name, red] : {std::pair{"f10.PNG", 255}, {"f9.png", 200}, {"f1.png", 152}}) {
    const std::vector<std::uint8_t> pixel{static_cast<std::uint8_t>(red), 128, 0};
    std::vector<std::uint8_t> image = pixel;
    image.insert(image.end(), pixel.begin(), pixel.end());
    stbi_write_png(folder.path(std::string("drive/") + name).c_str(), 2, 1, 3, image.data(), 0);
  }
  frames = folder.path("drive");
  EXPECT_THAT(angles(), ElementsAre(36, 84, 144));
  folder.write("drive/f2.jpg", "\xFF\xD8 cut short");
  EXPECT_THAT(input_error([&] { drive(); }), HasSubstr("f2.jpg: this is not a whole JPEG"));
  frames = folder.write("bytes.npy", npy("|u1", "(1, 1, 1, 3)", "\xC8\x80\x01"));
  EXPECT_THAT(angles(), ElementsAre(84));
}

TEST_F(TinyPilotnet, ReadsTheSameNetworkFromALavaFile) {
  {
    const Hdf5Writer net(folder.path("n.net"));
    for (const std::string layer : {"layer/0", "layer/1", "layer/2"}) {
      net.texts(layer + "/type", {layer == "layer/0" ? "input" : "dense"});
      net.texts(layer + "/neuron/type", {"SDNN"});
      net.numbers(layer + "/neuron/vThMant", {6});
    }
    net.numbers("layer/0/shape", {3, 1, 1});
    net.numbers("layer/1/weight", {64, 32, 0}, {1, 3});
    net.numbers("layer/1/bias", {6});
    net.numbers("layer/2/weight", {128}, {1, 1});
  }
  EXPECT_THAT(angles({"workload.weights=" + folder.path("n.net")}), ElementsAre(48, 60, 0));
  const std::string cut = folder.write("cut.net", read_file(folder.path("n.net")).substr(0, 900));
  EXPECT_THAT(input_error([&] { drive({"workload.weights=" + cut}); }), HasSubstr("damaged"));
}

TEST_F(TinyPilotnet, GradesAgainstTrueAnglesAndRefusesWhatDoesNotFit) {
  const std::string truth =
      "workload.steering=" + folder.write("t.csv", "angle\n0.75\n0.9375\n0.3\n");
  EXPECT_DOUBLE_EQ(drive({truth}).answer.result.at("rms_error_rad").as<double>(),
                   std::sqrt(0.09 / 3));
  EXPECT_THAT(input_error([&] { drive({"workload.samples=4"}); }),
              HasSubstr("frame 3 is asked for"));
  frames = folder.write("real.npy", npy_of("(3, 1, 1)", {0.5, 0, 0}));
  EXPECT_THAT(input_error([&] { drive(); }), HasSubstr("has the value 0.5"));
  arrays["fc2_w"] = npy_of("(1, 2)", {1, 1});
  EXPECT_THAT(input_error([&] { drive(); }), HasSubstr("'fc2' are 1 x 2, but it has 1 inputs"));
}

}  // namespace
}  // namespace spikeloom::test
