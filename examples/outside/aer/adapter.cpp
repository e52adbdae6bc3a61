// Puts lif256.v on a chip. That file lists its addresses and events.

#include "cores/rtl/adapter.hpp"

namespace {

using namespace spikeloom;
using namespace spikeloom::rtl;

constexpr std::uint64_t run_register = 0x0000;
constexpr std::uint64_t last_neuron_register = 0x0001;
constexpr std::uint64_t neuron_memory = 0x4000;
constexpr std::uint64_t synapse_memory = 0x8000;
constexpr std::uint64_t leak_event = 0x100;
constexpr std::uint64_t clear_event = 0x200;
constexpr std::uint32_t weights_per_word = 8;
constexpr std::uint64_t words_per_axon = 32;

void write(Script& script, std::uint64_t address, std::uint64_t data) {
  script.spi(address << 32 | data);
}

void write_axon(Script& script, const SliceContents& slice, std::size_t axon) {
  for (std::uint32_t first = 0; first < slice.neurons; first += weights_per_word) {
    std::uint64_t word = 0;
    for (std::uint32_t place = 0; place < weights_per_word; ++place) {
      word |= low_bits(slice.weight(axon, first + place), 4) << 4 * place;
    }
    write(script, synapse_memory + axon * words_per_axon + first / weights_per_word, word);
  }
}

// An output event is a neuron's number, so the default `decode` will do.
class Lif256 : public Adapter {
 public:
  Pinout pinout() const override {
    return {
        .clocks = {"clk"},
        .resets = {"rst"},
        .ties = {{"scan_enable", 0}},
        .input = Aer{.request = "in_req", .acknowledge = "in_ack", .address = {{"in_address", 10}}},
        .output =
            Aer{.request = "out_req", .acknowledge = "out_ack", .address = {{"out_address", 8}}},
        .spi = Spi{.clock = "sck",
                   .mosi = "mosi",
                   .select = active_low("cs_n"),
                   .mode = 0,
                   .word_bits = 48,
                   .divider = 4},
        // It has no busy pin, but it acknowledges an event only when that is done.
        .quiet_cycles = 4};
  }

  Limits limits() const override {
    return {.neurons = 256,
            .axons = 256,
            .weights = IntegerRange{-8, 7},
            // Above any weight, since a neuron fires at most once for an event.
            .parameters = {{"threshold", {8, 2047}}, {"leak", {0, 255}}}};
  }

  void configure(const SliceContents& slice, Script& script) const override {
    write(script, run_register, 0);
    write(script, last_neuron_register, slice.neurons - 1);
    for (std::uint32_t neuron = 0; neuron < slice.neurons; ++neuron) {
      const std::uint64_t leak = slice.parameter("leak", neuron);
      const std::uint64_t threshold = slice.parameter("threshold", neuron);
      write(script, neuron_memory + neuron, leak << 24 | threshold << 12);
    }
    for (std::size_t axon = 0; axon < slice.axons.size(); ++axon) {
      write_axon(script, slice, axon);
    }
    write(script, run_register, 1);
  }

  void clear(const SliceContents& /*slice*/, Script& script) const override {
    script.send(clear_event);
  }

  void step(const SliceContents& /*slice*/, const StepInput& input, Script& script) const override {
    for (const AxonSpike& spike : input.spikes) {
      script.send(spike.axon);
    }
    script.send(leak_event);
  }
};

const Registration<Adapter, Lif256> registration("lif256", "256 neurons behind address events");

}  // namespace
