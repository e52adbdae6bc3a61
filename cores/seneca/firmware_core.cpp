// Firmware decides which weights reach which sums, and which spikes leave. Synchronisation stays
// with the network interface, at the table's counts.

#include "cores/seneca/firmware_core.hpp"

#include <fmt/core.h>
#include <optional>
#include <utility>

#include "cores/seneca/core.hpp"
#include "cores/seneca/firmware_configuration.hpp"
#include "cores/seneca/loop_buffer.hpp"
#include "cores/seneca/processor.hpp"

namespace spikeloom::seneca {
namespace {

constexpr std::uint32_t register_block = 0x100;
constexpr std::uint32_t configuration_block = 0x10000000;

class FirmwareCore : public Core {
 public:
  FirmwareCore(const sc_core::sc_module_name& name, const Settings& settings,
               const riscv::Program& firmware, const TileContext& context)
      : Core(name, settings, context,
             {.receive = settings.instructions.receive, .send = settings.instructions.send}),
        processor_("processor", firmware, run().routes.topology().name(id()),
                   settings.firmware.watchdog),
        loop_buffer_([this](std::uint32_t entry) { evaluate_on_request(entry); }),
        first_projection_(run().wiring.passes() * run().network.populations().size()) {
    std::vector<SenecaProjection> projections;
    for (Pass pass = 0; pass < run().wiring.passes(); ++pass) {
      for (const PopulationId source : run().network.populations().ids()) {
        first_projection_[entry_for(source, pass)] = projections.size();
        for (const InputProjection& incoming : projections_from(source, pass)) {
          Slice& slice = slice_of(incoming.resident);
          projections.push_back(describe_projection(slice, incoming.input, {firmware.file}));
          projections.back().source_layer = entry_for(source, pass).value();
          loop_buffer_.targets.push_back(
              {projections.back(), &slice, incoming.input, run().network[source].peak});
        }
      }
    }
    configuration_.describe(first_projection_.size(), projections);
    processor_.map({SENECA_LOOP_BUFFER, register_block}, loop_buffer_);
    processor_.map({SENECA_INPUT_FIFO, register_block}, input_);
    processor_.map({SENECA_EVENT_GENERATOR, register_block}, generator_);
    processor_.map({SENECA_OUTPUT_FIFO, register_block}, output_);
    processor_.map({SENECA_CONFIGURATION, configuration_block}, configuration_);
  }

 private:
  struct Request {
    std::size_t local_slice;
    Step step;
    Lanes lanes;
  };

  /// To the firmware, a layer is a different source in each pass.
  PopulationId entry_for(PopulationId source, Pass pass) const {
    return PopulationId(pass * run().network.populations().size() + source.value());
  }

  /// Returns the instructions that the entry took.
  std::uint64_t hand_to_firmware(std::uint32_t entry, const Spike& spike) {
    input_.push(entry, spike);
    return processor_.run_until_idle();
  }

  /// Like loading a chip, it is free.
  void start_up() {
    if (!std::exchange(has_started_, true)) {
      processor_.run_until_idle();
    }
  }

  WorkCost add_spikes(const Message& message) override {
    const std::vector<InputProjection>& all_incoming = projections_from(message.population);
    if (all_incoming.empty()) {
      return {};
    }
    start_up();
    const PopulationId entry = entry_for(message.population, loaded_pass());
    loop_buffer_.source = entry;
    loop_buffer_.step = message.step;
    std::uint64_t instructions = 0;
    for (const Spike& spike : message.spikes) {
      instructions += hand_to_firmware(entry.value(), spike);
    }
    loop_buffer_.source.reset();
    WorkCost cost = control(meter_of(all_incoming.front().resident), instructions);
    std::size_t projection = first_projection_[entry];
    for (const InputProjection& incoming : all_incoming) {
      cost += charge_projection(incoming, message,
                                std::exchange(loop_buffer_.targets[projection++].work, {}));
    }
    return cost;
  }

  Evaluation compute(std::size_t local_slice, Step step, Lanes lanes) override {
    start_up();
    request_ = {local_slice, step, lanes};
    output_.open(slice_of(local_slice));
    evaluation_instructions_ = hand_to_firmware(SENECA_EVALUATE | local_slice, {});
    if (request_) {
      processor_.fail(fmt::format("waits for input without having evaluated slice {}", local_slice),
                      "Write the FIFO's entry to the loop buffer's 'evaluate'.");
    }
    generator_.capture(slice_of(local_slice).neurons(), {});
    evaluation_.spikes = output_.close();
    return evaluation_;
  }

  void evaluate_on_request(std::uint32_t entry) {
    const std::optional<Request> request = std::exchange(request_, std::nullopt);
    if (!request || (entry & ~SENECA_EVALUATE) != request->local_slice) {
      throw riscv::Trap(fmt::format("evaluates slice {}, which the FIFO has not asked for",
                                    entry & ~SENECA_EVALUATE));
    }
    evaluation_ = Core::compute(request->local_slice, request->step, request->lanes);
    generator_.capture(slice_of(request->local_slice).neurons(), evaluation_.spikes);
  }

  WorkCost charge_taking_in(Meter& meter, const Message& message, Ticks /*queued*/) override {
    return message.is_sync() ? charge_receiving(meter, message.size)
                             : read_fifo(meter, message.size);
  }

  WorkCost charge_evaluating(Meter& meter, const NeuronUpdates& job) override {
    return control(meter, std::exchange(evaluation_instructions_, 0)) +
           Core::charge_evaluating(meter, job);
  }

  WorkCost charge_sending(Meter& meter, TrafficSize traffic) override {
    return write_fifo(meter, traffic);
  }

  WorkCost charge_sending_sync(Meter& meter, TrafficSize traffic) override {
    return Core::charge_sending(meter, traffic);
  }

  Processor processor_;
  ConfigurationMemory configuration_;
  InputFifo input_;
  LoopBuffer loop_buffer_;
  EventGenerator generator_;
  OutputFifo output_;
  /// Projections are numbered by their source, in the order of its projections.
  IndexedVector<PopulationId, std::size_t> first_projection_;
  bool has_started_ = false;
  std::optional<Request> request_;
  Evaluation evaluation_;
  std::uint64_t evaluation_instructions_ = 0;
};

}  // namespace

std::unique_ptr<Tile> make_firmware_core(const Settings& settings, const riscv::Program& firmware,
                                         const TileContext& context) {
  return std::make_unique<FirmwareCore>(context.module_name().c_str(), settings, firmware, context);
}

}  // namespace spikeloom::seneca
