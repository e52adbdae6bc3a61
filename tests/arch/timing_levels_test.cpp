#include "base/registry.hpp"
#include "cores/tile/tile.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

const std::map<std::string, std::string> short_runs{{"life", "workload.generations=10"},
                                                    {"lenet", "workload.samples=5"}};

TEST(TimingLevels, FastIsWithinATenthOfCycleOrWarns) {
  int trusted = 0;
  for (const auto& [workload, shorter] : short_runs) {
    for (const char* setting :
         {"chip.sync=dataflow", "chip.sync=barrier", "chip.dataflow.samples_in_flight=4",
          "chip.noc.multicast=false", "chip.noc.packet.format=compressed",
          "chip.noc={flit_bits: 8, buffer_flits: 1}", "chip.noc.input_fifo_flits=4",
          "chip.mesh.width=1", "chip.core.weights_in=shared", "chip.regions=[{clock: 2 GHz}]",
          "chip.regions=[{clock: 80 GHz}]", "chip.technology.scaling=false"}) {
      const Results fast = run(workload, {shorter, setting});
      const Results cycle = run(workload, {shorter, setting}, {.timing = Timing::cycle});
      EXPECT_EQ(fast.spike_digest, cycle.spike_digest);
      EXPECT_EQ(dynamic_energy(fast), dynamic_energy(cycle));
      EXPECT_THAT(cycle.warnings, testing::Each(HasSubstr("there is no effect")));
      if (testing::Value(fast.warnings, testing::Each(HasSubstr("there is no effect")))) {
        EXPECT_NEAR(hardware(fast).duration_s / hardware(cycle).duration_s, 1, 0.1)
            << workload << ", " << setting;
        ++trusted;
      }
    }
  }
  EXPECT_GE(trusted, 12);
}

TEST(TimingLevels, FastWarnsOfFullLinksAndFullFifos) {
  EXPECT_THAT(run("lenet", {"workload.samples=5"}).warnings, ElementsAre());
  EXPECT_THAT(run("lenet", {"workload.samples=5", "chip.noc.input_fifo_flits=4"}).warnings,
              ElementsAre(HasSubstr("input FIFO"), HasSubstr("Without --timing cycle")));
  EXPECT_THAT(run("life", {"workload.generations=2", "chip.regions=[{clock: 80 GHz}]",
                           "chip.technology.scaling=false"})
                  .warnings,
              ElementsAre(HasSubstr("link from")));
}

TEST(TimingLevels, PausesBetweenFramesDoNotHideTheWarning) {
  EXPECT_THAT(
      run("pilotnet", {"workload={samples: 2, frame_rate: 1 fps}"}, {.mapper = "random"}).warnings,
      ElementsAre(HasSubstr("input FIFO")));
}

double output_stall(const Results& results) {
  double stall = 0;
  for (const CoreResult& core : hardware(results).cores) {
    stall += core.output_stall_s;
  }
  return stall;
}

TEST(BackPressure, FullInputFifosStallTheCoresThatSend) {
  const Options cycle{.timing = Timing::cycle};
  const Results deep =
      run("lenet", {"workload.samples=3", "chip.noc.input_fifo_flits=100000"}, cycle);
  const Results shallow =
      run("lenet", {"workload.samples=3", "chip.noc={input_fifo_flits: 1, output_fifo_flits: 1}"},
          cycle);
  EXPECT_EQ(output_stall(deep), 0);
  EXPECT_GT(output_stall(shallow), 0.1 * hardware(shallow).duration_s);
  EXPECT_GT(hardware(shallow).duration_s, hardware(deep).duration_s);
  EXPECT_EQ(shallow.spike_digest, deep.spike_digest);
}

TEST(Dropping, LostSpikesAreCountedAndMissingFromTheResult) {
  // One core, fed 64 x 64 cells by the host at a flit a cycle, keeps few of them.
  const Settings settings{"workload.fill=1", "workload.generations=1",
                          "chip.mesh={width: 1, height: 1}",
                          "chip.noc={flow_control: dropping, input_fifo_flits: 4}"};
  const Results results = run("life", settings, {.timing = Timing::cycle});
  const std::uint64_t dropped = hardware(results).traffic.dropped_packets;
  EXPECT_GT(dropped, 3000U);
  EXPECT_EQ(results.answer.result.at("initial_population").as<std::int64_t>(), 4096 - dropped);
  EXPECT_THAT(results.inexact_settings, ElementsAre("chip.noc.flow_control"));
  EXPECT_EQ(run("life", settings, {.timing = Timing::cycle}).spike_digest, results.spike_digest);
  EXPECT_THAT(input_error([&] { run("life", settings); }), HasSubstr("--timing cycle"));
}

/// A core kind from outside the project, whose tile takes packets and never answers.
class DeafKind : public CoreKind {
 public:
  void declare(Schema& /*schema*/) override {}
  std::int64_t memory_bits() const override { return 1; }
  std::int64_t bits_for(const SliceDemand& /*demand*/) const override { return 0; }
  double area_m2(const ChipContents& /*contents*/, TileId /*core*/) const override { return 0; }
  void charge_leakage(Ledger& /*ledger*/, TileId /*core*/) const override {}
  std::unique_ptr<Tile> build(const TileContext& context) const override {
    return std::make_unique<DeafTile>(context.module_name().c_str());
  }

 private:
  struct DeafTile : Tile, Terminal {
    explicit DeafTile(const sc_core::sc_module_name& name) : Tile(name) {}

    Terminal& terminal() override { return *this; }
    TileStatistics statistics() const override { return {}; }
    std::string waiting_for() const override { return ""; }
    void b_transport(tlm::tlm_generic_payload& /*transaction*/,
                     sc_core::sc_time& /*delay*/) override {}
    tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& /*transaction*/,
                                       tlm::tlm_phase& /*phase*/,
                                       sc_core::sc_time& /*delay*/) override {
      return tlm::TLM_ACCEPTED;
    }
  };
};

const Registration<CoreKind, DeafKind> registration("deaf", "Never answers");

TEST(StuckChip, EndsWithWhoWaitsForWhom) {
  const auto message = [](Timing timing) -> std::string {
    try {
      run("life", {"chip.mesh={width: 2, height: 1}", "chip.regions=[{x: 1, core: {kind: deaf}}]"},
          {.timing = timing});
    } catch (const std::runtime_error& error) {
      return error.what();
    }
    return "it finished";
  };
  EXPECT_THAT(message(Timing::fast),
              AllOf(HasSubstr("core (0, 0) waits for the end of step 2 from"),
                    HasSubstr("'board' on core (1, 0)")));
  EXPECT_THAT(message(Timing::cycle),
              AllOf(HasSubstr("host waits for room in its output FIFO"),
                    HasSubstr("the mesh waits for core (1, 0) to take a packet")));
}

}  // namespace
}  // namespace spikeloom::test
