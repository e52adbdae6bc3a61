#include "cores/stepped/detail/pass_loader.hpp"

#include <algorithm>

#include "memory/prefetch_unit.hpp"
#include "noc/kernel.hpp"

namespace spikeloom {

SteppedCore::PassLoader::PassLoader(SteppedCore& core)
    : core_(core),
      weight_memory_(*core.run().weight_memories[core.run().routes.topology().chip_of(core.id())]),
      weight_reader_(
          std::make_unique<PrefetchUnit>("weights", weight_memory_, core.id(), core.run().ledger,
                                         [&core](Ticks stall) { core.continue_after(stall); })),
      waiting_(core.run().wiring.passes()) {}

SteppedCore::PassLoader::~PassLoader() = default;

bool SteppedCore::PassLoader::try_prepare() {
  const Round& round = core_.progress().rounds().front();
  if (round.is_loading()) {
    return try_load(round.pass);
  }
  stage_ = Stage::running;
  std::deque<Message>& due = waiting_[round.pass];
  if (due.empty()) {
    return false;
  }
  core_.work_for(due.front().layer());
  core_.process(due.front(), core_.local_time());
  due.pop_front();
  return true;
}

bool SteppedCore::PassLoader::try_load(Pass pass) {
  if (stage_ == Stage::running) {
    core_.pass_ = pass;
    stage_ = Stage::has_weights;
    load_weights();
  } else if (stage_ == Stage::has_weights) {
    stage_ = Stage::has_states;
    swap_states();
  } else {
    return false;
  }
  return true;
}

/// Each slice's weights are one request, or as many as they have pages.
void SteppedCore::PassLoader::load_weights() {
  const Ticks start = std::max(core_.local_time(), now());
  const std::uint64_t page = weight_memory_.page_bits();
  PrefetchUnit::Need need{.requests = 0, .queued = start, .start = start};
  for (const LocalSlice& local : core_.slices_) {
    const std::uint64_t bits = core_.run().pass_loads[local.id].weight_bits;
    if (local.pass == core_.pass_ && bits > 0) {
      weight_reader_->charge(core_.meters_[local.population], need.add_read(bits, page));
    }
  }
  if (need.bits > 0) {
    core_.pause();
    weight_reader_->fetch(need);
  }
}

/// The states are read now and written back after the pass. Both are charged here.
void SteppedCore::PassLoader::swap_states() {
  WorkCost cost;
  for (const LocalSlice& local : core_.slices_) {
    if (local.pass == core_.pass_) {
      cost += core_.with_shared_memory(core_.meters_[local.population],
                                       {0, 2 * core_.run().pass_loads[local.id].state_bits});
    }
  }
  core_.await_transfer(cost, core_.local_time(), 1);
}

bool SteppedCore::PassLoader::admit(const Message& message) {
  const std::deque<Round>& rounds = core_.progress().rounds();
  const bool is_running = !rounds.empty() && !rounds.front().is_loading();
  bool is_due = false;
  for (Pass pass = 0; pass < waiting_.size(); ++pass) {
    if (core_.projections_from(message.population, pass).empty()) {
      continue;
    }
    if (is_running && pass == core_.pass_) {
      is_due = true;
    } else {
      waiting_[pass].push_back(message);
    }
  }
  return is_due;
}

bool SteppedCore::PassLoader::holds_spikes() const {
  return !std::ranges::all_of(waiting_, &std::deque<Message>::empty);
}

void SteppedCore::PassLoader::finish() {
  for (Pass pass = 0; pass < waiting_.size(); ++pass) {
    for (const Message& message : waiting_[pass]) {
      for (const InputProjection& incoming : core_.projections_from(message.population, pass)) {
        const Slice& slice = core_.slice_of(incoming.resident);
        core_.charge_projection(incoming, message, slice.work_for(incoming.input, message.spikes));
      }
    }
  }
}

}  // namespace spikeloom
