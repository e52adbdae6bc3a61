#include "cores/stepped_core.hpp"

#include <algorithm>

#include "memory/prefetch_unit.hpp"

namespace spikeloom {

SteppedCore::SteppedCore(const sc_core::sc_module_name& name, const TileContext& context,
                         bool uses_shared_memory)
    : MessagingTile(name, context),
      listeners_(run().network.populations().size()),
      meters_(run().ledger, id()) {
  if (uses_shared_memory) {
    prefetch_ = std::make_unique<PrefetchUnit>("prefetch", run().shared_memory, id(), run().ledger,
                                               [this](Ticks stall) { continue_after(stall); });
  }
  const Network& network = run().network;
  for (const SliceId slice : run().wiring[id()].slices) {
    const auto& [population, neurons, tile] = run().wiring.slices()[slice];
    const std::vector<Projection>& inputs = network.inputs_of(population);
    for (std::size_t input = 0; input < inputs.size(); ++input) {
      const bool indexed = inputs[input].connectivity->storage_for(neurons).indices > 0;
      listeners_[inputs[input].source].push_back({residents_.size(), input, indexed});
    }
    residents_.push_back(
        {slice, population,
         Slice(network, population, neurons, run().formats[population], run().workspace),
         network.is_recurrent(population)});
  }
}

SteppedCore::~SteppedCore() = default;

void SteppedCore::receive(const Message& message, Ticks queued) {
  Effort effort = charge_receiving(meters_[message.layer()], message.size);
  if (message.kind == Message::Kind::spikes) {
    const bool graded = run().network[message.population].graded;
    for (const auto& [index, input, indexed] : listeners_[message.population]) {
      Resident& resident = residents_[index];
      const IntegrationWork work = resident.slice.integrate(input, message.step, message.spikes);
      run().recorder.integrated(resident.population, work);
      tally().activity.synaptic_ops += work.synapses;
      Meter& meter = meters_[resident.population];
      effort += with_shared_memory(
          meter,
          charge_integrating(meter, {work, resident.slice.run_length(input), graded, indexed}));
    }
  }
  await_transfer(effort, queued, message.size.packets);
  spend(effort.cycles);
}

Effort SteppedCore::with_shared_memory(Meter& meter, Effort effort) const {
  if (effort.shared_bits > 0) {
    prefetch_->charge(meter, effort.shared_bits);
  }
  return effort;
}

void SteppedCore::await_transfer(Effort effort, Ticks queued, std::uint64_t requests) {
  if (effort.shared_bits > 0) {
    await_memory();
    prefetch_->fetch(
        {effort.shared_bits, requests, queued, local_time(), effort.cycles * clock().period});
  }
}

bool SteppedCore::start_work() {
  if (progress().rounds().empty()) {
    return false;
  }
  return try_report() || std::ranges::any_of(residents_, [this](Resident& resident) {
           return try_advance(resident);
         });
}

// A slice sends a marker after each step that it evaluates, and after a round's last step. In a
// loop, its sources wait for its own markers, so there it sends one after every step. None of this
// depends on timing, so neither does the number of markers.
bool SteppedCore::try_advance(Resident& resident) {
  const std::deque<Round>& rounds = progress().rounds();
  const Step first = std::max(resident.next_step, rounds.front().first);
  if (first >= rounds.back().end) {
    return false;
  }
  const Step round_end = std::ranges::upper_bound(rounds, first, {}, &Round::end)->end;
  const Step active = resident.slice.next_active(first);
  const Step step = resident.is_recurrent ? first : std::min(active, round_end - 1);
  for (const Projection& input : run().network.inputs_of(resident.population)) {
    if (!progress().has_all(input.source, step - input.delay)) {
      return false;
    }
  }
  Effort effort = step == active ? evaluate(resident, step) : Effort{};
  resident.next_step = step + 1;
  effort += charge_sync(outbox().add_marker(resident.id, resident.next_step));
  await_transfer(effort, local_time(), 1);
  spend(outbox().pace(effort.cycles));
  return true;
}

Effort SteppedCore::evaluate(Resident& resident, Step step) {
  const Evaluation evaluation = resident.slice.evaluate(step);
  run().recorder.evaluated(resident.population, step, evaluation);
  const TrafficSize sent = outbox().add_spikes(resident.id, step, evaluation.spikes);
  tally().activity += {.spikes = evaluation.spikes.size(), .neuron_updates = evaluation.updates};
  tally().spike_traffic += sent;

  Meter& meter = meters_[resident.population];
  const NeuronUpdates updates{run().network[resident.population],
                              static_cast<std::uint64_t>(resident.slice.neurons().size()),
                              evaluation.updates, evaluation.spikes.size()};
  return with_shared_memory(meter, charge_evaluating(meter, updates)) + charge_sending(meter, sent);
}

bool SteppedCore::try_report() {
  const Step end = progress().rounds().front().end;
  Step next_active = never;
  for (const Resident& resident : residents_) {
    if (resident.next_step < end) {
      return false;
    }
    next_active = std::min(next_active, resident.slice.next_active(end));
  }
  const std::optional<Step> below = progress().try_close_round();
  if (!below) {
    return false;
  }
  const TrafficSize sent = outbox().add_sync(Message::Kind::report, run().wiring[id()].to_parent,
                                             std::min(next_active, *below), end);
  spend(outbox().pace(charge_sync(sent).cycles));
  return true;
}

Effort SteppedCore::charge_sync(TrafficSize traffic) {
  tally().sync_traffic += traffic;
  return charge_sending(meters_[std::nullopt], traffic);
}

}  // namespace spikeloom
