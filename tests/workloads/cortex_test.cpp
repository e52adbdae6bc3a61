#include <fmt/core.h>
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"
#include "workloads/cortex/images.hpp"

namespace spikeloom::test {

namespace {

const std::string few_images =
    "workload={per_class: 4, held_out: 20, epochs: 4, retraining_epochs: 3}";

double share(const Results& results, const char* key) {
  return results.answer.result.at(key).as<double>();
}

TEST(Lgn, MarksPixelsThatDifferFromTheirNeighbours) {
  // The first pixel gives 800, the middle one -100, and the last 80, which is not above 80.
  const std::vector<double> pixels{100, 0, 0, 0, 10};
  EXPECT_THAT(cortex::lgn_transform(pixels, {1, 1, 5}),
              ElementsAre(Spike{{0, 0, 0}}, Spike{{1, 0, 1}}));
}

TEST(Cortex, LearnsTheSameOnEveryChipAndTimingLevel) {
  for (const char* rule : {"workload.rule=graded", "workload={rule: exact, hierarchies: 2}",
                           "workload.rule=competitive"}) {
    const Results alone = run("cortex", {few_images, rule}, {.timing = Timing::none});
    for (const auto& [chip, timing] : {std::pair{"gpu-9800gt", Timing::fast},
                                       {"gpu-9800gt", Timing::cycle},
                                       {"seneca", Timing::fast},
                                       {"loihi", Timing::fast}}) {
      const Results results =
          run_on(chip, "cortex", {few_images, rule, "chip.dataflow.samples_in_flight=4"},
                 {.timing = timing});
      EXPECT_EQ(results.spike_digest, alone.spike_digest) << chip;
      EXPECT_EQ(results.activity(), alone.activity()) << chip;
    }
  }
}

TEST(Cortex, HypercolumnsAreDealtOverTheMultiprocessorsAndLearningIsCharged) {
  const Results results = run_on("gpu-9800gt", "cortex", {few_images}, {.mapper = "round-robin"});
  // Core 0 has hypercolumns 0, 14, 28 and 42, and core 13 has 13, 27 and 41.
  EXPECT_EQ(hardware(results).cores[TileId(0)].neurons, 15 + 15 + 20 + 15);
  EXPECT_EQ(hardware(results).cores[TileId(13)].neurons, 15 + 20 + 20);
  EXPECT_EQ(count_of(results, "shared_memory", "bit moved"), 32 * results.activity().synaptic_ops);
  EXPECT_GT(count_of(results, "learning", "shared_memory: bit moved"), 0U);
  const Results untrained = run_on("gpu-9800gt", "cortex", {few_images, "workload.epochs=0"});
  EXPECT_FALSE(dynamic_energy(untrained).contains("learning"));
  EXPECT_THAT(input_error([] { run("cortex", {few_images}, {.mapper = "random"}); }),
              HasSubstr("compete"));
}

TEST(Cortex, BrokenShadersActAsDisabledMinicolumns) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const Results broken =
        run_on("gpu-9800gt", "cortex-b",
               {few_images, "chip.faults=[{kind: stuck-at-0, count: 28, at: trained}]"},
               {.mapper = "round-robin", .seed = seed});
    std::string lanes;
    for (const Fault& fault : hardware(broken).faults) {
      lanes += fmt::format("{} ", 8 * fault.core.value() + fault.lane);
    }
    const Results disabled = run("cortex-b", {few_images, "workload.disable.lanes=" + lanes},
                                 {.timing = Timing::none, .seed = seed});
    EXPECT_LT(share(broken, "initial_rate"), share(broken, "trained_rate"));
    EXPECT_EQ(broken.answer.headline, disabled.answer.headline);
    EXPECT_EQ(broken.spike_digest, disabled.spike_digest);
  }
}

TEST(Cortex, ASavedStateRecognisesWhatItDid) {
  const Scratch folder;
  const Results trained = run_on("gpu-9800gt", "cortex", {few_images, "workload.save=true"});
  const std::string load =
      "workload.load=" + folder.write("state.npy", trained.answer.files.at("cortex.npy")());
  const Results loaded = run("cortex", {few_images, "workload.epochs=null", load},
                             {.timing = Timing::none, .seed = 9});
  EXPECT_GT(share(trained, "trained_rate"), 0.3);
  EXPECT_EQ(share(loaded, "trained_rate"), share(trained, "trained_rate"));
  EXPECT_EQ(share(loaded, "accuracy"), share(trained, "accuracy"));
  EXPECT_EQ(loaded.samples, 40U + 40 + 20);
  EXPECT_THAT(input_error([&] { run("cortex-b", {few_images, load}); }),
              HasSubstr("not a saved state of this network"));
}

TEST(Cortex, EachSettingChangesTheSpikes) {
  const Settings base{few_images,
                      "workload={rule: exact, hierarchies: 2, epochs: 8, disable: {lanes: 0-30}}"};
  const auto digest = [&](const std::string& setting) {
    return run("cortex", {base[0], base[1], "workload." + setting}, {.timing = Timing::none})
        .spike_digest;
  };
  for (const char* setting :
       {"per_class=3", "held_out=0", "epochs=2", "fan_in=full", "fields.size=6", "fields.stride=2",
        "fields.corner=0", "fields.columns=7", "hierarchies=3", "association=4", "forget_after=5",
        "disable.groups=9", "disable.each=3", "levels.1.minicolumns=9"}) {
    EXPECT_NE(digest(setting), digest("rule=exact")) << setting;
  }
}

TEST(Cortex, EachWeightThatIsLearntIsLoadedScaledRaisedAndStored) {
  // One pattern of 3 x 3 inputs. Once a minicolumn has fired for it, that one learns it every time.
  const Settings one{"workload={patterns: 1, epochs: 1, levels.0.minicolumns: 1000}",
                     "chip.core.data_memory=1 MiB"};
  const Results results = run("hypercolumn", one);
  for (const char* instruction : {"npes: MLD", "npes: MUL", "npes: ADD", "npes: MST"}) {
    EXPECT_EQ(count_of(results, "learning", instruction), 9U) << instruction;
  }
}

TEST(Cortex, TheCompetitiveRuleGivesTheSameSpikesWhateverTheLabels) {
  const Scratch folder;
  const auto run_with = [&](const std::string& rule, std::uint64_t seed) {
    RandomStream random(seed, "labels");
    std::string labels;
    for (const std::uint64_t place : random.choose(10'000, 10'000)) {
      labels += static_cast<char>(place % 10);
    }
    const std::string file = folder.write("labels.npy", npy("|u1", "(10000,)", labels));
    return run("cortex",
               {few_images, "workload={hierarchies: 2, disable: {lanes: 0-30}}",
                "workload.rule=" + rule, "workload.labels=" + file},
               {.timing = Timing::none});
  };
  const Results results = run_with("competitive", 1);
  EXPECT_EQ(results.spike_digest, run_with("competitive", 2).spike_digest);
  EXPECT_EQ(results.samples, 40U * (4 + 1 + 1 + 3 + 1) + 20);
  EXPECT_NE(run_with("graded", 1).spike_digest, run_with("graded", 2).spike_digest);
}

TEST(Cortex, TheCompetitiveRuleGeneralises) {
  const Results results = run("cortex", {"workload={rule: competitive, epochs: 5, held_out: 500}"},
                              {.timing = Timing::none});
  EXPECT_GT(share(results, "accuracy"), 0.3) << "three times chance";
}

using CortexReference = ReferenceTest;

TEST_F(CortexReference, TheGradedAndTheCompetitiveRuleLearnMnist) {
  Settings mnist{"workload.images=" + reference("mnist/t10k-images-idx3-ubyte.gz"),
                 "workload.labels=" + reference("mnist/t10k-labels-idx1-ubyte.gz")};
  const Results results = run("cortex", mnist, {.timing = Timing::none});
  EXPECT_GE(share(results, "trained_rate"), 0.995);
  EXPECT_GE(share(results, "accuracy"), 0.83);
  mnist.emplace_back("workload.rule=competitive");
  EXPECT_GE(share(run("cortex", mnist, {.timing = Timing::none}), "accuracy"), 0.54);
}

}  // namespace

}  // namespace spikeloom::test
