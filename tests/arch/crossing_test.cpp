// Crosses workloads, kinds of core and the settings that change spikes or cost. Nothing may be
// accepted and then ignored in silence.

#include "base/random.hpp"
#include "base/text.hpp"
#include "report/ideal_change.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

Chip steady_seneca(const Settings& settings) {
  return with_steady_mapping(load_chip("seneca", settings));
}

struct CrossedWorkload {
  std::string name;
  std::string size;
  /// The share of combinations that are tried, which is below 1 where a run is slow.
  double share = 1;

  friend std::ostream& operator<<(std::ostream& out, const CrossedWorkload& crossed) {
    return out << crossed.name;
  }
};

const std::vector<CrossedWorkload> crossed_workloads{
    {"life", "workload={size: 32, generations: 4}"},
    {"lenet", "workload.samples=2", 0.5},
    {"pilotnet", "workload.samples=2", 0.1},
    {"balanced", "workload.steps=40", 0.5},
    {"hypercolumn", "workload={epochs: 6, retraining_epochs: 1}"},
    {"cortex", "workload={per_class: 1, held_out: 2, epochs: 1, retraining_epochs: 1}", 0.3},
    {"diehl-cook", "workload={training_images: 2, naming_images: 1, held_out: 1}", 0.5},
    {"growth-transform", "workload={neurons: 128, iterations: 12}"},
    {"terabrain", "workload={neurons: 4096, connections: 32, packet: 100, cycles: 3}"}};

/// Each takes the place of the cores of `seneca`, so that the same changes suit all.
std::vector<Settings> crossed_kinds() {
  return {{},
          {"chip.core.controller=firmware"},
          {"chip.core={extends: gpu-9800gt}"},
          {"chip.core={extends: loihi, max_neurons: 4096}"},
          {"chip.core={extends: mn3ir}"},
          {"chip.core={kind: rtl}", "chip.dataflow.window=4"}};
}

struct CrossedSetting {
  enum class Changes : std::uint8_t { spikes, spikes_or_cost };

  std::string assignment;
  Changes changes;
  std::string name;  ///< By which a warning or a refusal must call it.
  Settings given;
};

std::vector<CrossedSetting> crossed_settings() {
  using enum CrossedSetting::Changes;
  return {{"chip.faults=[{kind: stuck-at-0}]", spikes, "fault"},
          {"chip.faults=[{kind: stuck-at-1, lanes: 1}]", spikes, "fault"},
          {"chip.faults=[{kind: shared-memory}]", spikes, "fault"},
          {"chip.faults=[{kind: dead-core, at: step 1}]", spikes, "fault"},
          {"chip.faults=[{kind: state-flips, rate: 0.02}]", spikes, "fault"},
          {"chip.faults=[{kind: weight-flips, rate: 0.2}]", spikes, "fault"},
          {"chip.numerics=device", spikes, "chip.numerics"},
          {"chip.evaluation.on=timer-all", spikes_or_cost, "evaluation.on"},
          {"chip.sync=barrier", spikes_or_cost, "sync"},
          {"chip.dataflow.samples_in_flight=2", spikes_or_cost, "samples_in_flight"},
          {"chip.noc.packet.format=compressed", spikes_or_cost, "packet.format"},
          {"chip.noc.topology=tree", spikes_or_cost, "noc.topology"},
          {"chip.connection_lists=storage", spikes_or_cost, "connection_lists"},
          {"chip.mapping.objective=cores",
           spikes_or_cost,
           "mapping.objective",
           {"chip.mapping.grain=0"}}};
}

Settings joined(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Null if no core can hold some layer, which the message must then name.
std::optional<Results> run_unless_unsupported(const Chip& chip, const Workload& workload) {
  try {
    return simulate(chip, workload);
  } catch (const InputError& error) {
    EXPECT_THAT(error.what(), HasSubstr("no core can hold '"));
    return std::nullopt;
  }
}

void expect_effect_or_word(const CrossedSetting& setting, const Results& before, const Chip& chip,
                           const Workload& workload) {
  Results after;
  try {
    after = simulate(chip, workload);
  } catch (const InputError& refusal) {
    EXPECT_THAT(refusal.what(), HasSubstr(setting.name));
    return;
  }
  const bool costs_differ = hardware(after).energy_j() != hardware(before).energy_j() ||
                            hardware(after).duration_s != hardware(before).duration_s;
  if (after.spike_digest == before.spike_digest &&
      (setting.changes == CrossedSetting::Changes::spikes || !costs_differ)) {
    EXPECT_THAT(after.warnings, testing::Contains(HasSubstr(setting.name)));
  } else if (setting.name != "chip.numerics") {
    const auto denies_it = AllOf(HasSubstr("no effect from " + setting.name),
                                 testing::Not(HasSubstr("apart from what it costs to build")));
    EXPECT_THAT(after.warnings, testing::Not(testing::Contains(denies_it)));
  }
}

class CrossedRuns : public testing::TestWithParam<CrossedWorkload> {
 protected:
  const Workload workload = load_workload(GetParam().name, {GetParam().size});
};

TEST_P(CrossedRuns, EachSettingActsOrIsWarnedOfOrIsRefusedByName) {
  RandomStream random(1, GetParam().name);
  int tried = 0;
  for (const Settings& kind : crossed_kinds()) {
    const std::optional<Results> plain = run_unless_unsupported(steady_seneca(kind), workload);
    for (const CrossedSetting& setting : crossed_settings()) {
      if (!plain || !random.chance(GetParam().share)) {
        continue;
      }
      const Settings given = joined(kind, setting.given);
      const Settings changed = joined(given, {setting.assignment});
      SCOPED_TRACE(join(changed, " "));
      const Results before =
          setting.given.empty() ? *plain : simulate(steady_seneca(given), workload);
      // No objective can use fewer cores than one.
      if (setting.name == "mapping.objective" && hardware(before).cores_used() == 1) {
        continue;
      }
      expect_effect_or_word(setting, before, steady_seneca(changed), workload);
      ++tried;
    }
  }
  EXPECT_GT(tried, 0);
}

TEST_P(CrossedRuns, FastAndCycleAgreeInEnergyAndInTimeOrFastWarns) {
  for (const char* name : {"seneca", "loihi", "gpu-9800gt"}) {
    SCOPED_TRACE(name);
    const Chip chip =
        with_steady_mapping(load_chip(name, {"chip.mapping={objective: latency, grain: 0}"}));
    const Results fast = simulate(chip, workload);
    const Results cycle = simulate(chip, workload, {.timing = Timing::cycle});
    EXPECT_EQ(fast.spike_digest, cycle.spike_digest);
    for (const auto& [component, joules] : dynamic_energy(fast)) {
      // A shader core rounds the warps of scattered synapses down once for each message. A slice
      // with one channel has such synapses, as does a sparse projection.
      const bool scatters = GetParam().name == "growth-transform" || GetParam().name == "lenet";
      const double tolerance = component == "shaders" && scatters ? 1e-3 : 1e-12;
      EXPECT_NEAR(dynamic_energy(cycle).at(component), joules, tolerance * joules) << component;
    }
    if (std::abs(hardware(fast).duration_s / hardware(cycle).duration_s - 1) > 0.1) {
      EXPECT_THAT(fast.warnings, testing::Contains(HasSubstr("use --timing cycle")));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Workloads, CrossedRuns, testing::ValuesIn(crossed_workloads),
                         [](const auto& each) {
                           return std::string(split(each.param.name, '-').front());
                         });

TEST(Dropping, LosesSpikesOfEveryFormAndTheRunStillEnds) {
  const Chip chip =
      load_chip("seneca", {"chip.noc={flow_control: dropping, input_fifo_flits: 1}",
                           "chip.mapping={effort: 0, measured_samples: 0, grain: 0}"});
  for (const auto& [name, size, share] : crossed_workloads) {
    if (name == "life" || name == "cortex" || name == "growth-transform" || name == "terabrain") {
      const Workload workload = load_workload(name, {size});
      const Results results = simulate(chip, workload, {.timing = Timing::cycle});
      EXPECT_GT(hardware(results).traffic.dropped_packets, 0U) << name;
      EXPECT_NE(results.spike_digest,
                simulate(chip, workload, {.timing = Timing::none}).spike_digest)
          << name;
    }
  }
}

TEST(IdleSettings, AreNamedWithWhatTheyLack) {
  const auto warnings = [](const std::string& chip, const std::string& setting) {
    return run_on(chip, "life", {"workload={size: 16, generations: 2}", setting}).warnings;
  };
  EXPECT_THAT(warnings("seneca", "chip.core.energy.npe_exponential=9 pJ"),
              ElementsAre(HasSubstr("no effect from core.energy.npe_exponential")));
  EXPECT_THAT(warnings("seneca", "chip.core.energy.fifo_bit=9 pJ"), ElementsAre());
  EXPECT_THAT(warnings("seneca", "chip.storage.iops=5"),
              ElementsAre(HasSubstr("Without anything in storage")));
  // SENECA's key of this name needs its table controller, and a shader's does not.
  EXPECT_THAT(warnings("gpu-9800gt", "chip.core.instructions.event=9"), ElementsAre());

  const Results unrounded =
      run_on("loihi", "life", {"workload.generations=2", "chip.numerics=device"});
  EXPECT_THAT(unrounded.warnings, ElementsAre(HasSubstr("'table' rounds nothing")));
  EXPECT_THAT(unrounded.inexact_settings, ElementsAre());
}

TEST(IdleSettings, IncludeADefaultThatOverridesAShippedValue) {
  const Settings brief{"workload={epochs: 1, retraining_epochs: 0}"};
  EXPECT_THAT(run_on("loihi", "hypercolumn", brief).warnings, ElementsAre());
  EXPECT_THAT(run_on("loihi", "hypercolumn", joined(brief, {"chip.sync=dataflow"})).warnings,
              ElementsAre(HasSubstr("no effect from sync")));
}

TEST(IdleSettings, IncludeAWorkloadsOwn) {
  const std::string threshold = "workload.wipe_threshold=9";
  EXPECT_THAT(load_workload("terabrain", {threshold}).warnings,
              ElementsAre("Without workload.leak=3, there is no effect from "
                          "workload.wipe_threshold."));
  EXPECT_THAT(load_workload("terabrain", {threshold, "workload.leak=3"}).warnings, ElementsAre());

  const std::string association = "workload.association=9";
  EXPECT_THAT(load_workload("hypercolumn", {association}).warnings,
              ElementsAre(HasSubstr("no effect from workload.association")));
  EXPECT_THAT(load_workload("hypercolumn", {association, "workload.hierarchies=2"}).warnings,
              ElementsAre());
}

const std::string small_terabrain =
    "workload={neurons: 4096, connections: 32, packet: 100, cycles: 4}";

TEST(IdleSettings, IncludeDetectionThatNeverComesDue) {
  const Settings votes{small_terabrain, "chip.core.detection=vote"};
  const auto is_named = testing::Contains(HasSubstr("no effect from core.detection."));
  EXPECT_THAT(run_on("gpu-9800gt", "terabrain", votes).warnings, is_named);
  EXPECT_THAT(
      run_on("gpu-9800gt", "terabrain", joined(votes, {"chip.core.detection_period=1"})).warnings,
      testing::Not(is_named));
}

TEST(IdleSettings, IncludeAFaultThatNeverStrikes) {
  const auto warnings = [](const std::string& keys) {
    return run_on("seneca", "terabrain",
                  {small_terabrain, "chip.faults=[{kind: dead-core, share: 0.5, " + keys + "}]"})
        .warnings;
  };
  const auto never_struck = testing::Contains(HasSubstr("'dead-core' in chip.faults never struck"));
  EXPECT_THAT(warnings("at: step 99"), never_struck);
  EXPECT_THAT(warnings("at: 100 s"), never_struck);
  EXPECT_THAT(warnings("duty: 0"), never_struck);
  EXPECT_THAT(warnings("at: step 1"), testing::Not(never_struck));
  EXPECT_THAT(warnings("duty: 1"), testing::Not(never_struck));
}

TEST(IdealRun, OfTerabrainComparesWhichNeuronsWin) {
  // Half of the cores still reach more neurons than the 100 that win, in steps 2 and 3.
  const Results results =
      run_on("seneca", "terabrain",
             {small_terabrain, "chip.faults=[{kind: dead-core, share: 0.5, at: step 2}]"});
  EXPECT_THAT(results.answer.per_sample.front().values, testing::Each(100));
  EXPECT_EQ(describe_ideal(results).at("change.samples").as<std::int64_t>(), 2);
}

TEST(UnicastSpikes, MeetSharedMemoryAndTimersOnTimeAtFast) {
  for (const char* setting :
       {"chip.core.states_in=shared", "chip.evaluation={on: timer-all, period_cycles: 2000}"}) {
    const Chip chip = load_chip("seneca", {setting});
    const Workload workload = load_workload("terabrain", {small_terabrain, "workload.packet=400"});
    const double cycle = hardware(simulate(chip, workload, {.timing = Timing::cycle})).duration_s;
    EXPECT_NEAR(hardware(simulate(chip, workload)).duration_s, cycle, 0.1 * cycle) << setting;
  }
}

TEST(ShippedPins, ThatDoNotSuitAWorkloadSayHowToDropThem) {
  for (const auto& [chip, workload] : {std::pair{"mixed", "pilotnet"}, {"three-kinds", "life"}}) {
    const Settings brief{workload == std::string("life") ? "workload.generations=1"
                                                         : "workload.samples=1"};
    EXPECT_THAT(input_error([&] { run_on(chip, workload, brief); }),
                HasSubstr("--set chip.mapping.pins=null"));
    EXPECT_NO_THROW(run_on(chip, workload, joined(brief, {"chip.mapping.pins=null"})));
  }
}

}  // namespace
}  // namespace spikeloom::test
