#include "cores/stepped/stepped_core.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "cores/stepped/detail/delegator.hpp"
#include "cores/stepped/detail/evaluation_policy.hpp"
#include "cores/stepped/detail/global_selection.hpp"
#include "cores/stepped/detail/pass_loader.hpp"
#include "cores/stepped/spike_groups.hpp"
#include "memory/prefetch_unit.hpp"
#include "noc/kernel.hpp"

namespace spikeloom {

SteppedCore::SteppedCore(const sc_core::sc_module_name& name, const TileContext& context,
                         Features features)
    : MessagingTile(name, context, features.queue_packets),
      features_(features),
      projections_(run().wiring.passes(),
                   decltype(projections_)::value_type(run().network.populations().size())),
      meters_(run().ledger, id()),
      learning_meters_(run().ledger, id()),
      policy_(EvaluationPolicy::make(*this)),
      health_(run().faults[id()], std::max(features.lanes, context.lanes)) {
  if (run().wiring.passes() > 1) {
    loader_ = std::make_unique<PassLoader>(*this);
  }
  if (features.uses_shared_memory || loader_) {
    prefetch_ =
        std::make_unique<PrefetchUnit>("prefetch", run().shared_memory_of(id()), id(), run().ledger,
                                       [this](Ticks stall) { continue_after(stall); });
  }
  slices_.reserve(run().wiring[id()].slices.size());
  for (const SliceId slice : run().wiring[id()].slices) {
    add_slice(slice);
  }
}

SteppedCore::~SteppedCore() = default;

void SteppedCore::start_of_simulation() {
  has_accounts_ = has_linear_input_costs();
  if (has_accounts_) {
    open_accounts();
  }
  if (run().workers != nullptr && allows_threads() && !loader_) {
    delegator_ = std::make_unique<Delegator>(*this);
    set_large_input(delegator_->fewest_spikes());
  }
}

void SteppedCore::add_slice(SliceId slice) {
  const Network& network = run().network;
  const auto& [population, neurons, tile] = run().wiring.slices()[slice];
  const Pass pass = run().wiring.slices()[slice].pass;
  const std::vector<Projection>& inputs = network.inputs_of(population);
  for (std::size_t input = 0; input < inputs.size(); ++input) {
    const Connectivity& connectivity = *inputs[input].connectivity;
    projections_[pass][inputs[input].source].push_back(
        {slices_.size(), input, connectivity.storage_for(neurons).indices > 0,
         connectivity.shared_targets(), inputs[input].delay, connectivity.name(),
         connectivity.is_addressed() ? Message::Address::target : Message::Address::source});
    projections_[pass][inputs[input].source].back().target = population;
  }
  const NeuronTraits& traits = network[population].model->traits();
  slices_.push_back({.index = slices_.size(),
                     .id = slice,
                     .population = population,
                     .pass = pass,
                     .is_recurrent = network.is_recurrent(population),
                     .is_event_driven = traits.event_driven,
                     .slice = Slice(*run().layers[slice], neurons, run().workspace)});
  if (traits.selects_globally) {
    slices_.back().selection = std::make_unique<GlobalSelection>(*this, slices_.back());
  }
}

SteppedCore::LocalSlice& SteppedCore::local_slice_of(PopulationId population) {
  return *std::ranges::find(slices_, population, &LocalSlice::population);
}

bool SteppedCore::is_ready_to_receive(const Message& message) {
  return !delegator_->try_integrate(message);
}

void SteppedCore::receive(const Message& message, Ticks queued) {
  if (message.kind == Message::Kind::reduction || message.address == Message::Address::target) {
    if (local_slice_of(message.population).selection->receive(message)) {
      return;
    }
  }
  if (!loader_ || message.is_sync() || loader_->admit(message)) {
    process(message, queued);
  }
}

void SteppedCore::process(const Message& message, Ticks queued) {
  // A core that is down loses its spikes. Its network interface still keeps it in step.
  if (message.kind == Message::Kind::spikes && is_down(message.step)) {
    return;
  }
  if (run().evaluation.trigger != EvaluationSettings::Trigger::step) {
    policy_->note_message();
  }
  WorkCost cost;
  if (has_accounts_) {
    LinearAccount<2>& account =
        message.is_sync() ? sync_account_ : spike_accounts_[message.population];
    cost.cycles = account.add({message.size.packets, message.size.flits});
  } else {
    cost = charge_taking_in(meters_[message.layer()], message, queued);
  }
  if (message.address == Message::Address::forced) {
    local_slice_of(message.population).slice.hold(message.step, message.spikes);
  } else if (message.kind == Message::Kind::spikes) {
    cost += add_spikes(message);
  }
  await_transfer(cost, queued, message.size.packets);
  if (message.is_sync()) {
    spend(cost.cycles);
  } else {
    spend_on_targets(message.population, cost.cycles);
  }
}

/// The time for spikes belongs to the layers that they reach. The last also has that for the
/// packet.
inline void SteppedCore::spend_on_targets(PopulationId source, Cycles cycles) {
  const std::vector<InputProjection>& projections = projections_from(source);
  for (const InputProjection& incoming : projections) {
    spend_on(incoming.target);
    if (&incoming != &projections.back()) {
      const Cycles part = std::min(std::exchange(incoming.unspent, 0), cycles);
      spend(part);
      cycles -= part;
    }
  }
  spend(cycles);
}

void SteppedCore::note_dropped(const Message& message) {
  if (message.address == Message::Address::target) {
    local_slice_of(message.population).selection->receive(message);
  }
}

void SteppedCore::ring() {
  policy_->ring();
}

WorkCost SteppedCore::add_spikes(const Message& message) {
  WorkCost cost;
  for (const InputProjection& incoming : projections_from(message.population)) {
    if (incoming.address == message.address) {
      Slice& slice = slice_of(incoming.resident);
      const IntegrationWork work =
          delegator_ && delegator_->has_integrated()
              ? delegator_->take_work()
              : slice.integrate(incoming.input, message.step, message.spikes);
      const WorkCost own = charge_projection(incoming, message, work);
      incoming.unspent = own.cycles;
      cost += own;
    }
  }
  return cost;
}

Evaluation SteppedCore::compute(std::size_t local_slice, Step step, Lanes lanes) {
  return slice_of(local_slice).evaluate(step, lanes);
}

WorkCost SteppedCore::charge_projection(const InputProjection& incoming, const Message& message,
                                        IntegrationWork work) {
  const LocalSlice& local = slices_[incoming.resident];
  if (!run().network[message.population].partial_sum_of) {
    run().recorder.integrated(local.population, work);
    running_statistics().activity.synaptic_ops += work.synapses;
  }
  IntegrationWork groups = work;
  if (features_.group_size > 1 && message.size.packets < message.spikes.size()) {
    list_group_leaders(message.spikes, run().wiring.packetiser(message.population),
                       incoming.shared_targets, features_.group_size, leaders_);
    groups = local.slice.work_for(incoming.input, leaders_);
  }
  if (has_accounts_) {
    return {incoming.account.add(
        {work.events, work.runs, work.synapses, groups.events, groups.runs, groups.synapses})};
  }
  Meter& meter = meters_[local.population];
  const Integration job =
      describe_integration(incoming, message.population, message.step, work, groups);
  return with_shared_memory(meter, charge_integrating(meter, job));
}

Integration SteppedCore::describe_integration(const InputProjection& incoming, PopulationId source,
                                              Step step, IntegrationWork work,
                                              IntegrationWork groups) const {
  return {incoming.resident,
          work,
          groups,
          slices_[incoming.resident].slice.run_length(incoming.input),
          run().network[source].graded,
          incoming.indexed,
          step + incoming.delay,
          incoming.connectivity,
          incoming.address == Message::Address::target,
          incoming.input};
}

WorkCost SteppedCore::with_shared_memory(Meter& meter, WorkCost cost) const {
  if (cost.shared_bits > 0) {
    prefetch_->charge(meter, cost.shared_bits);
  }
  return cost;
}

void SteppedCore::await_transfer(WorkCost cost, Ticks queued, std::uint64_t requests) {
  if (cost.shared_bits > 0) {
    pause();
    const Ticks start = std::max(local_time(), now());
    prefetch_->fetch({cost.shared_bits, requests, queued, start, cost.cycles * clock().period});
  }
}

/// Takes the time of work that sends nothing.
void SteppedCore::perform(Meter& meter, WorkCost cost) {
  await_transfer(with_shared_memory(meter, cost), local_time(), 1);
  spend(cost.cycles);
}

bool SteppedCore::start_work() {
  const auto advances = [this](LocalSlice& local) {
    return local.pass == pass_ && try_advance(local);
  };
  if (!progress().rounds().empty() && ((loader_ && loader_->try_prepare()) || try_report() ||
                                       std::ranges::any_of(slices_, advances))) {
    return true;
  }
  return policy_->try_idle_work();
}

// A slice sends a marker after each step that it evaluates, and after a round's last step. In a
// loop, its sources wait for its own markers, so there it sends one after every step. None of this
// depends on timing, so neither does the number of markers.
bool SteppedCore::try_advance(LocalSlice& local) {
  if (local.selection && local.selection->is_under_way()) {
    return local.selection->try_advance();
  }
  const Step first = std::max(local.next_step, progress().open_steps().begin);
  if (first >= progress().open_steps().end) {
    return false;
  }
  const Step round_end = progress().end_of_round_with(first);
  const Step next_active = local.slice.next_active(first);
  const Step step = local.is_recurrent ? first : std::min(next_active, round_end - 1);
  const bool all_input_arrived = has_input_through(local, step);
  if (local.selection && !local.selection->is_decided()) {
    return all_input_arrived && local.selection->start(step);
  }
  const bool has_work = step == next_active;
  const bool is_ready = has_work ? may_evaluate(local, step, all_input_arrived) : all_input_arrived;
  if (!is_ready) {
    return false;
  }
  work_for(has_work ? std::optional(local.population) : std::nullopt);
  if (!has_work) {
    end_step(local, step, all_input_arrived, {});
  } else if (is_ready_to_compute(local.index, step)) {
    spend(wait_for_input(step));
    if (!delegator_ || !delegator_->try_evaluate(local, step)) {
      end_step(local, step, all_input_arrived, evaluate(local, step));
    }
  }
  return true;
}

void SteppedCore::end_step(LocalSlice& local, Step step, bool all_input_arrived, WorkCost cost) {
  if (all_input_arrived) {
    local.next_step = step + 1;
    cost += charge_sync(outbox().add_marker(local.id, local.next_step));
  }
  await_transfer(cost, local_time(), 1);
  spend(outbox().pace(cost.cycles));
}

bool SteppedCore::has_input_through(const LocalSlice& local, Step step) {
  return std::ranges::all_of(run().network.inputs_of(local.population),
                             [&](const Projection& input) {
                               return progress().has_all(input.source, step - input.delay);
                             });
}

/// A free-running core does not wait for the rest of a step's input, but it keeps steps in order.
bool SteppedCore::may_evaluate(const LocalSlice& local, Step step, bool all_input_arrived) {
  if (!policy_->allows(local, step)) {
    return false;
  }
  return all_input_arrived || (run().evaluation.is_free_running() && local.is_event_driven &&
                               has_input_through(local, step - 1));
}

WorkCost SteppedCore::evaluate(LocalSlice& local, Step step) {
  if (local.selection) {
    local.selection->end_step();
  }
  if (is_down(step)) {
    local.slice.skip(step);
    return {};
  }
  return charge_fired(local, step, fire(local, step, run().workspace));
}

/// It changes nothing outside this core, so it can run on another thread.
SteppedCore::Fired SteppedCore::fire(LocalSlice& local, Step step, Workspace& workspace) {
  Evaluation evaluation = compute(local.index, step, lanes_in(step));
  local.slice.probe_spikes(evaluation, step);
  return {
      evaluation,
      outbox().pack_spikes(local.id, step, in_sending_order(local, evaluation.spikes), workspace),
      run().recorder.hash(local.population, step, evaluation.spikes)};
}

WorkCost SteppedCore::charge_fired(LocalSlice& local, Step step, const Fired& fired) {
  Evaluation evaluation = fired.evaluation;
  if (delegator_) {
    delegator_->note_evaluation(local, evaluation);
  }
  const NeuronUpdates updates = policy_->note_evaluation(local, step, evaluation);
  evaluation.updates = updates.updates;
  if (std::exchange(local.last_evaluated, step) == step) {
    count_extra_spikes(local, evaluation.spikes.size());
  }
  run().recorder.evaluated_and_hashed(local.population, step, evaluation, fired.hash);
  const TrafficSize sent = outbox().count_spikes(local.id, fired.packed);
  running_statistics().activity += {.spikes = updates.spikes, .neuron_updates = updates.updates};
  Meter& meter = meters_[local.population];
  WorkCost cost = charge_evaluating(meter, updates);
  if (evaluation.plastic.scored > 0) {
    running_statistics().activity.synaptic_ops += evaluation.plastic.scored;
    cost += charge_dense_synapses(meter, local, evaluation.plastic.scored);
  }
  if (health_.lane_count() > 0) {
    cost += check_lanes(meter, describe_for_check(local, step, evaluation));
  }
  const bool has_learnt = evaluation.plastic.learned > 0 || !evaluation.learning.empty();
  const WorkCost learning = has_learnt ? charge_plastic(local, evaluation) : WorkCost{};
  cost.cycles += learning.cycles;
  if (!features_.streams_spikes) {
    spend(std::exchange(cost.cycles, 0));
  }
  if (loader_ && run().pass_loads[local.id].keeps_spikes) {
    // The spikes are written now and read in the other pass. Both are charged here.
    const PacketFormat& format = run().noc.packet;
    cost.shared_bits += 2 * format.size_of(evaluation.spikes.size()).flits * format.flit_bits;
  }
  return with_shared_memory(meter, cost) + WorkCost{.shared_bits = learning.shared_bits} +
         charge_sending(meter, sent);
}

/// Only a box can be sent by columns. A slice that is a list of neurons keeps the order of that
/// list.
std::span<const Spike> SteppedCore::in_sending_order(const LocalSlice& local,
                                                     std::span<const Spike> spikes) {
  if (!features_.sends_by_columns || !local.slice.neurons().is_box()) {
    return spikes;
  }
  reordered_.assign(spikes.begin(), spikes.end());
  std::ranges::sort(reordered_, {}, [](const Spike& spike) {
    return std::tuple(spike.at.channel, spike.at.column, spike.at.row);
  });
  return reordered_;
}

LaneCheck SteppedCore::describe_for_check(const LocalSlice& local, Step step,
                                          const Evaluation& evaluation) {
  LaneCheck check{.resident = local.index,
                  .step = step,
                  .synapses = evaluation.plastic.scored / local.slice.neurons().size()};
  if (!evaluation.spikes.empty()) {
    const Coord at = evaluation.spikes.front().at;
    const bool competes = local.slice.layer().population.model->traits().competes;
    check.winner = competes ? at.channel : local.slice.neurons().find(at);
  }
  return check;
}

void SteppedCore::count_extra_spikes(const LocalSlice& local, std::size_t spikes) {
  const EvaluationSettings& settings = run().evaluation;
  run().extra_spikes += static_cast<std::int64_t>(spikes);
  if (run().extra_spikes > settings.max_extra_spikes) {
    throw InputError(
        settings.where,
        fmt::format("the traffic runs away: evaluating on partial input has sent over {} extra "
                    "spikes in one sample, the last from '{}'",
                    with_commas(settings.max_extra_spikes), run().network[local.population].name),
        "Evaluate on a slower timer or on each step, or raise chip.evaluation.max_extra_spikes.");
  }
}

void SteppedCore::finish(Ticks end) {
  policy_->finish(end);
  if (loader_) {
    loader_->finish();
  }
  settle_accounts();
  close_learning_accounts();
  for (const LocalSlice& local : slices_) {
    run().recorder.run_finished(local.population, local.slice);
    running_statistics().run_ahead_sums += local.slice.run_ahead_sums();
  }
}

/// The shared memory cannot be reserved for the past, and nor can a timer ring there.
bool SteppedCore::can_work_in_arrears() const {
  return !prefetch_ && !run().evaluation.uses_timer();
}

bool SteppedCore::try_report() {
  const Step end = progress().rounds().front().end;
  const bool has_steps = !progress().rounds().front().is_loading();
  const auto is_behind = [&](const LocalSlice& local) {
    return local.next_step < end && local.pass == pass_;
  };
  const std::optional<Step> below = has_steps && std::ranges::any_of(slices_, is_behind)
                                        ? std::nullopt
                                        : progress().try_close_round();
  if (!below) {
    return false;
  }
  Step next_active = loader_ && loader_->holds_spikes() ? end : never;
  for (const LocalSlice& local : slices_) {
    next_active = std::min(next_active, local.slice.next_active(end));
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
