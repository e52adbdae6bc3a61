#include "cores/stepped/stepped_core.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "cores/contest/contestant.hpp"
#include "cores/stepped/spike_groups.hpp"
#include "memory/prefetch_unit.hpp"

namespace spikeloom {

SteppedCore::SteppedCore(const sc_core::sc_module_name& name, const TileContext& context,
                         Features features)
    : MessagingTile(name, context),
      group_size_(features.group_size),
      projections_(run().network.populations().size()),
      meters_(run().ledger, id()),
      health_(run().faults[id()], features.lanes) {
  if (features.uses_shared_memory) {
    prefetch_ =
        std::make_unique<PrefetchUnit>("prefetch", run().shared_memory_of(id()), id(), run().ledger,
                                       [this](Ticks stall) { continue_after(stall); });
  }
  if (run().contest != nullptr) {
    contestant_ = std::make_unique<Contestant>(*this);
    return;
  }
  const Network& network = run().network;
  for (const SliceId slice : run().wiring[id()].slices) {
    const auto& [population, neurons, tile] = run().wiring.slices()[slice];
    const std::vector<Projection>& inputs = network.inputs_of(population);
    for (std::size_t input = 0; input < inputs.size(); ++input) {
      const Connectivity& connectivity = *inputs[input].connectivity;
      projections_[inputs[input].source].push_back(
          {slices_.size(), input, connectivity.storage_for(neurons).indices > 0,
           connectivity.shared_targets(), inputs[input].delay, connectivity.name()});
    }
    slices_.push_back(
        {slices_.size(), slice, population, Slice(*run().layers[slice], neurons, run().workspace),
         network.is_recurrent(population), network[population].model->traits().event_driven});
  }
}

SteppedCore::~SteppedCore() = default;

void SteppedCore::receive(const Message& message, Ticks queued) {
  if (contestant_) {
    contestant_->receive(message, queued);
    return;
  }
  // A core that is down loses its spikes. Its network interface still keeps it in step.
  if (message.kind == Message::Kind::spikes && health_.has_faults() &&
      health_.is_down(moment(message.step))) {
    return;
  }
  if (run().evaluation.uses_timer() && !has_alarm()) {
    start_timer();
  }
  WorkCost cost = charge_taking_in(meters_[message.layer()], message, queued);
  if (message.kind == Message::Kind::spikes) {
    cost += add_spikes(message);
  }
  if (run().evaluation.trigger == Trigger::packet) {
    look_for_work();
  }
  await_transfer(cost, queued, message.size.packets);
  spend(cost.cycles);
}

Cycles SteppedCore::take_increments(Step step, std::span<const std::uint32_t> neurons) {
  return contestant_->take_increments(step, neurons);
}

WorkCost SteppedCore::add_spikes(const Message& message) {
  WorkCost cost;
  for (const InputProjection& incoming : projections_[message.population]) {
    Slice& slice = slice_of(incoming.resident);
    cost += charge_projection(incoming, message,
                              slice.integrate(incoming.input, message.step, message.spikes));
  }
  return cost;
}

Evaluation SteppedCore::compute(std::size_t local_slice, Step step, Lanes lanes) {
  return slice_of(local_slice).evaluate(step, lanes);
}

WorkCost SteppedCore::charge_projection(const InputProjection& incoming, const Message& message,
                                        IntegrationWork work) {
  const LocalSlice& local_slice = slices_[incoming.resident];
  const Population& source = run().network[message.population];
  if (!source.partial_sum_of) {
    run().recorder.integrated(local_slice.population, work);
    running_statistics().activity.synaptic_ops += work.synapses;
  }
  IntegrationWork groups = work;
  if (group_size_ > 1 && message.size.packets < message.spikes.size()) {
    list_group_leaders(message.spikes, run().wiring.packetiser(message.population),
                       incoming.shared_targets, group_size_, leaders_);
    groups = local_slice.slice.work_for(incoming.input, leaders_);
  }
  Meter& meter = meters_[local_slice.population];
  const Integration integration{local_slice.index,
                                work,
                                groups,
                                local_slice.slice.run_length(incoming.input),
                                source.graded,
                                incoming.indexed,
                                message.step + incoming.delay,
                                incoming.connectivity};
  return with_shared_memory(meter, charge_integrating(meter, integration));
}

WorkCost SteppedCore::with_shared_memory(Meter& meter, WorkCost cost) const {
  if (cost.shared_bits > 0) {
    prefetch_->charge(meter, cost.shared_bits);
  }
  return cost;
}

void SteppedCore::await_transfer(WorkCost cost, Ticks queued, std::uint64_t requests) {
  if (cost.shared_bits > 0) {
    await_memory();
    prefetch_->fetch(
        {cost.shared_bits, requests, queued, local_time(), cost.cycles * clock().period});
  }
}

bool SteppedCore::start_work() {
  if (contestant_) {
    return contestant_->start_work();
  }
  const auto advances = [this](LocalSlice& local_slice) { return try_advance(local_slice); };
  if (!progress().rounds().empty() && (try_report() || std::ranges::any_of(slices_, advances))) {
    return true;
  }
  if (!is_in_tick_) {
    return false;
  }
  end_tick();
  return true;
}

// A slice sends a marker after each step that it evaluates, and after a round's last step. In a
// loop, its sources wait for its own markers, so there it sends one after every step. None of this
// depends on timing, so neither does the number of markers.
bool SteppedCore::try_advance(LocalSlice& local_slice) {
  const std::deque<Round>& rounds = progress().rounds();
  const Step first = std::max(local_slice.next_step, rounds.front().first);
  if (first >= rounds.back().end) {
    return false;
  }
  const Step round_end = std::ranges::upper_bound(rounds, first, {}, &Round::end)->end;
  const Step active = local_slice.slice.next_active(first);
  const Step step = local_slice.is_recurrent ? first : std::min(active, round_end - 1);
  const bool is_complete = has_input_through(local_slice, step);
  if (step == active ? !may_evaluate(local_slice, step, is_complete) : !is_complete) {
    return false;
  }
  work_for(step == active ? std::optional(local_slice.population) : std::nullopt);
  WorkCost cost;
  if (step == active) {
    if (!is_ready_to_compute(local_slice.index, step)) {
      return true;
    }
    spend(wait_for_input(step));
    cost = evaluate(local_slice, step);
  }
  if (is_complete) {
    local_slice.next_step = step + 1;
    cost += charge_sync(outbox().add_marker(local_slice.id, local_slice.next_step));
  }
  await_transfer(cost, local_time(), 1);
  spend(outbox().pace(cost.cycles));
  return true;
}

bool SteppedCore::has_input_through(const LocalSlice& local_slice, Step step) {
  return std::ranges::all_of(run().network.inputs_of(local_slice.population),
                             [&](const Projection& input) {
                               return progress().has_all(input.source, step - input.delay);
                             });
}

/// A free-running core does not wait for the rest of a step's input, but it keeps steps in order.
bool SteppedCore::may_evaluate(const LocalSlice& local_slice, Step step, bool is_complete) {
  const EvaluationSettings& evaluation = run().evaluation;
  if (evaluation.uses_timer() && (!is_in_tick_ || step <= local_slice.evaluated_in_tick)) {
    return false;
  }
  return is_complete || (evaluation.is_free_running() && local_slice.is_event_driven &&
                         has_input_through(local_slice, step - 1));
}

WorkCost SteppedCore::evaluate(LocalSlice& local_slice, Step step) {
  if (health_.has_faults() && health_.is_down(moment(step))) {
    local_slice.slice.skip(step);
    return {};
  }
  const Trigger trigger = run().evaluation.trigger;
  const auto size = static_cast<std::uint64_t>(local_slice.slice.neurons().size());
  const bool searches = (local_slice.is_event_driven ||
                         run().network[local_slice.population].model->traits().rests_at_zero) &&
                        (trigger == Trigger::step || trigger == Trigger::timer);
  Evaluation evaluation = compute(local_slice.index, step,
                                  health_.has_faults() ? health_.lanes(moment(step)) : Lanes{});
  evaluation.updates = trigger == Trigger::timer_all ? size : evaluation.updates;
  local_slice.evaluated_in_tick = step;
  if (std::exchange(local_slice.last_evaluated, step) == step) {
    count_extra_spikes(local_slice, evaluation.spikes.size());
  }
  run().recorder.evaluated(local_slice.population, step, evaluation);
  const TrafficSize sent = outbox().add_spikes(local_slice.id, step, evaluation.spikes);
  running_statistics().activity +=
      {.spikes = evaluation.spikes.size(), .neuron_updates = evaluation.updates};
  Meter& meter = meters_[local_slice.population];
  const NeuronUpdates updates{.resident = local_slice.index,
                              .searched = searches ? size : 0,
                              .updates = evaluation.updates,
                              .spikes = evaluation.spikes.size()};
  WorkCost cost =
      charge_evaluating(meter, updates) + charge_plastic(local_slice, step, evaluation.plastic);
  if (health_.lane_count() > 0) {
    const bool competes = run().network[local_slice.population].model->traits().competes;
    cost += check_lanes(meter, describe_for_check(local_slice, step, evaluation, competes));
  }
  return with_shared_memory(meter, cost) + charge_sending(meter, sent);
}

/// Scoring is a dense integration. Learning reads a weight and writes it, so it counts as two.
WorkCost SteppedCore::charge_plastic(const LocalSlice& local_slice, Step step, PlasticWork work) {
  if (work.scored + work.learned == 0) {
    return {};
  }
  running_statistics().activity.synaptic_ops += work.scored;
  const std::int64_t group = local_slice.slice.neurons().shape().channels;
  const std::uint64_t synapses = work.scored + 2 * work.learned;
  const IntegrationWork dense{.runs = divide_up<std::uint64_t>(synapses, group),
                              .synapses = synapses};
  return charge_integrating(meters_[local_slice.population], {.resident = local_slice.index,
                                                              .work = dense,
                                                              .groups = dense,
                                                              .run_length = group,
                                                              .due = step,
                                                              .connectivity = "dense"});
}

LaneCheck SteppedCore::describe_for_check(const LocalSlice& local_slice, Step step,
                                          const Evaluation& evaluation, bool competes) {
  LaneCheck check{.resident = local_slice.index,
                  .step = step,
                  .synapses = evaluation.plastic.scored / local_slice.slice.neurons().size()};
  if (!evaluation.spikes.empty()) {
    const Coord at = evaluation.spikes.front().at;
    check.winner = competes ? at.channel : local_slice.slice.neurons().find(at);
  }
  return check;
}

void SteppedCore::count_extra_spikes(const LocalSlice& local_slice, std::size_t spikes) {
  const EvaluationSettings& settings = run().evaluation;
  run().extra_spikes += static_cast<std::int64_t>(spikes);
  if (run().extra_spikes > settings.max_extra_spikes) {
    throw InputError(
        settings.where,
        fmt::format("the traffic runs away: evaluating on partial input has sent over {} extra "
                    "spikes in one sample, the last from '{}'",
                    with_commas(settings.max_extra_spikes),
                    run().network[local_slice.population].name),
        "Evaluate on a slower timer or on each step, or raise chip.evaluation.max_extra_spikes.");
  }
}

void SteppedCore::finish(Ticks end) {
  charge_idle_ticks(end);
  for (const LocalSlice& local_slice : slices_) {
    run().recorder.run_finished(local_slice.population, local_slice.slice);
  }
}

bool SteppedCore::try_report() {
  const Step end = progress().rounds().front().end;
  Step next_active = never;
  for (const LocalSlice& local_slice : slices_) {
    if (local_slice.next_step < end) {
      return false;
    }
    next_active = std::min(next_active, local_slice.slice.next_active(end));
  }
  const std::optional<Step> below = progress().try_close_round();
  if (!below) {
    return false;
  }
  work_for(std::nullopt);
  spend(wait_for_input(never));
  const TrafficSize sent = outbox().add_sync(Message::Kind::report, run().wiring[id()].to_parent,
                                             std::min(next_active, *below), end);
  spend(outbox().pace(charge_sync(sent).cycles));
  return true;
}

WorkCost SteppedCore::charge_sync(TrafficSize traffic) {
  running_statistics().sync_traffic += traffic;
  return charge_sending_sync(meters_[std::nullopt], traffic);
}

}  // namespace spikeloom
