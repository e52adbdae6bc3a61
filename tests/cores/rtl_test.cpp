#include <fmt/core.h>

#include "arch/planning/plan.hpp"
#include "base/registry.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

const Settings small_life{"workload={size: 24, generations: 6}"};
const Settings two_images{"workload.samples=2"};

Settings operator+(Settings first, const Settings& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

Settings all_in_rtl(int lanes) {
  return {"chip.regions=[]", "chip.core.kind=rtl", fmt::format("chip.core.lanes={}", lanes)};
}

std::uint64_t busy_cycles(const Results& results) {
  return count_of(results, "rtl", "busy cycle");
}

TEST(Rtl, GivesTheModelsSpikesOnOneTileOrAllAndUnderBackPressure) {
  // Without the check, the spikes rest on the RTL alone.
  const Settings all = all_in_rtl(4) + Settings{"chip.core.check=false"};
  const std::vector<Settings> chips{{"chip.regions.0.core.check=false"},
                                    {"chip.regions.0.core.back_pressure=0.5"},
                                    all,
                                    all + Settings{"chip.core.back_pressure=0.7"}};
  for (const auto& [workload, size] : {std::pair{"life", small_life}, {"lenet", two_images}}) {
    const Results alone = run(workload, size, {.timing = Timing::none});
    for (const Timing timing : {Timing::fast, Timing::cycle}) {
      for (const Settings& chip : chips) {
        const Results results = run_on("rtl-demo", workload, size + chip, {.timing = timing});
        EXPECT_EQ(results.spike_digest, alone.spike_digest) << workload << " " << chip.back();
        EXPECT_GT(busy_cycles(results), 0U);
      }
    }
  }
}

TEST(Rtl, RunsQuantisedNeuronsWithGradedSpikes) {
  const Settings frames{"workload.samples=2"};
  const Results results =
      run_on("rtl-demo", "pilotnet", frames + Settings{"chip.regions.0.x=[0, 7]"});
  EXPECT_EQ(results.spike_digest, run("pilotnet", frames, {.timing = Timing::none}).spike_digest);
  EXPECT_GT(busy_cycles(results), 100'000U);
}

/// Both get the mapping that suits the RTL's limits.
void expect_model_to_predict_rtl(const std::string& name, const Settings& size, const Settings& rtl,
                                 int lanes) {
  const Workload workload = load_workload(name, size);
  const Chip real = load_chip("rtl-demo", rtl + Settings{"chip.mapping.mapper=optimise"});
  const Options options{.mapping = Plan(real, workload).mapping()};
  const Results measured = simulate(real, workload, options);
  const Results predicted = simulate(
      load_chip("rtl-model", {fmt::format("chip.core={{npes: {}, data_memory: 1 MiB}}", lanes)}),
      workload, options);
  for (const TileId id : real.cores.ids()) {
    if (const CoreResult& core = hardware(measured).cores[id]; core.kind == "rtl") {
      EXPECT_NEAR(hardware(predicted).cores[id].busy_s, core.busy_s, 0.05 * core.busy_s)
          << name << " on " << lanes << " lanes, core " << id.value();
    }
  }
  EXPECT_GT(busy_cycles(measured), 10'000U);
}

TEST(Rtl, TheModelPredictsEachCoresBusyCyclesWithinFivePercent) {
  for (const int lanes : {1, 4, 8}) {
    expect_model_to_predict_rtl("life", small_life, all_in_rtl(lanes), lanes);
    expect_model_to_predict_rtl("lenet", two_images, all_in_rtl(lanes), lanes);
    const std::string region =
        fmt::format("chip.regions=[{{y: [0, 6], core: {{kind: rtl, lanes: {}}}}}]", lanes);
    expect_model_to_predict_rtl("pilotnet", {"workload.samples=1"}, {region}, lanes);
  }
}

/// 64 neurons with a threshold of 2. Each gets an input of 1 in step 0, and of 2 in step `later`.
Workload up_to_the_threshold(Step later) {
  Network network;
  const PopulationId stimulus =
      network.add({.name = "stimulus", .shape = {64}, .graded = true, .peak = 2});
  const PopulationId cells = network.add({.name = "cells",
                                          .shape = {64},
                                          .model = Registry<NeuronModel>::make("threshold"),
                                          .parameters = {{"threshold", 2.0}}});
  network.connect({stimulus, cells, make_one_to_one({64}, {1}), 0});
  Sample sample{later + 1, {{stimulus, 0}, {stimulus, later}}};
  for (std::uint32_t neuron = 0; neuron < 64; ++neuron) {
    sample.stimuli[0].spikes.push_back({{neuron}, 1});
    sample.stimuli[1].spikes.push_back({{neuron}, 2});
  }
  return scripted(network, {sample});
}

Results run_to_the_threshold(const Settings& settings, Step later = 5) {
  return simulate(load_chip("rtl-demo", settings), up_to_the_threshold(later));
}

TEST(Rtl, TheCheckLocatesAPlantedBug) {
  EXPECT_EQ(run_to_the_threshold({}).activity().spikes, 0U);
  EXPECT_THAT(
      input_error([] { run_to_the_threshold({"chip.regions.0.core={kind: planted}"}); }),
      AllOf(HasSubstr("in step 5, on core (0, 0), the RTL sent 1 from neuron 37 of 'cells'"),
            HasSubstr("but the model 0")));
  const Results unchecked =
      run_to_the_threshold({"chip.regions.0.core={kind: planted, check: false}"});
  EXPECT_EQ(unchecked.activity().spikes, 1U);
  EXPECT_THAT(unchecked.inexact_settings, ElementsAre("chip.core.check"));
}

TEST(Rtl, ItsClockStandsStillWhileItIsIdle) {
  const auto ticks = [](const Results& results) {
    return busy_cycles(results) + count_of(results, "rtl", "other clock cycle");
  };
  const Results quick = run_to_the_threshold({});
  const Results slow = run_to_the_threshold({"chip.noc.link_cycles=1000"}, 1'000'000);
  EXPECT_GT(hardware(slow).duration_s, 2 * hardware(quick).duration_s);
  EXPECT_EQ(ticks(slow), ticks(quick));
  // In each of two steps: 64 spikes of 4 cycles, and then 3 cycles, 2 words and 8 vectors of 2.
  EXPECT_EQ(busy_cycles(quick), 2U * (64 * 4 + 3 + 2 + 8 * 2));
}

TEST(Rtl, EachSettingHasItsEffect) {
  const auto with = [](const std::string& setting) {
    return hardware(run_to_the_threshold({"chip.regions.0.core." + setting}));
  };
  const HardwareResults usual = with("lanes=8");
  EXPECT_GT(with("lanes=1").duration_s, usual.duration_s);
  EXPECT_GT(with("back_pressure=0.9").duration_s, usual.duration_s);
  EXPECT_GT(with("energy_per_cycle=1 nJ").energy_j(), usual.energy_j());
  EXPECT_GT(with("leakage=1 mW").energy_j(), usual.energy_j());
  EXPECT_GT(with("area=1 mm2").area_m2, usual.area_m2);
  EXPECT_THAT(input_error([&] { with("timeout_cycles=5"); }),
              HasSubstr("moved no flit for the 5 cycles"));
}

TEST(Rtl, SaysWhatItCannotRunAndWhenItIsLeftEmpty) {
  EXPECT_THAT(input_error([] { run_on("rtl-demo", "balanced", all_in_rtl(8)); }),
              HasSubstr("has only threshold and quantised neurons"));
  EXPECT_THAT(input_error([] { run_to_the_threshold({"chip.evaluation.on=packet"}); }),
              HasSubstr("evaluates once a step"));
  EXPECT_THAT(
      input_error([] { run_to_the_threshold({"chip.faults=[{kind: state-flips, rate: 0.1}]"}); }),
      HasSubstr("takes no injected faults"));
  Workload huge = up_to_the_threshold(5);
  huge.network.set_model(PopulationId(1), Registry<NeuronModel>::make("threshold"),
                         {{"threshold", 1e10}});
  EXPECT_THAT(input_error([&] { simulate(load_chip("rtl-demo", all_in_rtl(8)), huge); }),
              HasSubstr("steps of 2^0 up to 1e+10"));
  EXPECT_EQ(busy_cycles(simulate(load_chip("rtl-demo"), huge)), 0U) << "the layer goes to a model";
  EXPECT_THAT(run_to_the_threshold({"chip.mapping.pins=[{kind: seneca}]"}).warnings,
              ElementsAre(HasSubstr("No core of kind 'rtl'")));
}

}  // namespace
}  // namespace spikeloom::test
