
#include "arch/embedding/chip_module.hpp"
#include "base/registry.hpp"
#include "network/connectivity/dense.hpp"
#include "tests/support/files.hpp"
#include "tests/support/protocol_monitor.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

using sc_core::sc_time;

constexpr std::uint32_t inputs = 16;
constexpr std::uint32_t steps = 4;

/// Writes to a chip before the simulation starts, and keeps what the chip writes.
struct Platform : sc_core::sc_module {
  Platform(const sc_core::sc_module_name& name, ChipModule& chip) : sc_module(name) {
    in.register_b_transport(this, &Platform::take);
    out.bind(to_chip.in);
    to_chip.out.bind(chip.input);
    chip.output.bind(from_chip.in);
    from_chip.out.bind(in);
  }

  template <typename T>
  tlm::tlm_response_status write(std::uint64_t address, std::vector<T> data, sc_time delay = {}) {
    tlm::tlm_generic_payload transaction;
    transaction.set_write();
    transaction.set_address(address);
    transaction.set_data_ptr(reinterpret_cast<unsigned char*>(data.data()));
    transaction.set_data_length(data.size() * sizeof(T));
    transaction.set_streaming_width(data.size() * sizeof(T));
    if (spoil) {
      spoil(transaction);
    }
    out->b_transport(transaction, delay);
    return transaction.get_response_status();
  }

  tlm::tlm_response_status feed(std::vector<SpikeRecord> sample, const sc_time& delay = {}) {
    write(ChipModule::spikes_register, std::move(sample));
    return write(ChipModule::steps_register, std::vector{steps}, delay);
  }

  void take(tlm::tlm_generic_payload& transaction, sc_time& /*delay*/) {
    transaction.set_response_status(tlm::TLM_OK_RESPONSE);
    transaction.set_dmi_allowed(true);
    if (transaction.get_address() == ChipModule::steps_register) {
      ends_s.push_back(sc_core::sc_time_stamp().to_seconds());
      return;
    }
    const std::span records(reinterpret_cast<const SpikeRecord*>(transaction.get_data_ptr()),
                            transaction.get_data_length() / sizeof(SpikeRecord));
    for (const SpikeRecord& spike : records) {
      spikes.push_back({std::ssize(ends_s) * steps + spike.step, spike.layer, spike.neuron});
    }
  }

  tlm_utils::simple_initiator_socket<Platform> out{"out"};
  tlm_utils::simple_target_socket<Platform> in{"in"};
  ProtocolMonitor to_chip{"to_chip"};
  ProtocolMonitor from_chip{"from_chip"};
  std::function<void(tlm::tlm_generic_payload&)> spoil;
  std::vector<LoggedSpike> spikes;
  std::vector<double> ends_s;
};

Network dense_network() {
  Network network;
  const PopulationId stimulus = network.add({.name = "in", .shape = {inputs}});
  const PopulationId cells = network.add({.name = "out",
                                          .shape = {40},
                                          .model = Registry<NeuronModel>::make("if"),
                                          .readout = Readout::output});
  RandomStream random(1, "weights");
  std::vector<float> weights(inputs * 40);
  std::ranges::generate(weights,
                        [&random] { return static_cast<float>(random.below(9)) / 16 - 0.125F; });
  network.connect({stimulus, cells, make_dense({inputs}, {40}, weights), 1});
  return network;
}

/// The same input in both forms. Each sample arrives a millisecond after the one before.
struct Input {
  Input() {
    RandomStream random(1, "input");
    for (std::uint32_t step = 0; step < 3 * steps; ++step) {
      if (step % steps == 0) {
        samples.push_back(
            {.end = step + steps, .arrival_s = 1e-3 * static_cast<double>(samples.size())});
        records.emplace_back();
      }
      samples.back().stimuli.push_back({PopulationId(0), step});
      for (std::uint32_t neuron = 0; neuron < inputs; ++neuron) {
        if (random.chance(0.4)) {
          samples.back().stimuli.back().spikes.push_back({{neuron}});
          records.back().push_back({0, step % steps, neuron});
        }
      }
      random.shuffle(records.back());
    }
  }

  std::vector<Sample> samples;
  std::vector<std::vector<SpikeRecord>> records;
};

TEST(ChipModule, GivesTheSpikesTimeAndEnergyOfARunOnItsOwn) {
  const Input input;
  const Workload workload = scripted(dense_network(), input.samples);
  const Chip chip = load_chip("seneca", {"chip.core.max_neurons=10"});
  for (const Timing timing : {Timing::fast, Timing::cycle}) {
    const LoggedRun alone = run_logged(chip, workload, {.timing = timing});
    const Kernel platforms_kernel(1e7);  // Picoseconds, as is usual.
    ChipModule module("chip", chip, workload, {.timing = timing});
    Platform platform("platform", module);
    Kernel::run();
    for (std::size_t sample = 0; sample < input.records.size(); ++sample) {
      EXPECT_EQ(platform.feed(input.records[sample],
                              sc_time(static_cast<double>(sample), sc_core::SC_MS)),
                tlm::TLM_OK_RESPONSE);
    }
    Kernel::run();
    std::ranges::sort(platform.spikes);
    EXPECT_GT(alone.spikes.size(), 20U);
    EXPECT_EQ(platform.spikes, alone.spikes);
    EXPECT_NEAR(platform.ends_s.back(), hardware(alone.results).duration_s, 1e-8);
    EXPECT_NEAR(hardware(module.results()).energy_j() / hardware(alone.results).energy_j(), 1,
                1e-5);
  }
}

TEST(ChipModule, RefusesWhatTheNetworkCannotTakeAndGoesOn) {
  const Kernel kernel(1e7);
  ChipModule module("chip", load_chip("seneca"), scripted(dense_network(), {}));
  Platform platform("platform", module);
  Kernel::run();
  EXPECT_EQ(platform.write(0x20, std::vector{steps}), tlm::TLM_ADDRESS_ERROR_RESPONSE);
  const std::vector<std::vector<SpikeRecord>> wrong{
      {{.layer = 1}}, {{.step = steps}}, {{.neuron = inputs}}, {{.value = 2}}, {{}, {}}};
  for (const std::vector<SpikeRecord>& sample : wrong) {
    EXPECT_EQ(platform.feed(sample), tlm::TLM_GENERIC_ERROR_RESPONSE);
  }
  EXPECT_EQ(platform.feed({{.layer = module.layer("in")}}), tlm::TLM_OK_RESPONSE);
  Kernel::run();
  EXPECT_EQ(module.results().samples, 1U);
  EXPECT_THAT(input_error([&] { module.layer("inn"); }), HasSubstr("'in'"));
}

TEST(ChipModule, AnswersEachWrongAccessWithItsOwnError) {
  const Kernel kernel(1e7);
  ChipModule module("chip", load_chip("seneca"), scripted(dense_network(), {}));
  Platform platform("platform", module);
  Kernel::run();
  const auto answer = [&](const std::function<void(tlm::tlm_generic_payload&)>& spoil) {
    platform.spoil = spoil;
    return platform.write(ChipModule::steps_register, std::vector{steps});
  };
  unsigned char enabled = TLM_BYTE_ENABLED;
  EXPECT_EQ(answer([](auto& access) { access.set_read(); }), tlm::TLM_COMMAND_ERROR_RESPONSE);
  EXPECT_EQ(answer([](auto& access) { access.set_data_length(2); }), tlm::TLM_BURST_ERROR_RESPONSE);
  EXPECT_EQ(answer([](auto& access) { access.set_streaming_width(1); }),
            tlm::TLM_BURST_ERROR_RESPONSE);
  EXPECT_EQ(answer([&](auto& access) { access.set_byte_enable_ptr(&enabled); }),
            tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
  EXPECT_EQ(answer([](auto& access) { access.set_command(tlm::TLM_IGNORE_COMMAND); }),
            tlm::TLM_OK_RESPONSE);
  Kernel::run();
  EXPECT_TRUE(platform.ends_s.empty());
}

TEST(ChipModule, NeedsAFineEnoughTimeResolution) {
  const Kernel nanoseconds(1e4);
  EXPECT_THAT(input_error([] {
                const ChipModule module("chip", load_chip("seneca"), scripted(dense_network(), {}));
              }),
              HasSubstr("50 ps or finer"));
}

}  // namespace
}  // namespace spikeloom::test
