// The controller's processor, through its socket to a peripheral.

#include "cores/seneca/processor.hpp"

#include "tests/support/files.hpp"
#include "tests/support/protocol_monitor.hpp"

namespace spikeloom::test {
namespace {

/// Register 0 counts down, and makes its reader wait at 0. Register 4 keeps what is written.
class Countdown : public seneca::Peripheral {
 public:
  Countdown() : Peripheral("countdown") { monitor.allows_retries = true; }

  void connect(tlm::tlm_initiator_socket<>& initiator) override {
    initiator.bind(monitor.in);
    monitor.out.bind(socket);
  }

  ProtocolMonitor monitor{"monitor"};
  std::vector<std::uint32_t> written;

 private:
  Status read(std::uint64_t /*offset*/, std::uint32_t& word) override {
    if (left_ == 0) {
      return tlm::TLM_INCOMPLETE_RESPONSE;
    }
    word = left_--;
    return ok;
  }
  Status write(std::uint64_t /*offset*/, std::uint32_t word) override {
    written.push_back(word);
    return ok;
  }

  std::uint32_t left_ = 3;
};

struct ProcessorRunner : sc_core::sc_module {
  SPIKELOOM_HAS_PROCESS(ProcessorRunner);

  ProcessorRunner(const sc_core::sc_module_name& name, const riscv::Program& program)
      : sc_module(name), processor("processor", program, "core", 100) {
    processor.map({0x10000000, 8}, countdown);
    SC_METHOD(run);
  }
  void run() { processor.run_until_idle(); }

  Countdown countdown;
  seneca::Processor processor;
};

TEST(Processor, KeepsToTheBaseProtocolFromAMethodProcess) {
  // lui x1, 0x10000; lw x2, 0(x1); sw x2, 4(x1); j back to the load.
  const std::array<std::uint32_t, 4> code{0x100000b7, 0x0000a103, 0x0020a223, 0xff9ff06f};
  riscv::Program program{.memory = {0, 64},
                         .image = {reinterpret_cast<const char*>(code.data()), sizeof code},
                         .code = {0, sizeof code}};
  program.decode_code();
  const Kernel kernel(1e9);
  ProcessorRunner runner("runner", program);
  Kernel::run();
  EXPECT_THAT(runner.countdown.written, ElementsAre(3, 2, 1));
  EXPECT_EQ(runner.countdown.monitor.answered(), 4U + 3U);
}

}  // namespace
}  // namespace spikeloom::test
