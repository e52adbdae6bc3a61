#include "cores/contest/contestant.hpp"

#include <algorithm>
#include <numeric>
#include "memory/storage.hpp"

namespace spikeloom {

namespace {

constexpr std::uint64_t target_bits = 32;
constexpr PopulationId population(0);

}  // namespace

SteppedCore::Contestant::Contestant(SteppedCore& core)
    : core_(core), shared_(*core.run().contest), meter_(core.meters_[population]) {
  RunContext& run = core.run();
  core.work_for(population);
  shard_ =
      shared_.arena->make_shard(run.contents.on_core[core.id()].front()->neurons.bounds().channels);
  if (shared_.lists_in != ListPlace::local) {
    SharedMemory& memory = shared_.lists_in == ListPlace::shared
                               ? run.shared_memory_of(core.id())
                               : *shared_.storages[run.routes.topology().chip_of(core.id())];
    lists_ = std::make_unique<PrefetchUnit>("lists", memory, core.id(), run.ledger,
                                            [&core](Ticks stall) { core.continue_after(stall); });
  }
}

Cycles SteppedCore::Contestant::charge_projection(WorkCost cost) {
  shared_bits_ += core_.with_shared_memory(meter_, cost).shared_bits;
  return cost.cycles;
}

Cycles SteppedCore::Contestant::visit(std::uint64_t neurons, std::uint64_t spikes) {
  return neurons == 0 ? 0
                      : charge_projection(core_.charge_evaluating(
                            meter_, {.updates = neurons, .spikes = spikes}));
}

void SteppedCore::Contestant::receive(const Message& message, Ticks queued) {
  core_.spend(core_.charge_taking_in(core_.meters_[std::nullopt], message, queued).cycles);
  const auto wave = static_cast<Wave>(message.phase);
  if (wave == Wave::answer || wave == Wave::answer_with_keys) {
    answers_.add(message.words, message.first_word, wave == Wave::answer_with_keys);
    answers_.complete += message.ends_list ? 1 : 0;
    return;
  }
  std::vector<std::uint32_t>& words = wave == Wave::external ? external_ : call_;
  words.insert(words.end(), message.words.begin(), message.words.end());
  if (wave != Wave::external && message.ends_list) {
    wave_ = wave;
    step_ = message.step;
    stage_ = Stage::called;
  }
}

Cycles SteppedCore::Contestant::take_increments(Step step, std::span<const std::uint32_t> neurons) {
  const std::uint64_t count = neurons.size();
  balance_ -= static_cast<std::uint32_t>(count);
  if (count == 0 || is_down()) {
    return 0;
  }
  if (step > open_step_) {
    early_.insert(early_.end(), neurons.begin(), neurons.end());
  } else {
    shard_->add(neurons);
  }
  const IntegrationWork work{count, count, count};
  core_.run().recorder.integrated(population, work);
  core_.running_statistics().activity.synaptic_ops += count;
  const WorkCost receiving =
      core_.charge_receiving(meter_, {count, count * core_.run().noc.packet.event_flits()});
  return charge_projection(
      receiving +
      core_.charge_integrating(meter_, {.work = work, .groups = work, .connectivity = "sparse"}));
}

bool SteppedCore::Contestant::start_work() {
  if (stage_ == Stage::called && wave_ == Wave::advance) {
    settle();
    fetch_lists();
    stage_ = Stage::fetched;
  } else if (stage_ == Stage::fetched) {
    send_increments();
    answers_.add({&balance_, 1}, 0, false);
    stage_ = Stage::answered;
  } else if (stage_ == Stage::called) {
    core_.spend(core_.wait_for_input(never));
    wave_ == Wave::poll ? tally() : list_ties();
    stage_ = Stage::answered;
  } else if (shared_bits_ > 0) {
    core_.await_transfer({0, std::exchange(shared_bits_, 0)}, core_.local_time(), 1);
  } else if (stage_ == Stage::answered &&
             answers_.complete == core_.run().wiring[core_.id()].children) {
    report();
  } else {
    return false;
  }
  return true;
}

/// Ends the cycle before `step_`, whose winners then start its packet.
void SteppedCore::Contestant::settle() {
  packet_.clear();
  if (step_ > 0 && !is_down()) {
    const std::uint64_t updates =
        shard_->settle({call_[verdict_level], call_[verdict_key]}, step_ - 1, packet_);
    record_winners(core_.run().recorder, step_ - 1, updates, packet_, core_.run().workspace.spikes);
    core_.running_statistics().activity += {.spikes = packet_.size(), .neuron_updates = updates};
    core_.spend(visit(updates, packet_.size()));
  }
  open_step_ = step_;
  if (!early_.empty()) {
    shard_->add(std::exchange(early_, {}));
  }
  packet_.insert(packet_.end(), external_.begin(), external_.end());
  external_.clear();
  tidy_packet(packet_);
  if (call_[sends_next] == 0 || is_down()) {
    packet_.clear();
  }
}

void SteppedCore::Contestant::fetch_lists() {
  targets_.clear();
  std::uint64_t bits = 0;
  std::uint64_t requests = 0;
  const std::uint64_t page = shared_.storages.empty() ? 0 : shared_.storages.front()->page_bits();
  for (const std::uint32_t source : packet_) {
    const std::size_t before = targets_.size();
    shared_.contest.append_targets({&source, 1}, targets_);
    const std::uint64_t list = (targets_.size() - before) * target_bits;
    const std::uint64_t pages = page > 0 ? divide_up(list, page) : 1;
    bits += page > 0 ? pages * page : list;
    requests += pages;
  }
  if (bits > 0 && lists_) {
    lists_->charge(meter_, bits);
    core_.await_memory();
    lists_->fetch({bits, requests, core_.local_time(), core_.local_time()});
  } else if (bits > 0) {
    core_.spend(charge_projection(core_.charge_reading(meter_, bits)));
  }
}

void SteppedCore::Contestant::send_increments() {
  if (!targets_.empty()) {
    balance_ += static_cast<std::uint32_t>(targets_.size());
    const TrafficSize sent = core_.outbox().add_increments(core_.id(), step_, targets_);
    core_.spend(core_.outbox().pace(core_.charge_sending(meter_, sent).cycles));
  }
}

void SteppedCore::Contestant::tally() {
  answers_.add({&balance_, 1}, 0, false);
  if (!is_down()) {
    const std::vector<std::uint32_t> counts = shard_->tally();
    answers_.add(counts, 1, false);
    core_.spend(visit(std::accumulate(counts.begin(), counts.end(), std::uint64_t{0})));
  }
}

void SteppedCore::Contestant::list_ties() {
  const std::uint32_t low = call_[1];
  const std::uint32_t high = call_[2];
  std::vector<std::uint32_t>& keys = shared_.scratch;
  keys.clear();
  if (!is_down()) {
    shard_->list_tie_keys(call_[0], step_, keys);
  }
  for (const std::uint32_t key : keys) {
    answers_.words.front() += key < low ? 1 : 0;
    if (low <= key && key <= high) {
      answers_.words.push_back(key);
    }
  }
  core_.spend(visit(keys.size()));
}

void SteppedCore::Contestant::report() {
  const auto kind =
      static_cast<std::uint8_t>(wave_ == Wave::tie ? Wave::answer_with_keys : Wave::answer);
  const TrafficSize sent = core_.outbox().add_list(core_.run().wiring[core_.id()].to_parent, step_,
                                                   kind, answers_.words);
  core_.spend(core_.outbox().pace(core_.charge_sync(sent).cycles));
  answers_.words.assign(1, 0);
  answers_.complete = 0;
  call_.clear();
  stage_ = Stage::idle;
}

}  // namespace spikeloom
