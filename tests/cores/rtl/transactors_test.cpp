// Each transactor against its far end in probe.v, which also watches the rules of each protocol.

#include "cores/rtl/detail/bench.hpp"
#include "noc/kernel.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::rtl {

std::unique_ptr<Device> make_probe_device();

namespace {

using test::input_error;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Spi probe_spi() {
  return {"sck", "mosi", "miso", active_low("cs_n")};
}

Pinout probe_with_aer() {
  return {.clocks = {"clk"},
          .resets = {"rst"},
          .reset_cycles = 3,
          .ties = {{"wide"},
                   {"s_valid"},
                   {"s_data"},
                   {"m_ready"},
                   {"delay"},
                   {"chatter"},
                   {"write"},
                   {"write_address"},
                   {"write_data"},
                   {"mode"}},
          .input = Aer{active_low("req_n"), active_low("ack_n"), {"bit", {"address", 12}}},
          .output = Aer{"out_req", "out_ack", {{"out_address", 13}}},
          .spi = probe_spi(),
          .registers = Apb{"psel",
                           "penable",
                           "pwrite",
                           {"paddr", 8},
                           {"pwdata", 16},
                           {"prdata", 16},
                           "pready",
                           "pslverr"},
          .busy = active_low("idle")};
}

Pinout probe_with_streams() {
  Pinout pinout = probe_with_aer();
  pinout.ties = {{"wide"},  {"req_n", 1}, {"bit"},  {"address"}, {"out_ack"},
                 {"delay"}, {"chatter"},  {"psel"}, {"penable"}, {"pwrite"},
                 {"paddr"}, {"pwdata"},   {"mode"}};
  pinout.input = Stream{"s_valid", "s_ready", {{"s_data", 40}}};
  pinout.output = Stream{"m_valid", "m_ready", {{"m_data", 42}}};
  pinout.registers = WritePort{"write", {"write_address", 4}, {"write_data", 8}};
  return pinout;
}

/// The probe on a bench, after its reset.
class ProbeRig {
 public:
  static constexpr Ticks period = 1000;

  explicit ProbeRig(const Pinout& pinout, double back_pressure = 0)
      : settings_{.back_pressure = back_pressure, .timeout_cycles = 300},
        bench_(
            "bench", [&] { return wire_up(pinout); }, settings_, Clock{period},
            RandomStream(1, "test"), [this](const Outcome& outcome) { outcome_ = outcome; }) {
    Script script;
    script.reset();
    bench_.load(script);
  }

  Outcome play(const std::function<void(Script&)>& write) {
    Exchange exchange;
    write(exchange.script);
    bench_.exchange(now(), exchange);
    Kernel::run();
    EXPECT_EQ(pin("broken"), 0U);
    return outcome_;
  }

  std::uint64_t pin(const std::string& name) const {
    return Connector(ports_, "probe", {}).output(name).read();
  }

 private:
  WiredDevice wire_up(const Pinout& pinout) {
    std::unique_ptr<Device> device = make_probe_device();
    ports_ = device->ports();
    return {std::move(device), pinout, "probe", {"mine.cpp"}};
  }

  Kernel kernel_{1e11};
  Settings settings_;
  std::vector<DevicePort> ports_;
  Outcome outcome_;
  Bench bench_;
};

void send_three(Script& script) {
  for (const std::uint64_t event : {0x0005, 0x1ABC, 0x0FFF}) {
    script.send(event);
  }
  script.wait_until_idle();
}

TEST(RtlTransactors, TheResetHasAnEdgeAndItsLengthAndLoadingTakesNoTime) {
  ProbeRig rig(probe_with_aer());
  EXPECT_EQ(rig.play([](Script& script) { script.wait(1000); }).cycles, 1000U);
  EXPECT_EQ(now(), 1000 * ProbeRig::period);
  EXPECT_EQ(rig.pin("resets"), 1U);
  EXPECT_EQ(rig.pin("reset_cycles"), 3U);
  EXPECT_EQ(rig.play([](Script& script) { script.reset(); }).cycles, 3U + 4);
}

TEST(RtlTransactors, AddressEventsLeaveWhileAnInputHandshakeIsOpen) {
  // The address, then the input's request, four phases of the output, and three of the input.
  const Cycles unhindered = 3 * (1 + 1 + 4 + 3);
  for (const double back_pressure : {0.0, 0.8}) {
    const Outcome outcome = ProbeRig(probe_with_aer(), back_pressure).play(send_three);
    EXPECT_THAT(outcome.response.events, ElementsAre(0x0006, 0x1ABD, 0x1000));
    EXPECT_EQ(outcome.cycles > unhindered, back_pressure > 0);
    EXPECT_GE(outcome.cycles, unhindered);
  }
}

TEST(RtlTransactors, StreamsKeepTheirWordsUnderBackPressure) {
  for (const double back_pressure : {0.0, 0.8}) {
    const Outcome outcome = ProbeRig(probe_with_streams(), back_pressure).play(send_three);
    EXPECT_THAT(outcome.response.events, ElementsAre(3 * 0x0005, 3 * 0x1ABC, 3 * 0x0FFF));
    // A word is taken in one cycle and leaves in the next.
    EXPECT_EQ(outcome.cycles > 3 * 2, back_pressure > 0);
  }
}

TEST(RtlTransactors, SpiWritesAndReadsInEachModeAndAtEachDivider) {
  for (const int mode : {0, 1, 2, 3}) {
    for (const int divider : {2, 6}) {
      Pinout pinout = probe_with_aer();
      Spi& spi = pinout.spi.emplace(probe_spi());
      pinout.ties.back().value = spi.mode = mode;
      spi.divider = divider;
      ProbeRig rig(pinout);
      const Outcome outcome = rig.play([](Script& script) {
        script.spi_read({0x96, 0x01});
        script.spi(0xF0);
      });
      EXPECT_EQ(rig.pin("logic"), 0x9601F0U) << mode;
      EXPECT_EQ(rig.pin("frames"), 2U);
      EXPECT_THAT(outcome.response.readings, ElementsAre(0xC5, 0xA3)) << mode;
      EXPECT_EQ(outcome.cycles, (24U + 2) * divider) << "a period for each bit and each frame";
    }
  }
}

TEST(RtlTransactors, SpiFramesMayBeLongOrStartWithTheLowestBit) {
  Pinout pinout = probe_with_aer();
  Spi& spi = pinout.spi.emplace(probe_spi());
  spi.word_bits = 48;
  {
    ProbeRig rig(pinout);
    rig.play([](Script& script) { script.spi_frame({0xFEDCBA987654, 0x3210AABBCCDD}); });
    EXPECT_EQ(rig.pin("heard_high"), 0xFEDCBA98U);
    EXPECT_EQ(rig.pin("logic"), 0x76543210AABBCCDDU);
    EXPECT_EQ(rig.pin("frames"), 1U);
  }
  spi.word_bits = 5;
  spi.is_lsb_first = true;
  ProbeRig rig(pinout);
  EXPECT_THAT(rig.play([](Script& script) { script.spi_read({0b10110}); }).response.readings,
              ElementsAre(0b00011));
  EXPECT_EQ(rig.pin("logic"), 0b01101U);
}

TEST(RtlTransactors, ApbWaitsUntilTheCoreIsReadyAndTellsItsErrors) {
  ProbeRig rig(probe_with_aer());
  const Outcome outcome = rig.play([](Script& script) {
    script.write(0, 0x1234);
    script.write(3, 0xBEEF);
    script.read(3);
    script.read(0);
  });
  EXPECT_THAT(outcome.response.readings, ElementsAre(0xBEEF, 0x1234));
  EXPECT_EQ(outcome.cycles, 4U * 2 + 2 * 3);
  EXPECT_EQ(rig.play([](Script& script) { script.write(9, 1); }).failure,
            "answered the APB write to 0x9 with pslverr");
}

TEST(RtlTransactors, AWritePortTakesAWordInEachCycle) {
  ProbeRig rig(probe_with_streams());
  const Outcome outcome = rig.play([](Script& script) {
    script.write(3, 200);
    script.write(15, 7);
    script.wait(5);
  });
  EXPECT_EQ(rig.pin("register"), 3U * 200 + 15 * 7);
  EXPECT_EQ(outcome.cycles, 2U + 5);
}

Outcome answer_after_twenty_cycles(const Pin& busy, Cycles quiet_cycles) {
  Pinout pinout = probe_with_streams();
  pinout.busy = busy;
  pinout.quiet_cycles = quiet_cycles;
  return ProbeRig(pinout).play([](Script& script) {
    script.set("delay", 20);
    script.send(1);
    script.wait_until_idle();
  });
}

TEST(RtlTransactors, ACoreIsIdleByItsPinOrAfterAQuietTime) {
  EXPECT_EQ(answer_after_twenty_cycles(active_low("idle"), 0).cycles, 1U + 20 + 1);
  EXPECT_EQ(answer_after_twenty_cycles(active_low("idle"), 5).cycles, 1U + 20 + 1 + 5);
  EXPECT_EQ(answer_after_twenty_cycles({}, 20).cycles, 1U + 20 + 1 + 20);
  EXPECT_THAT(answer_after_twenty_cycles({}, 1000).failure, IsEmpty()) << "it is no timeout";
  EXPECT_THAT(answer_after_twenty_cycles({}, 19).response.events, IsEmpty());
}

TEST(RtlTransactors, AScriptMayAskForALongerQuietTime) {
  const auto rest = [](Script& script) { script.wait_until_idle(30); };
  EXPECT_EQ(ProbeRig(probe_with_streams()).play(rest).cycles, 30U);
}

TEST(RtlTransactors, AScriptPulsesPinsAndWaitsForOthers) {
  const Outcome outcome = ProbeRig(probe_with_streams()).play([](Script& script) {
    script.pulse("chatter", 2);
    script.set("delay", 7);
    script.send(5);
    script.wait_for("m_valid", 1);
  });
  EXPECT_THAT(outcome.response.events, ElementsAre(0, 0));
  EXPECT_EQ(outcome.cycles, 2U * 2 + 1 + 7);
}

TEST(RtlTransactors, ACoreThatNeverAnswersOrNeverRestsIsAFailure) {
  const auto failure_with = [](const char* pin, std::uint64_t value) {
    const auto write = [&](Script& script) {
      script.set(pin, value);
      script.wait(2);
      script.wait_until_idle();
      script.wait_for("frames", 1);
    };
    return ProbeRig(probe_with_streams()).play(write).failure;
  };
  EXPECT_THAT(failure_with("chatter", 1), AllOf(HasSubstr("300 cycles"), HasSubstr("is not idle")));
  EXPECT_THAT(failure_with("chatter", 0), HasSubstr("frames is 0, and not 1"));
  EXPECT_THAT(failure_with("wide", 99), HasSubstr("$finish"));
  EXPECT_THAT(input_error([&] { failure_with("wide", 98); }), HasSubstr("a loop of logic"));

  Pinout deaf = probe_with_aer();
  deaf.output = {};
  deaf.ties.push_back({"out_ack"});
  EXPECT_THAT(ProbeRig(deaf).play(send_three).failure,
              HasSubstr("not acknowledged the event 0x5, as req_n is 0 and ack_n is 1"));
}

TEST(RtlTransactors, AWrongPinoutIsToldWithItsFileAndARemedy) {
  const std::vector<std::pair<void (*)(Pinout&), std::string>> cases{
      {[](Pinout& pins) { pins.clocks = {"clck"}; }, "probe has no input 'clck' for a clock"},
      {[](Pinout& pins) { pins.clocks = {}; }, "names no pin for a clock"},
      {[](Pinout& pins) { pins.busy = "rst"; }, "no output 'rst' for busy"},
      {[](Pinout& pins) { pins.busy = {"frames", 8}; }, "has 8 bits, but busy is one"},
      {[](Pinout& pins) { pins.busy = {}; }, "does not say when the core is idle"},
      {[](Pinout& pins) { pins.reset_cycles = 0; }, "reset_cycles is 0"},
      {[](Pinout& pins) { pins.ties.pop_back(); }, "nothing drives 'mode'"},
      {[](Pinout& pins) { pins.ties.push_back({"clk"}); }, "drives 'clk' twice"},
      {[](Pinout& pins) { pins.ties.back().value = 4; }, "0x4 on 'mode', where only 2 bits fit"},
      {[](Pinout& pins) { pins.spi->divider = 3; }, "an even divider"},
      {[](Pinout& pins) { std::get<Aer>(pins.input).address = {{"address", 10}}; },
       "a width of 12, but the pinout gives 10"},
      {[](Pinout& pins) { std::get<Aer>(pins.output).address = {{"logic", 96}}; }, "64 at most"},
      {[](Pinout& pins) { std::get<Aer>(pins.output).address = Bus(2, {"m_data", 42}); },
       "has 84 bits"}};
  for (const auto& [change, message] : cases) {
    Pinout pinout = probe_with_aer();
    change(pinout);
    EXPECT_THAT(input_error([&] { ProbeRig rig(pinout); }),
                AllOf(HasSubstr("mine.cpp"), HasSubstr(message)));
  }
}

TEST(RtlTransactors, SoIsAScriptThatDoesNotSuitIt) {
  const std::vector<std::pair<void (*)(Script&), std::string>> cases{
      {[](Script& script) { script.send(1ULL << 40); }, "only 40 bits fit"},
      {[](Script& script) { script.write(16, 0); }, "on 'write_address'"},
      {[](Script& script) { script.read(0); }, "only a write port"},
      {[](Script& script) { script.spi(0); }, "'spi', which its pinout lacks"},
      {[](Script& script) { script.set("clk", 1); }, "none of its ties"},
      {[](Script& script) { script.wait_for("ready", 1); }, "no output 'ready'"}};
  Pinout pinout = probe_with_streams();
  pinout.spi.reset();
  pinout.ties.insert(pinout.ties.end(), {{"sck"}, {"mosi"}, {"cs_n", 1}});
  for (const auto& [write, message] : cases) {
    EXPECT_THAT(input_error([&] { ProbeRig(pinout).play(write); }), HasSubstr(message));
  }
}

}  // namespace
}  // namespace spikeloom::rtl
