// The released Transactor, on a block that is written in SystemC.

#include "cores/rtl/transactor.hpp"
#include "noc/kernel.hpp"
#include "noc/transport.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::rtl {
namespace {

/// It sends each flit back a cycle later, with the last configuration word added.
class EchoBlock : public sc_core::sc_module, public Block {
 public:
  SPIKELOOM_HAS_PROCESS(EchoBlock);

  EchoBlock(const sc_core::sc_module_name& name, Pins& pins) : sc_module(name), pins_(pins) {
    SC_METHOD(tick);
    sensitive << pins.clk.posedge_event();
  }

  static std::unique_ptr<Block> make(Pins& pins) {
    return std::make_unique<EchoBlock>("echo", pins);
  }

  bool has_stopped() const override { return false; }
  void finish() override {}
  void open_waveform(const std::string& /*path*/) override {}
  using sc_module::dump;
  void dump(std::uint64_t /*femtoseconds*/) override {}
  void close_waveform() override {}

 private:
  void tick() {
    if (pins_.cfg_write.read()) {
      offset_ = pins_.cfg_data.read();
    }
    pins_.in_ready = true;
    pins_.busy = pins_.in_valid.read();
    pins_.out_valid = pins_.in_valid.read();
    pins_.out_flit = pins_.in_flit.read() + offset_;
  }

  Pins& pins_;
  std::uint32_t offset_ = 0;
};

TEST(RtlTransactors, TheReleasedTransactorDrivesASystemCBlock) {
  const Kernel kernel(1e11);
  const Design design{.top = "echo", .makers = {{1, EchoBlock::make}}};
  const Settings settings{.lanes = 1, .timeout_cycles = 10};
  Transactor::Reply reply;
  Transactor transactor("transactor", design, settings, Clock{1000}, RandomStream(1, "test"),
                        [&reply](const Transactor::Reply& given) { reply = given; });
  transactor.configure({{0, 100}});
  transactor.exchange(5000, {{.value = 1}, {.value = 2}}, 2);
  Kernel::run();
  EXPECT_THAT(reply.flits, testing::ElementsAre(Flit{.value = 101}, Flit{.value = 102}));
  EXPECT_EQ(reply.cycles, 3U);
  EXPECT_EQ(reply.busy_cycles, 2U);
  EXPECT_EQ(now(), 5000U + 3 * 1000);
}

}  // namespace
}  // namespace spikeloom::rtl
