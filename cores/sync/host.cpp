#include "cores/sync/host.hpp"

#include <algorithm>

#include "cores/sync/detail/reduction.hpp"

namespace spikeloom {

Host::Host(const sc_core::sc_module_name& name, const TileContext& context, Driver& driver,
           RunAhead run_ahead)
    : HostTile(name, context),
      driver_(driver),
      run_ahead_{run_ahead.steps, driver.is_adaptive() ? 1 : run_ahead.samples},
      schedule_(run().pacing, run().ticks_per_second),
      slice_of_(run().network.populations().size()),
      reductions_(slice_of_.size()) {
  for (const SliceId slice : run().wiring[id()].slices) {
    slice_of_[run().wiring.slices()[slice].population] = slice;
  }
  for (const PopulationId id : run().network.populations().ids()) {
    next_active_ = std::min(next_active_, run().network[id].first_restless_step());
    if (run().wiring.reduction(id).host_to_all.is_open()) {
      reductions_[id] = std::make_unique<ReductionRoot>(run(), id);
    }
  }
}

Host::~Host() = default;

void Host::receive(const Message& message, Ticks /*queued*/) {
  if (message.kind == Message::Kind::spikes) {
    driver_.observe(message.population, message.step, message.spikes);
  } else if (message.kind == Message::Kind::reduction) {
    running_statistics().sync_traffic +=
        reductions_[message.population]->receive(message, outbox());
  }
}

bool Host::start_work() {
  const bool chip_is_quiet = progress().rounds().empty();
  if (chip_is_quiet) {
    finished_ = released_;
  } else {
    const Round round = progress().rounds().front();
    if (const std::optional<Step> next_active = progress().try_close_round()) {
      conclude(round, *next_active);
      return true;
    }
  }

  if (!unanswered_.empty() && unanswered_.front().end <= finished_) {
    note_answer();
  } else if (!in_flight_.empty() && in_flight_.front().end <= finished_) {
    finish_sample();
  } else if (!in_flight_.empty() && released_ < in_flight_.back().end) {
    return chip_is_quiet && continue_sample(true);
  } else {
    return try_start_sample();
  }
  return true;
}

void Host::conclude(Round round, Step next_active) {
  if (round.is_loading()) {
    announce(once_loaded_);
  } else if (++round.pass < run().wiring.passes()) {
    begin(round);
  } else {
    next_active_ = next_active;
    finished_ = round.end;
    run().recorder.steps_finished(finished_);
    return;
  }
  outbox().pace(0);
}

void Host::begin(Round round) {
  once_loaded_ = round;
  announce(run().wiring.passes() > 1 ? Round::loading(round) : round);
}

void Host::announce(Round round) {
  progress().release(round);
  running_statistics().sync_traffic += outbox().add_release(round.first, round.end, round.pass);
}

bool Host::try_start_sample() {
  if (std::ssize(in_flight_) >= run_ahead_.samples || started_ == driver_.sample_count()) {
    return false;
  }
  if (!upcoming_) {
    upcoming_ = driver_.sample(started_);
  }
  const Ticks arrived = schedule_.arrival_of(*upcoming_, local_time());
  if (arrived > local_time()) {
    set_alarm(arrived);
    return false;
  }
  Sample sample = std::move(*upcoming_);
  upcoming_.reset();
  ++started_;
  steps_of_sample_ = 0;
  schedule_.start(sample, arrived);
  // The last sample of a pipelined network also has the steps that drain the pipeline.
  const Step draining = started_ == driver_.sample_count() ? last_lag_ : 0;
  last_lag_ = sample.lag;
  in_flight_.push_back({sample.end, schedule_.deadline(run_ahead_.samples + draining)});
  unanswered_.push_back({sample.end + sample.lag, arrived, path_so_far()});
  for (Stimulus& stimulus : sample.stimuli) {
    if (!stimulus.spikes.empty()) {
      unsent_.push_back(std::move(stimulus));
    }
  }
  // Where samples overlap, the chip's last report may be out of date, so no step can be skipped.
  continue_sample(run_ahead_.samples == 1);
  return true;
}

/// Returns false if the next step has to wait for its time.
bool Host::continue_sample(bool may_skip) {
  // A round also ends where an answer is due, so that the host learns of it at once.
  const auto due = std::ranges::upper_bound(unanswered_, released_, {}, &Unanswered::end);
  const Step end = std::min(in_flight_.back().end, due == unanswered_.end() ? never : due->end);
  const Step next_stimulus = unsent_.empty() ? never : unsent_.front().step;
  const Step first =
      may_skip ? std::clamp(std::min(next_active_, next_stimulus), released_, end) : released_;
  // An empty step has its time too, so the last one is waited for even if it is skipped.
  const Step too_early = schedule_.first_step_after(local_time());
  if (const Step awaited = std::min(first, end - 1); awaited >= too_early) {
    set_alarm(schedule_.start_of(awaited));
    return false;
  }
  released_ = first;
  if (first < end) {
    release({first, std::min({first + run_ahead_.steps, end, too_early})});
  }
  return true;
}

/// No marker follows them, so they go ahead of the release of their round.
void Host::send_forced(Step end) {
  for (auto stimulus = unsent_.begin(); stimulus != unsent_.end() && stimulus->step < end;) {
    if (run().network[stimulus->population].is_stimulus()) {
      ++stimulus;
      continue;
    }
    std::vector<std::uint32_t> neurons(stimulus->spikes.size());
    std::ranges::transform(stimulus->spikes, neurons.begin(),
                           [](const Spike& spike) { return spike.at.channel; });
    outbox().add_unicasts({.population = stimulus->population,
                           .step = stimulus->step,
                           .sender = id(),
                           .address = Message::Address::forced},
                          neurons);
    stimulus = unsent_.erase(stimulus);
  }
}

void Host::release(Round round) {
  send_forced(round.end);
  released_ = round.end;
  steps_of_sample_ += round.end - round.first;
  longest_sample_steps_ = std::max(longest_sample_steps_, steps_of_sample_);
  begin(round);

  for (; !unsent_.empty() && unsent_.front().step < round.end; unsent_.pop_front()) {
    const auto& [population, step, spikes] = unsent_.front();
    run().recorder.stimulated(population, step, spikes);
    const std::size_t before = outbox().size();
    outbox().add_spikes(slice_of_[population], step, spikes);
    // In the order of an image, one core's full FIFO would keep all the others waiting.
    outbox().interleave(outbox().size() - before);
    if (step + 1 < round.end) {
      running_statistics().sync_traffic += outbox().add_marker(slice_of_[population], step + 1);
    }
  }
  for (const SliceId slice : run().wiring[id()].slices) {
    running_statistics().sync_traffic += outbox().add_marker(slice, round.end);
  }
  outbox().pace(0);
}

void Host::note_answer() {
  Unanswered& sample = unanswered_.front();
  latencies_.push_back(local_time() - sample.arrived);
  answer_times_.push_back(local_time());
  PathTotals path = path_so_far();
  // A sample that arrived while the chip was busy has waited for its start.
  path.extend(PathEntry::waiting, path.end() + sample.path.end() - sample.arrived);
  std::vector<Ticks> at_answer = path.by_entry();
  std::vector<Ticks> at_start = sample.path.by_entry();
  const std::size_t entries =
      std::max({at_answer.size(), at_start.size(), path_of_samples_.size()});
  at_answer.resize(entries);
  at_start.resize(entries);
  path_of_samples_.resize(entries);
  for (std::size_t entry = 0; entry < entries; ++entry) {
    const auto change = static_cast<std::int64_t>(at_answer[entry] - at_start[entry]);
    path_of_samples_[entry] += static_cast<double>(change);
  }
  unanswered_.pop_front();
}

void Host::finish_sample() {
  finish_time_ = local_time();
  run().extra_spikes = 0;
  if (const Ticks deadline = in_flight_.front().deadline; finish_time_ > deadline) {
    ++missed_.samples;
    missed_.worst_lateness = std::max(missed_.worst_lateness, finish_time_ - deadline);
  }
  missed_.all_periods = schedule_.end();
  in_flight_.pop_front();
  run().recorder.sample_finished();
  if (on_sample_finished) {
    on_sample_finished();
  }
}

}  // namespace spikeloom
