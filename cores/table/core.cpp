// A core that looks the energy and time of each operation up in a table.

#include "cores/table/core.hpp"

#include <map>

#include "cores/stepped/stepped_core.hpp"
#include "network/connectivity/convolution.hpp"

namespace spikeloom::table {

namespace {

std::int64_t routers_in_use(const RunContext& run) {
  const Topology& topology = run.routes.topology();
  std::vector<bool> is_used(topology.routers());
  for (const TileId core : run.wiring.used_cores()) {
    is_used[topology.router_at(topology.router_of(core))] = true;
  }
  return std::count(is_used.begin(), is_used.end(), true);
}

class Core : public SteppedCore {
 public:
  Core(const sc_core::sc_module_name& name, const Settings& settings, const TileContext& context)
      : SteppedCore(name, context,
                    {.streams_spikes = settings.streams_spikes,
                     .sends_by_columns = settings.neuron_order == NeuronOrder::columns,
                     .queue_packets = settings.bounded_queue()}),
        settings_(settings),
        barrier_cycles_(to_cycles(settings.barrier_s(routers_in_use(context.run)))),
        neuron_(list("neurons", "neuron", settings.neuron)),
        update_(list("neurons", "update", settings.update)),
        spike_(list("neurons", "spike", settings.spike)),
        send_(list("messages", "send", settings.send)),
        receive_(list("messages", "receive", settings.receive)),
        convolution_(list("synapses", "convolution", settings.convolution_synapse)),
        dense_(list("synapses", "dense", settings.dense_synapse)),
        sparse_(list("synapses", "sparse", settings.sparse_synapse)),
        event_(list("synapses", "event", settings.event)),
        discarded_(list("synapses", "discarded", settings.discarded_synapse)),
        kernel_(list("synapses", "kernel", settings.kernel)) {
    for (const Placement* slice : run().contents.on_core[id()]) {
      const Box& box = slice->neurons.bounds();
      SliceSize& size =
          sizes_.emplace_back(slice->neurons.size(), settings.group_factor(box.channels.size()));
      for (const Projection& input : run().network.inputs_of(slice->population)) {
        const ConvolutionGeometry* window = input.connectivity->geometry();
        const bool slides =
            window != nullptr && encoding_of(input.connectivity->name()) == Encoding::convolution;
        size.kernels += slides ? window->count_kernels(box) : 0;
        size.taps_met.push_back(slides ? window->taps_met_in(box) : 0);
      }
    }
  }

 private:
  struct Operation {
    ChargeId charge;
    double cycles;
  };

  struct SliceSize {
    std::uint64_t neurons = 0;
    double group_factor = 1;  ///< Of its channels.
    std::uint64_t kernels = 0;
    /// For each input, the weights that one event meets. 0 unless it is a convolution.
    std::vector<std::uint64_t> taps_met{};
  };

  double to_cycles(double seconds) const {
    return seconds * run().ticks_per_second / static_cast<double>(clock().period);
  }

  Operation list(const char* component, const char* item, const Price& price) const {
    return {run().ledger.list({component, item, price.energy}), to_cycles(price.time.value)};
  }

  static double count(Meter& meter, const Operation& operation, std::uint64_t times) {
    meter.count(operation.charge, times);
    return operation.cycles * static_cast<double>(times);
  }

  /// What is rounded off is carried to the next piece of work.
  WorkCost take(double cycles) {
    const Cycles whole = to_ticks(std::max(cycles + carried_, 0.0));
    carried_ += cycles - static_cast<double>(whole);
    return {whole};
  }

  /// With `overlap`, the receiving side keeps a time of its own.
  WorkCost take_on_receiving_side(double cycles) {
    if (!settings_.overlap) {
      return take(cycles);
    }
    receiver_free_ += to_ticks(cycles * static_cast<double>(clock().period));
    return {};
  }

  Ticks receiver_free() const override { return receiver_free_; }

  WorkCost charge_taking_in(Meter& meter, const Message& message, Ticks queued) override {
    if (message.kind != Message::Kind::spikes) {
      return message.kind == Message::Kind::release ? take(barrier_cycles_) : WorkCost{};
    }
    receiver_free_ = std::max(receiver_free_, queued);
    return charge_receiving(meter, message.size);
  }

  bool allows_threads() const override { return true; }

  WorkCost charge_receiving(Meter& meter, TrafficSize traffic) override {
    return take_on_receiving_side(count(meter, receive_, traffic.packets));
  }

  const Operation& synapse_of(std::string_view connectivity) const {
    const Encoding encoding = settings_.charged_encoding(encoding_of(connectivity));
    if (encoding == Encoding::convolution) {
      return convolution_;
    }
    return encoding == Encoding::dense ? dense_ : sparse_;
  }

  WorkCost charge_integrating(Meter& meter, const Integration& job) override {
    const auto [events, runs, synapses] = job.work;
    const std::uint64_t met = job.input ? events * sizes_[job.resident].taps_met[*job.input] : 0;
    const double in_groups = count(meter, synapse_of(job.connectivity), synapses) +
                             count(meter, discarded_, met - std::min(met, synapses));
    const WorkCost cost = take_on_receiving_side(
        count(meter, event_, events) + in_groups * settings_.group_factor(job.run_length));
    if (settings_.overlap) {
      integrated_at_[job.due] = receiver_free_;
    }
    return cost;
  }

  Cycles wait_for_input(Step step) override {
    Ticks ready = local_time();
    while (!integrated_at_.empty() && integrated_at_.begin()->first <= step) {
      ready = std::max(ready, integrated_at_.extract(integrated_at_.begin()).mapped());
    }
    return clock().cycle_at(ready - local_time());
  }

  WorkCost charge_evaluating(Meter& meter, const NeuronUpdates& job) override {
    const SliceSize& size = sizes_[job.resident];
    const double in_groups = count(meter, neuron_, job.evaluations * size.neurons) +
                             count(meter, kernel_, job.evaluations * size.kernels);
    return take(in_groups * size.group_factor + count(meter, update_, job.updates) +
                count(meter, spike_, job.spikes));
  }

  WorkCost charge_learning(Meter& meter, std::size_t /*local_slice*/,
                           const LearningWork& work) override {
    const auto [energy, times, seconds] = settings_.learning_price(*work.routine, work.access);
    const auto [listed, is_new] = learning_.try_emplace(&energy);
    if (is_new) {
      const bool is_trace = work.routine->item != LearningRoutine::Item::synapse;
      listed->second = run().ledger.list({is_trace ? "traces" : "synapses", "update", energy});
    }
    meter.count(listed->second, times * work.items);
    return take(to_cycles(seconds) * static_cast<double>(work.items));
  }

  WorkCost charge_sending(Meter& meter, TrafficSize traffic) override {
    return take(count(meter, send_, traffic.packets));
  }

  /// The barrier's time stands for all of it.
  WorkCost charge_sending_sync(Meter& /*meter*/, TrafficSize /*traffic*/) override { return {}; }

  const Settings& settings_;
  double barrier_cycles_;
  Operation neuron_;
  Operation update_;
  Operation spike_;
  Operation send_;
  Operation receive_;
  Operation convolution_;
  Operation dense_;
  Operation sparse_;
  Operation event_;
  Operation discarded_;
  Operation kernel_;
  std::map<const Cost*, ChargeId> learning_;
  std::vector<SliceSize> sizes_;
  double carried_ = 0;
  Ticks receiver_free_ = 0;
  std::map<Step, Ticks> integrated_at_;  ///< By the step in which the input is due.
};

}  // namespace

std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context) {
  return std::make_unique<Core>(context.module_name().c_str(), settings, context);
}

}  // namespace spikeloom::table
