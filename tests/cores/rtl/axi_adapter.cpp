// The adapter of axi_core.v. Its setting `mistake` makes it go wrong as a user's might.

#include "base/settings/schema.hpp"
#include "cores/rtl/adapter.hpp"

namespace spikeloom::test {
namespace {

class AxiAdapter : public rtl::Adapter {
 public:
  void declare(Schema& schema) override {
    schema.text({"mistake", "none", "What it does wrong"}, mistake_);
  }

  rtl::Pinout pinout() const override {
    return {.clocks = {mistake_ == "misspelt" ? "aclock" : "aclk"},
            .resets = {rtl::active_low("aresetn")},
            .input = rtl::Stream{"s_tvalid", "s_tready", {"s_tlast", {"s_tdata", 7}}},
            .output = rtl::Stream{"m_tvalid", "m_tready", {{"m_tdata", 2}}},
            .registers = rtl::Apb{"psel", "penable", "pwrite", {"paddr", 6}, {"pwdata", 8}},
            .busy = mistake_ == "inverted" ? rtl::active_low("busy") : "busy"};
  }

  rtl::Limits limits() const override {
    return {.neurons = 4,
            .axons = 8,
            .weights = rtl::IntegerRange{-128, 127},
            .parameters = {{"threshold", {0, 126}}},
            .spike_values = rtl::IntegerRange{-8, 7}};
  }

  std::string refusal(const Layer& layer) const override {
    return layer.population.name == "unwanted" ? "does not want it" : "";
  }

  void configure(const rtl::SliceContents& slice, rtl::Script& script) const override {
    for (std::uint32_t neuron = 0; neuron < 4; ++neuron) {
      for (std::size_t axon = 0; axon < 8; ++axon) {
        script.write(4 * axon + neuron, rtl::low_bits(slice.weight(axon, neuron), 8));
      }
      script.write(32 + neuron, slice.parameter("threshold", neuron));
    }
  }

  void clear(const rtl::SliceContents& slice, rtl::Script& script) const override {
    if (mistake_ != "remembers") {
      Adapter::clear(slice, script);
    }
  }

  void step(const rtl::SliceContents& /*slice*/, const rtl::StepInput& input,
            rtl::Script& script) const override {
    for (const rtl::AxonSpike& spike : input.spikes) {
      script.send(rtl::low_bits(spike.value, 4) << 3 | spike.axon);
    }
    script.send(1U << 7);
    if (mistake_ == "underflows") {
      script.wait(input.spikes.size() - 5);
    } else if (mistake_ == "throws") {
      script.send(input.spikes.at(4).axon);
    }
  }

  std::vector<Firing> decode(const rtl::SliceContents& slice,
                             const rtl::Response& response) const override {
    std::vector<Firing> fired = Adapter::decode(slice, response);
    if (mistake_ == "stray") {
      fired.push_back({slice.neurons});
    } else if (mistake_ == "stutters" && !fired.empty()) {
      fired.push_back(fired.front());
    }
    return fired;
  }

 private:
  std::string mistake_;
};

const Registration<rtl::Adapter, AxiAdapter> axi_adapter("axi", "Four neurons behind AXI-Stream");

}  // namespace
}  // namespace spikeloom::test
