#include "importers/events/detail/event_counter.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "importers/events/detail/numbers.hpp"

namespace spikeloom::events {
namespace {

Step bounded_steps(double steps) {
  return std::llround(std::clamp(steps, 1.0, static_cast<double>(most_recorded_steps)));
}

}  // namespace

EventCounter::EventCounter(Reading& reading, const std::string& file, std::int64_t most_samples)
    : reading_(reading),
      file_(file),
      most_samples_(most_samples),
      counts_(size_of(reading.input), file) {}

void EventCounter::warn(std::string_view message) {
  reading_.warnings.push_back(fmt::format("{}: {}", file_, message));
}

std::size_t EventCounter::choose_stream(const std::vector<std::string>& names) {
  const std::string& wanted = settings().stream;
  note_key_used("event_stream");
  if (wanted.empty() && names.size() == 1) {
    return 0;
  }
  const auto found = std::ranges::find(names, wanted);
  if (found == names.end()) {
    throw InputError({file_},
                     wanted.empty() ? "the file has several streams of events"
                                    : "the file has no stream of events called " + quote(wanted),
                     fmt::format("Set 'event_stream' to {}.", join(names, " or ")));
  }
  return found - names.begin();
}

void EventCounter::set_sensor(const Sensor& sensor) {
  window_.emplace(sensor, settings(), input(), file_);
  note_key_used("crop");
  note_key_used("pool");
  if (sensor.has_polarity) {
    note_key_used("polarity");
  }
}

void EventCounter::add_from_camera(std::int64_t time, const SensorEvent& event) {
  // A camera's rows are read out in turns, so the very first event need not be the earliest.
  constexpr std::size_t events_to_find_zero = 4096;
  if (clock_.zero) {
    add_by_clock(time, event);
    return;
  }
  clock_.first_events.emplace_back(time, event);
  if (clock_.first_events.size() == events_to_find_zero) {
    start_clock();
  }
}

void EventCounter::start_clock() {
  const auto first_events = std::exchange(clock_.first_events, {});
  clock_.zero =
      std::ranges::min(first_events, {}, &std::pair<std::int64_t, SensorEvent>::first).first;
  clock_.steps_per_tick = settings().time_unit.value_or(microsecond) / settings().frame_s();
  for (const auto& [time, event] : first_events) {
    add_by_clock(time, event);
  }
}

void EventCounter::add_by_clock(std::int64_t time, const SensorEvent& event) {
  // Unsigned, because the times of a damaged file may lie too far apart for a difference.
  const auto zero = static_cast<std::uint64_t>(clock_.zero.value_or(0));
  const auto ticks = static_cast<std::int64_t>(static_cast<std::uint64_t>(time) - zero);
  const double steps = static_cast<double>(ticks) * clock_.steps_per_tick;
  clock_.largest_setback = std::max(clock_.largest_setback, clock_.latest - steps);
  clock_.latest = std::max(clock_.latest, steps);
  add(step_within(std::max(steps, 0.0)), event);
}

std::int64_t EventCounter::samples_wanted(std::int64_t in_file) {
  if (in_file == 0) {
    throw InputError({file_}, "the file holds no sample", "Check that it is the right file.");
  }
  made_.is_whole = in_file <= most_samples_;
  return std::min(in_file, most_samples_);
}

void EventCounter::select_sample(std::int64_t sample) {
  if (sample >= most_samples_in_file) {
    throw InputError({file_}, "the file has more than 1,000,000 samples",
                     "Read fewer, with 'samples'.");
  }
  counts_.select_sample(sample);
}

void EventCounter::add(double step, const SensorEvent& event) {
  ++events_;
  if (!is_whole_below(step, most_recorded_steps)) {
    refuse_step(step);
  }
  if (!window_) {
    set_sensor({});
  }
  made_.steps = std::max(made_.steps, static_cast<Step>(step) + 1);
  if (const auto neuron = window_ ? window_->neuron_of(event) : std::nullopt) {
    counts_.add({static_cast<std::uint32_t>(step), *neuron, event.value});
    ++counted_;
  }
}

void EventCounter::refuse_step(double step) const {
  throw InputError({file_}, fmt::format("event {} has the step {}", events_, step),
                   fmt::format("It must be a whole number from 0 to {}. Check the events' times, "
                               "and their 'time_unit' and 'frame_time' if they have any.",
                               most_recorded_steps - 1));
}

void EventCounter::last_at_least(double steps) {
  made_.steps = std::max(made_.steps, bounded_steps(steps));
}

void EventCounter::last_exactly(double steps) {
  exact_steps_ = bounded_steps(steps);
}

Recordings EventCounter::finish() {
  if (!clock_.first_events.empty()) {
    start_clock();
  }
  if (window_) {
    window_->refuse_misfits();
  }
  if (clock_.largest_setback > 1) {
    warn(
        fmt::format("the camera's clock runs back by up to {:.0f} frames. Each event is counted "
                    "at its own time, or in the first frame if that is earlier.",
                    std::ceil(clock_.largest_setback)));
  }
  if (events_ > 0 && counted_ == 0) {
    warn(fmt::format("'crop' or 'polarity' leaves out all {} events.", with_commas(events_)));
  }
  made_.samples = counts_.finish();
  made_.steps = exact_steps_.value_or(made_.steps);
  return std::move(made_);
}

}  // namespace spikeloom::events
