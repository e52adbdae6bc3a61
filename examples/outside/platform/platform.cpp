// A sensor writes spikes to a chip once a millisecond, and the chip writes its answers back.

#include <iostream>

#include "arch/embedding/chip_module.hpp"
#include "arch/load.hpp"

namespace {

using spikeloom::ChipModule;
using spikeloom::SpikeRecord;

class Sensor : public sc_core::sc_module {
 public:
  SPIKELOOM_HAS_PROCESS(Sensor);

  Sensor(const sc_core::sc_module_name& name, std::uint32_t ears) : sc_module(name), ears_(ears) {
    from_chip.register_b_transport(this, &Sensor::take_answer);
    SC_THREAD(listen);
  }

  tlm_utils::simple_initiator_socket<Sensor> to_chip{"to_chip"};
  tlm_utils::simple_target_socket<Sensor> from_chip{"from_chip"};

 private:
  /// The left ear hears a click in step 1, and the right one in step 0, 1 and then 2.
  void listen() {
    for (std::uint32_t right = 0; right < 3; ++right) {
      wait(1, sc_core::SC_MS);
      write(ChipModule::spikes_register, SpikeRecord{.layer = ears_, .step = 1, .neuron = 0});
      write(ChipModule::spikes_register, SpikeRecord{.layer = ears_, .step = right, .neuron = 1});
      write(ChipModule::steps_register, std::uint32_t{3});
    }
  }

  void write(std::uint64_t address, auto data) {
    tlm::tlm_generic_payload transaction;
    transaction.set_write();
    transaction.set_address(address);
    transaction.set_data_ptr(reinterpret_cast<unsigned char*>(&data));
    transaction.set_data_length(sizeof data);
    transaction.set_streaming_width(sizeof data);
    sc_core::sc_time delay;
    to_chip->b_transport(transaction, delay);
    sc_assert(transaction.is_response_ok());
  }

  void take_answer(tlm::tlm_generic_payload& transaction, sc_core::sc_time& /*delay*/) {
    const bool is_spike = transaction.get_address() == ChipModule::spikes_register;
    if (!is_spike) {
      std::cout << sc_core::sc_time_stamp() << ", sample " << samples_++ << ": "
                << (has_fired_ ? "coincidence" : "silence") << "\n";
    }
    has_fired_ = is_spike;
    transaction.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  std::uint32_t ears_;
  int samples_ = 0;
  bool has_fired_ = false;
};

}  // namespace

int sc_main(int /*argc*/, char** /*argv*/) {
  ChipModule chip("chip", spikeloom::load_chip("seneca"), spikeloom::load_workload("network.yaml"));
  Sensor sensor("sensor", chip.layer("ears"));
  sensor.to_chip.bind(chip.input);
  chip.output.bind(sensor.from_chip);
  sc_core::sc_start();

  if (const spikeloom::Results results = chip.results(); results.hardware) {
    std::cout << results.hardware->energy_j() << " J\n";
  }
  return 0;
}
