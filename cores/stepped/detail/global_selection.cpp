#include "cores/stepped/detail/global_selection.hpp"

#include <utility>
#include "base/detail/prefetch.hpp"
#include "memory/prefetch_unit.hpp"

namespace spikeloom {

SteppedCore::GlobalSelection::GlobalSelection(SteppedCore& core, LocalSlice& local)
    : core_(core),
      local_(local),
      node_(core.run().wiring.reduction(local.population).tree[core.id()]),
      replies_(node_.children),
      addressed_(core.run().network.addressed_projection(local.population)) {
  const RunContext& run = core.run();
  if (addressed_ != nullptr && !run.list_memories.empty()) {
    list_memory_ = run.list_memories[run.routes.topology().chip_of(core.id())];
    list_reader_ = std::make_unique<PrefetchUnit>(
        sc_core::sc_gen_unique_name("lists"), *list_memory_, core.id(), run.ledger,
        [&core](Ticks stall) { core.continue_after(stall); });
  }
}

SteppedCore::GlobalSelection::~GlobalSelection() = default;

bool SteppedCore::GlobalSelection::receive(const Message& message) {
  if (message.kind == Message::Kind::spikes) {
    balance_ -= static_cast<std::uint32_t>(message.spikes.size());
    return false;
  }
  prefetch(replies_.combined().words.front());
  const ReductionPhase phase = phase_of(message);
  if (phase == ReductionPhase::count_request) {
    state_ = State::counting;
    is_recount_ = message.is_recount;
  } else if (phase == ReductionPhase::query || phase == ReductionPhase::decision) {
    request_.resize(message.first_word);
    request_.insert(request_.end(), message.words.begin(), message.words.end());
    if (message.ends_list) {
      state_ = phase == ReductionPhase::query ? State::queried : State::decided;
    }
    if (is_decided()) {
      local_.slice.accept(request_);
      request_.clear();
    }
  } else {
    replies_.receive(message);
  }
  // The network interface keeps the count, at a cycle for each flit.
  const bool is_count =
      phase == ReductionPhase::count_request || phase == ReductionPhase::count_reply;
  if (is_count) {
    core_.spend(message.size.flits);
  }
  return is_count;
}

bool SteppedCore::GlobalSelection::start(Step step) {
  step_ = step;
  state_ = addressed_ != nullptr ? State::fetched : State::queried;
  core_.work_for(local_.population);
  if (addressed_ != nullptr) {
    fetch_targets();
  }
  return true;
}

bool SteppedCore::GlobalSelection::try_advance() {
  core_.work_for(local_.population);
  if (state_ == State::fetched) {
    state_ = State::sending;
    send_spikes();
  } else if (state_ == State::sending) {
    state_ = State::counting;
    core_.spend(std::exchange(sending_cycles_, 0));
  } else if (state_ == State::queried) {
    state_ = State::answered;
    answer();
  } else if (state_ != State::waiting && replies_.has_all()) {
    reply();
    state_ = State::waiting;
  } else {
    return false;
  }
  return true;
}

/// Each sender's list is one request, or as many as it has pages.
void SteppedCore::GlobalSelection::fetch_targets() {
  constexpr std::uint64_t target_bits = 32;
  const std::vector<std::uint32_t> senders = local_.slice.take_senders(step_);
  targets_.clear();
  if (senders.empty() || core_.is_down(step_)) {
    return;
  }
  const std::uint64_t page = list_memory_ != nullptr ? list_memory_->page_bits() : 0;
  PrefetchUnit::Need need{.requests = 0, .queued = core_.local_time(), .start = core_.local_time()};
  for (const std::uint32_t sender : senders) {
    const std::size_t before = targets_.size();
    addressed_->connectivity->append_targets({&sender, 1}, targets_);
    need.add_read((targets_.size() - before) * target_bits, page);
  }
  Meter& meter = core_.meters_[local_.population];
  if (!list_reader_) {
    core_.perform(meter, core_.charge_reading(meter, need.bits));
  } else if (need.bits > 0) {
    list_reader_->charge(meter, need.bits);
    core_.pause();
    list_reader_->fetch(need);
  }
}

void SteppedCore::GlobalSelection::send_spikes() {
  if (targets_.empty()) {
    return;
  }
  balance_ += static_cast<std::uint32_t>(targets_.size());
  const TrafficSize sent = core_.outbox().add_unicasts({.population = local_.population,
                                                        .slice = local_.id,
                                                        .step = step_ - addressed_->delay,
                                                        .sender = core_.id(),
                                                        .address = Message::Address::target},
                                                       targets_);
  const WorkCost cost = core_.charge_sending(core_.meters_[local_.population], sent);
  sending_cycles_ = core_.outbox().pace(cost.cycles);
}

void SteppedCore::GlobalSelection::answer() {
  core_.spend(core_.wait_for_input(step_));
  if (core_.is_down(step_)) {
    return;
  }
  const std::uint64_t read = local_.slice.answer(step_, core_.lanes_in(step_), request_);
  const Reply& own = core_.run().workspace.reply;
  replies_.combined().gathers |= own.gathers;
  replies_.combined().add(own.words);
  Meter& meter = core_.meters_[local_.population];
  const NeuronUpdates pass{.resident = local_.index, .evaluations = 0, .updates = read};
  core_.perform(meter, core_.charge_evaluating(meter, pass));
}

void SteppedCore::GlobalSelection::reply() {
  Reply& combined = replies_.combined();
  const bool is_count = state_ == State::counting;
  ReductionPhase phase =
      combined.gathers ? ReductionPhase::gathered_reply : ReductionPhase::summed_reply;
  if (is_count) {
    phase = ReductionPhase::count_reply;
    combined.words.front() += balance_;
  }
  const MessageHeader header =
      reduction_header(local_.population, step_, phase, std::exchange(is_recount_, false));
  const TrafficSize sent = core_.outbox().add_words(node_.to_parent, header, combined.words);
  replies_.clear();
  core_.work_for(std::nullopt);
  if (is_count) {
    core_.running_statistics().sync_traffic += sent;
  }
  const Cycles cycles = is_count ? sent.flits : core_.charge_sync(sent).cycles;
  core_.spend(core_.outbox().pace(cycles));
}

}  // namespace spikeloom
