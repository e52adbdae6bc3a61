#include <fmt/core.h>

#include "memory/prefetch_unit.hpp"
#include "tests/support/files.hpp"
#include "tests/support/protocol_monitor.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

using Needs = std::vector<PrefetchUnit::Need>;

/// Makes one request for each core, the last core's first.
class Cores : public sc_core::sc_module {
 public:
  SPIKELOOM_HAS_PROCESS(Cores);

  Cores(const sc_core::sc_module_name& name, SharedMemory& memory, Needs needs)
      : sc_module(name), stalls(needs.size()), needs_(std::move(needs)) {
    for (std::size_t core = 0; core < needs_.size(); ++core) {
      units_.push_back(std::make_unique<PrefetchUnit>(
          fmt::format("unit_{}", core).c_str(), memory, TileId(core), ledger_,
          [this, core](Ticks stall) { stalls[core] = stall; }));
    }
    SC_METHOD(start);
  }

  std::vector<Ticks> stalls;

 private:
  void start() {
    for (std::size_t core = needs_.size(); core-- > 0;) {
      units_[core]->fetch(needs_[core]);
    }
  }

  Needs needs_;
  Ledger ledger_;
  std::vector<std::unique_ptr<PrefetchUnit>> units_;
};

class MonitoredMemory : public SharedMemory {
 public:
  using SharedMemory::SharedMemory;

  void connect(tlm::tlm_initiator_socket<>& initiator) override {
    ProtocolMonitor& monitor = monitors.emplace_back(sc_core::sc_gen_unique_name("monitor"));
    initiator.bind(monitor.in);
    monitor.out.bind(socket);
  }

  std::deque<ProtocolMonitor> monitors;
};

/// A cycle is 10 ticks, the latency 1000, and 32 bits take a cycle.
std::vector<Ticks> stalls(const Needs& needs, bool prefetch = true) {
  const Kernel kernel(1e9);
  const SharedMemorySettings settings{
      .latency_cycles = 100, .bits_per_cycle = 32, .prefetch = prefetch};
  MonitoredMemory memory("memory", settings, Clock{10});
  const Cores cores("cores", memory, needs);
  Kernel::run();
  EXPECT_EQ(memory.monitors.front().answered(), 1U);
  return cores.stalls;
}

TEST(SharedMemory, ACoreWaitsForTheLatencyAndForWhatComputingDoesNotHide) {
  EXPECT_THAT(stalls({{.bits = 320, .compute = 500}}), ElementsAre(1000));
  EXPECT_THAT(stalls({{.bits = 3200, .compute = 300}}), ElementsAre(1000 + 1000 - 300));
}

TEST(SharedMemory, PrefetchingHidesTheLatencyOfQueuedPackets) {
  const Needs queued_early{{.bits = 32, .requests = 3, .queued = 0, .start = 700, .compute = 10}};
  EXPECT_THAT(stalls(queued_early), ElementsAre(300));
  EXPECT_THAT(stalls(queued_early, false), ElementsAre(3 * 1000));
  EXPECT_THAT(stalls({{.bits = 32, .start = 5000, .compute = 10}}), ElementsAre(0));
}

TEST(SharedMemory, OneArbiterServesByTimeAndThenByCore) {
  const PrefetchUnit::Need need{.bits = 320};
  const PrefetchUnit::Need later{.bits = 320, .queued = 10, .start = 10};
  EXPECT_THAT(stalls({later, need, need}), ElementsAre(1290, 1100, 1200));
}

TEST(SharedMemory, OnAChipItCostsItsBitsAndItsBandwidth) {
  const Settings settings{"workload.samples=3", "chip.core.weights_in=shared"};
  const Results results = run("lenet", settings);
  const auto bits = 16.0 * static_cast<double>(results.activity().synaptic_ops);
  EXPECT_DOUBLE_EQ(hardware(results).energy_by_component().at("shared_memory"), bits * 20e-12);
  EXPECT_GE(hardware(results).duration_s, bits / 32 / 200e6);
  EXPECT_EQ(results.spike_digest, run("lenet", {"workload.samples=3"}).spike_digest);
}

TEST(SharedMemory, ItFreesLocalMemoryButHasALimitOfItsOwn) {
  const Settings tiny{"workload.samples=1", "chip.core.data_memory=700 B",
                      "chip.core.weights_in=shared"};
  EXPECT_GT(hardware(run("lenet", tiny)).duration_s, 0);
  EXPECT_THAT(input_error([] {
                run("lenet", {"chip.core.weights_in=shared", "chip.shared_memory.capacity=1 KiB"});
              }),
              AllOf(HasSubstr("in shared memory, which has 1 KiB"), HasSubstr("short")));
}

}  // namespace
}  // namespace spikeloom::test
