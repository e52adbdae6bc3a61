// What work costs on a GPU's multiprocessor, and how it tests its shaders. docs/faults.md has the
// same rules.

#include "cores/shader/core.hpp"

#include <cmath>
#include "cores/stepped/stepped_core.hpp"

namespace spikeloom::shader {

namespace {

/// The share of a core's states that its shared memory has no room for, in its fullest pass.
double spilt_share(const Settings& settings, const TileContext& context) {
  double share = 0;
  for (const auto& [pass, demands] : context.run.contents.demands_by_pass(context.id)) {
    std::int64_t states = 0;
    std::int64_t excess = -settings.memory_bits();
    for (const SliceDemand& demand : demands) {
      states += Settings::bits_of_states(demand);
      excess += settings.bits_of_weights_in(Store::shared, demand);
    }
    share = std::max(share, ratio(std::clamp<std::int64_t>(states + excess, 0, states), states));
  }
  return share;
}

class Core : public SteppedCore {
 public:
  Core(const sc_core::sc_module_name& name, const Settings& settings, const TileContext& context,
       double spilt)
      : SteppedCore(name, context,
                    {.uses_shared_memory = spilt > 0 || settings.weights_in == Store::global}),
        settings_(settings),
        spilt_parts_(static_cast<std::uint64_t>(std::ceil(spilt * parts_per_whole))),
        work_(list("shaders")),
        tests_(list("fault_detection")),
        shared_access_(
            run().ledger.list({"local_memory", "word of shared memory", settings.shared_access})) {
    for (const Placement* slice : run().contents.on_core[id()]) {
      programs_.push_back(settings.program_for(run().network[slice->population]));
    }
    evaluations_.resize(programs_.size());
  }

 private:
  static constexpr std::uint64_t parts_per_whole = 1 << 16;

  struct Account {
    ChargeId issue;
    ChargeId operation;
  };

  Account list(const char* component) const {
    return {run().ledger.list({component, "warp instruction", settings_.issue}),
            run().ledger.list({component, "thread instruction", settings_.operation})};
  }

  /// Threads without work take their turn, but draw nothing.
  WorkCost execute(Meter& meter, Account account, std::uint64_t instructions, std::uint64_t warps,
                   std::uint64_t threads) const {
    meter.count(account.issue, instructions * warps);
    meter.count(account.operation, instructions * threads);
    return {instructions * warps * settings_.cycles_per_issue()};
  }

  WorkCost execute_alone(Meter& meter, std::uint64_t instructions) const {
    return execute(meter, work_, instructions, 1, 1);
  }

  /// What is rounded off is carried, so that the totals do not depend on how the work was cut up.
  WorkCost access_states(Meter& meter, std::uint64_t words) {
    carried_ += words * spilt_parts_;
    const std::uint64_t global = carried_ / parts_per_whole;
    carried_ %= parts_per_whole;
    meter.count(shared_access_, words - global);
    return {0, global * word_bits};
  }

  WorkCost read_weights(Meter& meter, std::uint64_t words) const {
    const bool is_global = settings_.weights_in == Store::global;
    meter.count(shared_access_, is_global ? 0 : words);
    return {0, is_global ? words * word_bits : 0};
  }

  bool allows_threads() const override { return true; }

  WorkCost charge_receiving(Meter& meter, TrafficSize traffic) override {
    return execute_alone(meter, traffic.packets * settings_.per_packet);
  }
  WorkCost charge_sending(Meter& meter, TrafficSize traffic) override {
    return execute_alone(meter, traffic.packets * settings_.per_packet);
  }

  // A spike's synapses are dealt over the threads, whether or not they lie side by side.
  WorkCost charge_integrating(Meter& meter, const Integration& job) override {
    const auto [events, runs, synapses] = job.work;
    const auto warp = static_cast<std::uint64_t>(settings_.warp);
    const std::uint64_t warps = job.run_length > 1
                                    ? runs * divide_up<std::uint64_t>(job.run_length, warp)
                                    : events + (job.is_addressed ? 0 : synapses / warp);
    WorkCost cost = execute_alone(meter, events * settings_.per_event);
    cost += execute(meter, work_, settings_.per_synapse, synapses == 0 ? 0 : warps, synapses);
    return cost + read_weights(meter, synapses * (job.indexed ? 2 : 1)) +
           access_states(meter, 2 * synapses);
  }

  // Each neuron has a thread, which looks whether it has input.
  WorkCost charge_evaluating(Meter& meter, const NeuronUpdates& job) override {
    const Program& program = programs_[job.resident];
    const std::uint64_t warps =
        divide_up<std::uint64_t>(std::max(job.searched, job.updates), settings_.warp);
    return execute(meter, work_, program.instructions, warps, job.updates) +
           access_states(meter, job.searched + job.updates * program.accesses);
  }

  // Threads can gather, so a run is dealt over them wherever its items lie.
  WorkCost charge_learning(Meter& meter, std::size_t /*local_slice*/,
                           const LearningWork& work) override {
    const auto [program, weight_words] = settings_.learning_program(*work.routine, work.access);
    return execute_alone(meter, work.runs * settings_.per_event) +
           execute(meter, work_, program.instructions, work.issues(settings_.warp), work.items) +
           read_weights(meter, work.items * weight_words) +
           access_states(meter, work.items * program.accesses);
  }

  WorkCost charge_reading(Meter& meter, std::uint64_t bits) override {
    const std::uint64_t words = divide_up<std::uint64_t>(bits, word_bits);
    meter.count(shared_access_, words);
    return execute(meter, work_, 1, divide_up<std::uint64_t>(words, settings_.warp), words);
  }

  WorkCost check_lanes(Meter& meter, const LaneCheck& check) override {
    const Program& program = programs_[check.resident];
    if (settings_.detection == Detection::none ||
        ++evaluations_[check.resident] % settings_.detection_period != 0 || !check.winner) {
      return {};
    }
    const bool votes = settings_.detection == Detection::vote;
    if (health().has_faults()) {
      const auto lane = static_cast<std::uint32_t>(*check.winner % settings_.shaders);
      const Lanes lanes = health().lanes(moment(check.step));
      if (votes ? is_outvoted(lane, lanes, check.step) : lanes.of(lane) == LaneOutput::firing) {
        health().disable(lane, moment(check.step));
      }
    }
    const std::uint64_t synapses = votes ? check.synapses : 0;
    return execute(meter, tests_, program.instructions + synapses * settings_.per_synapse, 1,
                   votes ? 2 : 1) +
           read_weights(meter, synapses);
  }

  /// Its nearest neighbours in use compute the winner again. They disagree unless they are as
  /// healthy, or as broken, as it is.
  bool is_outvoted(std::size_t lane, Lanes lanes, Step step) {
    const std::size_t count = lanes.outputs.size();
    const auto disagrees = [&](std::size_t stride) {
      std::size_t neighbour = (lane + stride) % count;
      while (neighbour != lane && health().is_disabled(neighbour, step)) {
        neighbour = (neighbour + stride) % count;
      }
      return lanes.of(neighbour) != lanes.of(lane);
    };
    return disagrees(1) && disagrees(count - 1);
  }

  const Settings& settings_;
  std::uint64_t spilt_parts_;
  std::uint64_t carried_ = 0;
  Account work_;
  Account tests_;
  ChargeId shared_access_;
  std::vector<Program> programs_;
  std::vector<std::uint64_t> evaluations_;  ///< So far, by slice.
};

}  // namespace

std::unique_ptr<Tile> make_core(const Settings& settings, const TileContext& context) {
  return std::make_unique<Core>(context.module_name().c_str(), settings, context,
                                spilt_share(settings, context));
}

}  // namespace spikeloom::shader
