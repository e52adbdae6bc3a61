// The four studies of Nembhani et al. (IJCNN 2024), on the shipped PilotNet.

#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

HardwareResults study(Settings settings) {
  settings.emplace_back("workload.samples=3");
  return hardware(run_on("seneca-sensim", "pilotnet", settings));
}

const std::string address_events = "chip.noc.packet.format=address-event";
const std::string four_a_flit =
    "chip.noc.packet={spikes_per_flit: 4, max_flits: 64, max_spikes: null}";

TEST(SensimStudies, EightNpesCutTimeByAboutFourFifths) {
  const HardwareResults one = study({address_events, "chip.core.npes=1"});
  const HardwareResults eight = study({address_events, "chip.core.npes=8"});
  EXPECT_NEAR(eight.duration_s / one.duration_s, 0.2, 0.05);
  EXPECT_NEAR(eight.energy_j() / one.energy_j(), 0.94, 0.02);
}

using SensimStudiesOnRealFrames = ReferenceTest;

// A packet holds one position, so the share depends on how many channels change together. On the
// drawn roads, fewer do than on real ones.
TEST_F(SensimStudiesOnRealFrames, CompressedPacketsTakeHalfTheFlits) {
  const auto flits = [](const std::string& packets) {
    return study({packets, "workload.weights=" + reference("seneca/pilotnet/weights.npz"),
                  "workload.first_frame=128",
                  "workload.frames=" + reference("seneca/pilotnet/frames_int8.npy")})
        .traffic.flits;
  };
  EXPECT_THAT(ratio(flits(four_a_flit), flits(address_events)),
              AllOf(::testing::Ge(0.5), ::testing::Le(0.6)));
}

TEST(SensimStudies, CompressedPacketsTakeFewerFlitsOnTheDrawnRoadsToo) {
  EXPECT_LT(study({four_a_flit}).traffic.flits, study({address_events}).traffic.flits);
}

TEST(SensimStudies, GroupsOfFourSaveOverTwoFifthsOfTheEnergy) {
  EXPECT_LT(study({four_a_flit, "chip.core.spike_registers=4"}).energy_j(),
            0.6 * study({four_a_flit, "chip.core.spike_registers=1"}).energy_j());
}

TEST(SensimStudies, SharedMemoryCostsTensOfTimesTheEnergyAndItsBandwidthSetsLatency) {
  const std::string shared = "chip.core={states_in: shared, weights_in: shared}";
  const HardwareResults narrow = study({four_a_flit, shared});
  const HardwareResults wide = study({four_a_flit, shared, "chip.shared_memory.bits_per_cycle=64"});
  EXPECT_THAT(narrow.energy_j() / study({four_a_flit}).energy_j(),
              AllOf(::testing::Gt(20), ::testing::Lt(100)));
  // The published plot has 1380 ms against 870 ms.
  EXPECT_NEAR(narrow.mean_latency_s() / wide.mean_latency_s(), 1380.0 / 870, 0.2);
}

}  // namespace
}  // namespace spikeloom::test
