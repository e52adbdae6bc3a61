#include <exception>

#include "arch/load.hpp"
#include "arch/simulate.hpp"
#include "cli/common_arguments.hpp"
#include "report/html/spike_sample.hpp"
#include "report/json.hpp"

namespace spikeloom::cli {
namespace {

/// Ends a run that has no more to show.
struct WindowIsFull : std::exception {};

Range read_span(const std::string& text, const char* option) {
  if (text.empty()) {
    return {0, never};
  }
  const std::vector<std::string_view> ends = split(text, ',');
  if (ends.size() != 2) {
    throw InputError({option}, quote(text) + " is no range", "Write FIRST,LAST, as in 100,199.");
  }
  const std::int64_t first =
      read_integer(option_value(std::string(ends[0])), option, {0, never - 1});
  return {first, read_integer(option_value(std::string(ends[1])), option, {first, never - 1}) + 1};
}

class Raster : public Command {
 public:
  void declare(Arguments& arguments) override {
    chip_.declare(arguments);
    arguments.required("WORKLOAD", workload_, "What to run, as far as the last step");
    arguments.option("--timing", "LEVEL", timing_,
                     "fast or cycle if the spikes depend on the chip");
    arguments.option("--steps", "FIRST,LAST", steps_, "All if unset");
    arguments.option("--layer", "N", layer_, "Only this one, counting from 0");
    arguments.option("--neurons", "FIRST,LAST", neurons_, "All if unset");
    arguments.example("spikeloom raster seneca balanced --steps 100,199 --layer 1");
  }

  std::string run() const override {
    Options options{.timing = read_timing(timing_), .seed = chip_.seed(), .is_last = true};
    const Chip chip = load_chip(chip_.chip, chip_.assignments);
    const Workload workload = load_workload(workload_, chip_.assignments);
    SpikeSample sample(workload, read_window(workload.network));
    options.observers.on_spikes = options.observers.on_stimulus = std::ref(sample);
    options.observers.on_steps_finished = [&sample](Step end) {
      if (end >= sample.end()) {
        throw WindowIsFull();
      }
    };
    try {
      simulate(chip, workload, options);
    } catch (const WindowIsFull& /*full*/) {
      log::detail("the run stops here, since it has no more to show");
    }
    Value raster = sample.describe_raster();
    // They tell whether these are still the spikes of an earlier run.
    Value::Map hashes(chip.input_hashes.begin(), chip.input_hashes.end());
    hashes.insert(hashes.end(), workload.input_hashes.begin(), workload.input_hashes.end());
    raster["input_sha256"] = hashes;
    return to_script_json(raster) + "\n";
  }

 private:
  SpikeWindow read_window(const Network& network) const {
    SpikeWindow window{.steps = read_span(steps_, "--steps"),
                       .neurons = read_span(neurons_, "--neurons"),
                       .most_spikes = 300'000,
                       .most_neurons = std::int64_t{1} << 50,
                       .board_steps = 0,
                       .draws_later_steps = false};
    if (!layer_.empty()) {
      const auto layers = static_cast<std::int64_t>(network.populations().size());
      window.layer = PopulationId(read_integer(option_value(layer_), "--layer", {0, layers - 1}));
    }
    return window;
  }

  ChipArguments chip_;
  std::string workload_;
  std::string timing_ = "none";
  std::string steps_;
  std::string layer_;
  std::string neurons_;
};

const Registration<Command, Raster> raster_registration(
    "raster", "Print as JSON every spike in a range of steps, as the studio does for a zoom");

}  // namespace
}  // namespace spikeloom::cli
