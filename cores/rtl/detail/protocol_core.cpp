// The network interface of a block of RTL: it has a protocol turn TLM messages into scripts, and
// keeps the block in step with the chip. The model runs beside the block, to check it and to say
// which steps have work, but the spikes that leave are the block's.

#include <fmt/core.h>
#include <algorithm>
#include <map>
#include <utility>

#include "base/output_files.hpp"
#include "base/text.hpp"
#include "cores/rtl/detail/protocol.hpp"
#include "cores/stepped/stepped_core.hpp"

namespace spikeloom::rtl {
namespace {

/// A block's states cannot be read out. So each pass has a copy of the block, which keeps them.
struct LoadedBlock {
  std::unique_ptr<Protocol> protocol;
  std::unique_ptr<Bench> bench;
  std::vector<std::size_t> local_slices;  ///< In the block's numbering.
};

class ProtocolCore : public SteppedCore {
 public:
  ProtocolCore(const sc_core::sc_module_name& name, const Settings& settings,
               const TileContext& context, const ProtocolMaker& make_protocol)
      : SteppedCore(name, context, {}), settings_(settings) {
    for (std::size_t local_slice = 0; local_slice < slice_count(); ++local_slice) {
      blocks_[run().contents.on_core[id()][local_slice]->pass].local_slices.push_back(local_slice);
    }
    for (auto& [pass, block] : blocks_) {
      load(block, run().wiring.passes() > 1 ? fmt::format("_pass_{}", pass) : "", make_protocol);
    }
  }

  void finish(Ticks end) override {
    SteppedCore::finish(end);
    for (auto& [pass, block] : blocks_) {
      fail_if(block, block.bench->finish());
    }
    publish_files();
  }

 private:
  LoadedBlock& loaded() { return blocks_.at(loaded_pass()); }

  std::size_t in_block(std::size_t local_slice) {
    const std::vector<std::size_t>& held = loaded().local_slices;
    return std::ranges::find(held, local_slice) - held.begin();
  }

  void load(LoadedBlock& block, const std::string& suffix, const ProtocolMaker& make_protocol) {
    const Position at = run().routes.topology().position(id());
    BlockContext context{.run = run(),
                         .settings = settings_,
                         .core_name = run().routes.topology().name(id()),
                         .file_stem = fmt::format("core_{}_{}{}", at.x, at.y, suffix)};
    for (const std::size_t local_slice : block.local_slices) {
      context.slices.push_back(&slice_of(local_slice));
    }
    block.protocol = make_protocol(context);
    block.bench = std::make_unique<Bench>(
        ("transactor" + suffix).c_str(), [&block] { return block.protocol->make_device(); },
        settings_, clock(),
        RandomStream(run().workspace.seed, "back-pressure").branch(id().value()),
        [this](const Outcome& outcome) { take_outcome(outcome); });
    block.bench->load(block.protocol->loading());
    if (settings_.waveforms) {
      const std::string path = fmt::format("{}/{}.{}", settings_.waveforms.path, context.file_stem,
                                           block.protocol->waveform_extension());
      check_output_file(path, run().may_overwrite);
      block.bench->record_waveform(path);
    }
  }

  void publish_files() {
    for (auto& [pass, block] : blocks_) {
      block.bench->publish_waveform();
      block.protocol->publish_files();
    }
  }

  void fail_if(const LoadedBlock& block, const std::string& failure, std::string_view hint = "") {
    if (failure.empty()) {
      return;
    }
    // Waveforms and vectors are wanted most when something is wrong.
    publish_files();
    const double seconds =
        static_cast<double>(block.bench->waveform_time()) / run().ticks_per_second;
    throw InputError(
        settings_.where,
        fmt::format("in step {}, on {}, the RTL {}", step_, run().routes.topology().name(id()),
                    failure),
        fmt::format("Look at {} up to {:.0f} ns, {}.{}", block.protocol->top(), seconds * 1e9,
                    settings_.waveforms ? "in the folder " + quote(settings_.waveforms.path)
                                        : "with 'waveforms: FOLDER' beside this key",
                    hint));
  }

  void start(std::size_t local_slice, Exchange exchange) {
    meter_ = &meter_of(local_slice);
    work_for(slice_of(local_slice).layer().id);
    pause();
    loaded().bench->exchange(local_time(), std::move(exchange));
  }

  void take_outcome(const Outcome& outcome) {
    fail_if(loaded(), outcome.failure);
    resume(loaded().protocol->take_outcome(outcome, *meter_));
  }

  WorkCost add_spikes(const Message& message) override {
    SteppedCore::add_spikes(message);
    step_ = message.step;
    if (std::optional<Exchange> exchange = loaded().protocol->take_spikes(message)) {
      start(projections_from(message.population).front().resident, std::move(*exchange));
    }
    return {};
  }

  /// The block takes the time.
  WorkCost charge_integrating(Meter& /*meter*/, const Integration& job) override {
    if (job.work.events > 0) {
      loaded().protocol->note_input(in_block(job.resident), job.due);
    }
    return {};
  }

  bool is_ready_to_compute(std::size_t local_slice, Step step) override {
    step_ = step;
    std::optional<Exchange> exchange = loaded().protocol->evaluate(in_block(local_slice), step);
    if (!exchange) {
      return true;
    }
    start(local_slice, std::move(*exchange));
    return false;
  }

  Evaluation compute(std::size_t local_slice, Step step, Lanes lanes) override {
    Evaluation evaluation = SteppedCore::compute(local_slice, step, lanes);
    answer_ = loaded().protocol->answer(in_block(local_slice), step, evaluation);
    fail_if(loaded(), answer_.failure, answer_.hint);
    evaluation.spikes = answer_.spikes;
    return evaluation;
  }

  // The network interface takes a cycle for each flit that does not pass through the block's input.
  WorkCost charge_taking_in(Meter& meter, const Message& message, Ticks /*queued*/) override {
    return message.is_sync() ? charge_receiving(meter, message.size) : WorkCost{};
  }
  WorkCost charge_receiving(Meter& /*meter*/, TrafficSize traffic) override {
    return {traffic.flits};
  }
  WorkCost charge_sending(Meter& /*meter*/, TrafficSize traffic) override {
    return {traffic.flits};
  }
  WorkCost charge_evaluating(Meter& /*meter*/, const NeuronUpdates& /*job*/) override { return {}; }

  const Settings& settings_;
  std::map<Pass, LoadedBlock> blocks_;

  // The exchange with the RTL that is under way.
  Step step_ = 0;
  Meter* meter_ = nullptr;
  BlockAnswer answer_;
};

}  // namespace

std::unique_ptr<Tile> make_protocol_core(const Settings& settings, const TileContext& context,
                                         const ProtocolMaker& make_protocol) {
  return std::make_unique<ProtocolCore>(context.module_name().c_str(), settings, context,
                                        make_protocol);
}

}  // namespace spikeloom::rtl
