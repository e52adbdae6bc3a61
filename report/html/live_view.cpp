#include "report/html/live_view.hpp"

#include <algorithm>
#include <utility>

#include "report/html/floor_plan.hpp"
#include "report/html/matrix_picture.hpp"

namespace spikeloom {
namespace {

/// One generation of Life, and so one picture of its board.
constexpr Step least_window_steps = 2;

template <typename... Arguments>
void call_too(std::function<void(Arguments...)>& observer, auto another) {
  observer = [first = std::move(observer), another](Arguments... arguments) {
    if (first) {
      first(arguments...);
    }
    another(arguments...);
  };
}

}  // namespace

LiveView::LiveView(const Chip& chip, const Workload& workload) : chip_(chip), workload_(workload) {
  open_window();
}

void LiveView::join(Options& options) {
  options.watcher = this;
  Observers& observers = options.observers;
  call_too(observers.on_spikes, std::bind_front(&LiveView::note_spikes, this));
  call_too(observers.on_stimulus, std::bind_front(&LiveView::note_spikes, this));
  call_too(observers.on_steps_finished, std::bind_front(&LiveView::note_steps_finished, this));
  call_too(observers.on_sample,
           [this](std::uint64_t done, std::uint64_t /*total*/) { samples_finished_ = done; });
  call_too(observers.on_selection, [this](PopulationId layer, Step step, const Selection& made) {
    (*window_)(layer, step, made);
  });
}

void LiveView::start(const Driver& driver, const HardwareResults* planned) {
  driver_ = &driver;
  has_hardware_ = planned != nullptr;
  output_.print_opening(Value::Map{
      {"kind", "opening"},
      {"layers", describe_layers(workload_.network)},
      {"floor", has_hardware_ ? describe_floor(chip_, planned->cores, nullptr) : Value()}});
}

void LiveView::see(const Glimpse& glimpse) {
  output_.print([&] { return make_frame(describe_glimpse(glimpse)); });
}

void LiveView::note_spikes(PopulationId population, Step step, std::span<const Spike> spikes) {
  constexpr std::size_t most_to_sift = 300'000;
  steps_begun_ = std::max(steps_begun_, step + 1);
  if (step < window_start_ || step >= window_->end()) {
    return;
  }
  (*window_)(population, step, spikes);
  spikes_in_window_ += spikes.size();
  if (spikes_in_window_ > most_to_sift) {
    window_->stop_at(std::max(step + 1, window_start_ + least_window_steps));
  }
}

void LiveView::note_steps_finished(Step end) {
  steps_finished_ = end;
  if (!has_hardware_ && output_.is_due()) {
    output_.print([this] { return make_frame({}); });
  }
}

void LiveView::open_window() {
  constexpr Step most_steps = 200;
  window_start_ = std::max(steps_begun_, steps_finished_);
  spikes_in_window_ = 0;
  window_ = std::make_unique<SpikeSample>(
      workload_, SpikeWindow{.steps = {window_start_, window_start_ + most_steps},
                             .most_spikes = 4000,
                             .most_neurons = 300,
                             .board_steps = least_window_steps,
                             .draws_later_steps = false});
}

/// A page skips frames, so each repeats the last window until the next one's first steps are whole.
const Value& LiveView::newest_window() {
  if (steps_finished_ < window_start_ + least_window_steps) {
    return last_window_;
  }
  window_->stop_at(steps_finished_);
  last_window_ = Value::Map{{"first_step", window_start_},
                            {"raster", window_->describe_raster()},
                            {"board", window_->describe_board()},
                            {"selections", window_->describe_selections()}};
  open_window();
  return last_window_;
}

Value LiveView::make_frame(Value chip) {
  Value::Map samples;
  for (const SampleColumn& column : driver_->answers_before(steps_finished_)) {
    samples.emplace_back(column.name, column.values);
  }
  return Value::Map{{"kind", "frame"},
                    {"samples_finished", samples_finished_},
                    {"sample_count", driver_->sample_count()},
                    {"steps_finished", steps_finished_},
                    {"chip", std::move(chip)},
                    {"window", newest_window()},
                    {"samples", samples}};
}

}  // namespace spikeloom
