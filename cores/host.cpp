#include "cores/host.hpp"

#include <algorithm>

namespace spikeloom {

Host::Host(const sc_core::sc_module_name& name, const TileContext& context, Driver& driver,
           RunAhead run_ahead)
    : MessagingTile(name, context),
      driver_(driver),
      run_ahead_(run_ahead),
      slice_of_(run().network.populations().size()) {
  for (const SliceId slice : run().wiring[id()].slices) {
    slice_of_[run().wiring.slices()[slice].population] = slice;
  }
  for (const Population& population : run().network.populations()) {
    if (!population.is_stimulus() && !population.model->traits().event_driven) {
      next_active_ = 0;
    }
  }
}

void Host::receive(const Message& message, Ticks /*queued*/) {
  if (message.kind == Message::Kind::spikes) {
    driver_.observe(message.population, message.step, message.spikes);
  }
}

bool Host::start_work() {
  const bool chip_is_quiet = progress().rounds().empty();
  if (chip_is_quiet) {
    finished_ = released_;
  } else {
    const Step end = progress().rounds().front().end;
    if (const std::optional<Step> next_active = progress().try_close_round()) {
      next_active_ = *next_active;
      finished_ = end;
      return true;
    }
  }

  if (!in_flight_.empty() && in_flight_.front().end <= finished_) {
    finish_sample();
  } else if (!in_flight_.empty() && released_ < in_flight_.back().end) {
    if (!chip_is_quiet) {
      return false;
    }
    continue_sample(true);
  } else if (std::ssize(in_flight_) < run_ahead_.samples &&
             latencies_.size() + in_flight_.size() < driver_.sample_count()) {
    start_sample();
  } else {
    return false;
  }
  return true;
}

void Host::start_sample() {
  Sample sample = driver_.sample(latencies_.size() + in_flight_.size());
  in_flight_.push_back({sample.end, local_time()});
  for (Stimulus& stimulus : sample.stimuli) {
    if (!stimulus.spikes.empty()) {
      unsent_.push_back(std::move(stimulus));
    }
  }
  // Where samples overlap, the chip's last report may be out of date, so no step can be skipped.
  continue_sample(run_ahead_.samples == 1);
}

void Host::continue_sample(bool may_skip) {
  const Step end = in_flight_.back().end;
  if (may_skip) {
    const Step next_stimulus = unsent_.empty() ? never : unsent_.front().step;
    released_ = std::clamp(std::min(next_active_, next_stimulus), released_, end);
  }
  if (released_ < end) {
    release({released_, std::min(released_ + run_ahead_.steps, end)});
  }
}

void Host::release(Round round) {
  released_ = round.end;
  progress().release(round);
  tally().sync_traffic +=
      outbox().add_sync(Message::Kind::release, run().wiring.host_to_all(), round.first, round.end);

  for (; !unsent_.empty() && unsent_.front().step < round.end; unsent_.pop_front()) {
    const auto& [population, step, spikes] = unsent_.front();
    tally().spike_traffic += outbox().add_spikes(slice_of_[population], step, spikes);
    if (step + 1 < round.end) {
      tally().sync_traffic += outbox().add_marker(slice_of_[population], step + 1);
    }
  }
  for (const SliceId slice : run().wiring[id()].slices) {
    tally().sync_traffic += outbox().add_marker(slice, round.end);
  }
  outbox().pace(0);
}

void Host::finish_sample() {
  finish_time_ = local_time();
  latencies_.push_back(finish_time_ - in_flight_.front().started);
  in_flight_.pop_front();
  run().recorder.sample_finished();
}

}  // namespace spikeloom
