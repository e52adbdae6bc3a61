// The protocol of a core that knows no steps. Spikes wait beside it until all of their step's input
// is there. A user's adapter then plays that step, and what the core sends meanwhile belongs to it.

#include "cores/rtl/detail/adapter_protocol.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <utility>

#include "cores/rtl/answer.hpp"
#include "cores/rtl/detail/slice_contents.hpp"

namespace spikeloom::rtl {
namespace {

struct AdapterCharges {
  AdapterCharges(Ledger& ledger, const Settings& settings)
      : busy_cycle(ledger.list({"rtl", "busy cycle", settings.cycle_energy})),
        clearing_cycle(ledger.list({"rtl", "cycle between samples", settings.cycle_energy})),
        synapse(ledger.list({"rtl", "synapse", settings.synapse_energy})),
        update(ledger.list({"rtl", "neuron update", settings.update_energy})),
        spike(ledger.list({"rtl", "spike", settings.spike_energy})),
        merged_spike(ledger.list({"rtl", "spike merged with another", {0, "assumed"}})),
        dropped_event(ledger.list({"rtl", "event dropped between samples", {0, "assumed"}})) {}

  ChargeId busy_cycle;
  ChargeId clearing_cycle;
  ChargeId synapse;
  ChargeId update;
  ChargeId spike;
  // These are free. They show what does not leave the core.
  ChargeId merged_spike;
  ChargeId dropped_event;
};

class AdapterProtocol : public Protocol {
 public:
  AdapterProtocol(const AdaptedDesign& design, const Adapter& adapter, const BlockContext& block)
      : design_(design),
        adapter_(adapter),
        network_(block.run.network),
        slice_(*block.slices.at(0)),
        layer_(slice_.layer().population),
        checks_(block.settings.check),
        where_(block.settings.where),
        limits_(adapter.limits()),
        // A threshold neuron starts each step afresh, which a core's own neurons may not.
        period_(layer_.model->traits().name == "threshold" ? 1 : layer_.reset_period),
        charges_(block.run.ledger, block.settings),
        unrolled_(unroll(network_, slice_)) {
    unrolled_.contents.parameters = parameters_in(slice_, 0);
    if (const std::string why = weights_beyond_limits(contents(), limits_); !why.empty()) {
      throw InputError(where_,
                       fmt::format("{} {}, to which synapses between two neurons of {} add up",
                                   design.top, why, quote(layer_.name)),
                       "Give each such synapse a projection of its own.");
    }
  }

  std::string top() const override { return design_.top; }
  std::string waveform_extension() const override { return design_.waveform_extension; }
  WiredDevice make_device() const override {
    return {design_.make(), adapter_.pinout(), design_.top, {design_.adapter_file}};
  }

  Script loading() override {
    Script script = configuration();
    script.wait_until_idle();
    return script;
  }

  std::optional<Exchange> take_spikes(const Message& message) override {
    const Shape& shape = network_[message.population].shape;
    const auto& axons_of = unrolled_.axons_of[message.population];
    for (const Spike& spike : message.spikes) {
      if (const auto found = axons_of.find(shape.number(spike.at)); found != axons_of.end()) {
        for (const std::uint32_t axon : found->second) {
          keep({axon, spike.value}, message.step);
        }
      }
    }
    return std::nullopt;
  }

  /// The steps that the model has skipped are played first, so that the core misses no leak.
  std::optional<Exchange> evaluate(std::size_t /*slice*/, Step step) override {
    if (next_step_ > step) {
      return std::nullopt;
    }
    is_clearing_ = step >= cleared_for_ + period_;
    Script script = is_clearing_ ? clear_for(step - step % period_) : play_step(next_step_++);
    script.wait_until_idle();
    return Exchange{std::move(script)};
  }

  Cycles take_outcome(const Outcome& outcome, Meter& meter) override {
    if (is_clearing_) {
      meter.count(charges_.clearing_cycle, outcome.cycles);
      meter.count(charges_.dropped_event, outcome.response.events.size());
    } else {
      meter.count(charges_.busy_cycle, outcome.cycles);
      meter.count(charges_.synapse, std::exchange(synapses_, 0));
      meter.count(charges_.update, contents().neurons);
      for (const Firing& firing : decode(outcome.response)) {
        meter.count(charges_.spike, 1);
        meter.count(charges_.merged_spike,
                    !layer_.graded && fired_.contains(firing.neuron) ? 1 : 0);
        std::int64_t& value = fired_[firing.neuron];
        value = layer_.graded ? value + firing.value : firing.value;
      }
    }
    return outcome.cycles;
  }

  BlockAnswer answer(std::size_t /*slice*/, Step /*step*/, const Evaluation& model) override {
    BlockAnswer answer;
    std::vector<Flit> flits;
    for (const auto& [neuron, value] : std::exchange(fired_, {})) {
      if (std::string failure = check_spike(neuron, value); !failure.empty()) {
        return {
            .failure = failure,
            .hint = " The adapter has to silence unused neurons, or leave them out in 'decode'."};
      }
      if (value != 0) {
        flits.push_back({.address = neuron, .value = static_cast<std::int32_t>(value)});
        answer.spikes.push_back({slice_.neurons().at(neuron), flits.back().value});
      }
    }
    if (checks_) {
      // Such a core does not say how many neurons it has evaluated, so it gets the model's DONE.
      const std::vector<Flit> expected = expected_answer(slice_, {}, model);
      flits.push_back(expected.back());
      answer.failure = difference(slice_, expected, flits);
      answer.hint = answer.failure.empty() ? "" : hint_on_difference();
    }
    return answer;
  }

 private:
  const SliceContents& contents() const { return unrolled_.contents; }
  Step sample_of(Step step) const { return step / layer_.reset_period; }

  /// Calls one of the adapter's functions. A logic error in the user's code becomes an InputError.
  void call(const char* function, const auto& work) const {
    try {
      work();
    } catch (const std::logic_error& error) {
      throw InputError(
          {design_.adapter_file},
          fmt::format("the adapter's '{}' failed on a slice of {}: {}", function,
                      quote(layer_.name), error.what()),
          "Mend that function. A slice may be smaller than the core, and a step empty.");
    }
  }

  Script configuration() const {
    Script script;
    script.reset();
    call("configure", [&] { adapter_.configure(contents(), script); });
    return script;
  }

  std::vector<Firing> decode(const Response& response) const {
    std::vector<Firing> fired;
    call("decode", [&] { fired = adapter_.decode(contents(), response); });
    return fired;
  }

  std::string hint_on_difference() const {
    const bool may_be_early = adapter_.pinout().busy.name.empty();
    return fmt::format(
        " Check the pinout{} first. If its arithmetic is its own, give the layer a neuron "
        "program that matches, or set 'check: false'.",
        may_be_early ? ", and whether quiet_cycles is long enough," : "");
  }

  void keep(AxonSpike spike, Step fired_in) {
    const IntegerRange range = limits_.spike_values.value_or(IntegerRange{1, 1});
    if (spike.value < range.lowest || spike.value > range.highest) {
      throw InputError(
          where_,
          fmt::format("{} takes spikes from {} to {}, but {} gets one of {} in step {}",
                      design_.top, range.lowest, range.highest, quote(layer_.name), spike.value,
                      fired_in),
          "Scale that layer's input down, or have the adapter split such a spike and "
          "widen its spike_values.");
    }
    const Step due = fired_in + contents().axons[spike.axon].delay;
    if (sample_of(due) == sample_of(fired_in)) {
      waiting_[due].push_back(spike);
    }
  }

  Script clear_for(Step step) {
    const bool is_new_sample = sample_of(step) != sample_of(cleared_for_);
    cleared_for_ = step;
    next_step_ = step;
    if (!layer_.sample_parameters.empty() && is_new_sample) {
      unrolled_.contents.parameters = parameters_in(slice_, sample_of(step));
      return configuration();
    }
    Script script;
    call("clear", [&] { adapter_.clear(contents(), script); });
    return script;
  }

  Script play_step(Step step) {
    StepInput input{step - cleared_for_, step + 1 == cleared_for_ + period_};
    if (auto due = waiting_.extract(step)) {
      input.spikes = std::move(due.mapped());
    }
    std::ranges::sort(input.spikes, {},
                      [](AxonSpike spike) { return std::pair(spike.axon, spike.value); });
    for (const AxonSpike spike : input.spikes) {
      synapses_ += unrolled_.synapses[spike.axon];
    }
    Script script;
    call("step", [&] { adapter_.step(contents(), input, script); });
    return script;
  }

  /// Why a spike cannot be sent on, whatever the model says. Empty if it can.
  std::string check_spike(std::uint32_t neuron, std::int64_t value) const {
    if (neuron >= contents().neurons) {
      return fmt::format("fired neuron {}, but its slice of {} has only {}", neuron,
                         quote(layer_.name), contents().neurons);
    }
    if (layer_.graded ? std::abs(value) > layer_.peak : value < 0 || value > 1) {
      return fmt::format("sent {} from neuron {}, which is no value of a spike of {}", value,
                         neuron, quote(layer_.name));
    }
    return "";
  }

  const AdaptedDesign& design_;
  const Adapter& adapter_;
  const Network& network_;
  const Slice& slice_;
  const Population& layer_;
  bool checks_;
  Location where_;
  Limits limits_;
  Step period_;  ///< The core is cleared at each multiple of this step.
  AdapterCharges charges_;
  UnrolledSlice unrolled_;

  std::map<Step, std::vector<AxonSpike>> waiting_;
  Step cleared_for_ = 0;
  Step next_step_ = 0;  ///< The first that the core has not been given.
  bool is_clearing_ = false;
  std::uint64_t synapses_ = 0;  ///< Of the step that is being played.
  std::map<std::uint32_t, std::int64_t> fired_;
};

}  // namespace

std::unique_ptr<Protocol> make_adapter_protocol(const AdaptedDesign& design, const Adapter& adapter,
                                                const BlockContext& block) {
  return std::make_unique<AdapterProtocol>(design, adapter, block);
}

}  // namespace spikeloom::rtl
