#include "workloads/imported/detail/recorded_input.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "base/settings/detail/idle_keys.hpp"
#include "base/text.hpp"
#include "workloads/imported/detail/amended_answer.hpp"

namespace spikeloom {

namespace {

/// The inputs of one stimulus population.
struct InputPart {
  PopulationId stimulus;
  Shape shape;
  std::int64_t first = 0;

  std::vector<Spike> encode(std::span<const InputEvent> events, const InputCoding& coding) const {
    std::vector<InputEvent> own;
    for (InputEvent event : events) {
      if (event.neuron >= first && event.neuron < first + shape.size()) {
        event.neuron -= first;
        own.push_back(event);
      }
    }
    return coding.encode(own, shape);
  }
};

}  // namespace

std::vector<double> RecordedInput::largest_values(std::int64_t inputs) const {
  std::vector<double> largest(inputs);
  for (const std::vector<InputEvent>& sample : recordings->samples) {
    for (const InputEvent& event : sample) {
      largest[event.neuron] = std::max<double>(largest[event.neuron], std::abs(event.value));
    }
  }
  return largest;
}

SampleSource RecordedInput::play(const InputCoding& coding, const Network& network,
                                 const std::vector<PopulationId>& stimuli) const {
  std::vector<InputPart> parts;
  std::int64_t first_input = 0;
  for (const PopulationId stimulus : stimuli) {
    parts.push_back({stimulus, network[stimulus].shape, first_input});
    first_input += parts.back().shape.size();
  }
  const auto sample = [*this, coding, parts](std::uint64_t index) {
    const Step first = static_cast<Step>(index) * steps;
    Sample made{.end = first + steps};
    for (std::span<const InputEvent> left = recordings->samples[index];
         !left.empty() && left.front().step * held_steps < steps;) {
      const Step begin = first + left.front().step * held_steps;
      const std::span<const InputEvent> events = events_in(left, left.front().step);
      const std::size_t first_sent = made.stimuli.size();
      for (const InputPart& part : parts) {
        made.stimuli.push_back({part.stimulus, begin, part.encode(events, coding)});
      }
      for (Step step = begin + 1; step < std::min(begin + held_steps, made.end); ++step) {
        for (std::size_t part = 0; part < parts.size(); ++part) {
          made.stimuli.push_back(made.stimuli[first_sent + part]);
          made.stimuli.back().step = step;
        }
      }
      left = left.subspan(events.size());
    }
    return made;
  };
  return {.count = recordings->samples.size(),
          .noun = "sample",
          .sample = sample,
          .labels = recordings->labels,
          .is_open_ended = !recordings->is_whole,
          .file_names = recordings->file_names,
          .notes = recordings->notes,
          .label_advice = recordings->array_axes == 0
                              ? ""
                              : " If the samples lie along another axis of the input, set "
                                "workload.hold or workload.input_order."};
}

void RecordedInput::describe_in(Workload& workload) const {
  workload.warnings.insert(workload.warnings.begin(), warnings.begin(), warnings.end());
  amend_answers(workload, [steps = steps](Answer& answer) {
    answer.headline += fmt::format(", with {} in a sample", format_count(steps, "step"));
  });
}

void RecordedInputSettings::declare(Schema& schema) {
  files.declare_files(schema, "An array by step, a recording of events, or a folder of them");
  schema.integer(
      {"steps", "", "Of each sample; if unset, those of the longest, or 300 ms of N-MNIST"}, steps_,
      {1, most_recorded_steps});
  schema.integer(
      {"hold", "", "Takes each row of an array as a sample, and holds it for so many steps"}, hold_,
      {1, 1'000'000});
  schema.choice(
      {"input_order", "", "The axes of an array; if unset, the framework's, or samples-first"},
      {"samples-first", "steps-first", "steps-last"},
      [this](std::size_t index) { order_ = static_cast<ArrayOrder::Axes>(index); });
  schema.quantity({"input_scale", "1", "A factor on the input, such as 1/255 as 0.003921569"},
                  scale_, Dimension::none, {1e-12, 1e12});
  events_.declare(schema);
}

RecordedInput RecordedInputSettings::read(const Node& settings,
                                          const std::vector<std::int64_t>& extents,
                                          ArrayOrder usual, InputFiles& input_files) const {
  if (steps_ && !files.input) {
    return {std::make_shared<const Recordings>(Recordings{.samples = {{}}}), *steps_};
  }
  require_setting(settings, "input",
                  "Name the network's input, or set workload.steps to run it without.");
  EventSettings events = events_;
  events.order = usual;
  events.order.axes = hold_ ? ArrayOrder::Axes::samples_only : order_.value_or(usual.axes);
  events.order.has_keys = true;
  RecordedInput input{
      .recordings = std::make_shared<const Recordings>(read_recordings(
          files.input, extents, events, files.samples.value_or(most_samples), input_files)),
      .held_steps = hold_.value_or(1),
      .scale = scale_};
  if (hold_ && input.recordings->array_axes == 0) {
    throw InputError(settings.where_is("hold"),
                     "only an array of static samples can be held, but the input has events",
                     "Remove workload.hold.");
  }
  input.steps = steps_.value_or(hold_.value_or(input.recordings->steps));
  input.warnings = warn_of_layout(*input.recordings, events.order.axes);
  std::ranges::move(input.recordings->warn_of_late_events(input.steps),
                    std::back_inserter(input.warnings));
  return input;
}

std::vector<std::string> RecordedInputSettings::warn_of_layout(const Recordings& recordings,
                                                               ArrayOrder::Axes axes) const {
  if (order_ && !recordings.may_have_steps_last &&
      (hold_ || recordings.array_axes < (order_ == ArrayOrder::Axes::steps_last ? 1 : 2))) {
    return describe_idle_keys({{"an array with such axes", {"workload.input_order"}}});
  }
  if (!order_ && recordings.array_axes == 2 && recordings.steps == 1 &&
      recordings.samples.size() > 1) {
    return {
        fmt::format("The input was read as {} samples of one step. If it is one sample, set "
                    "workload.input_order to {}.",
                    recordings.samples.size(),
                    axes == ArrayOrder::Axes::steps_first ? "samples-first" : "steps-first")};
  }
  if (!order_ && !hold_ && recordings.may_have_steps_last) {
    return {
        "The input's first axis is taken for time, but its last could be too, as in Lava. Set "
        "workload.input_order to samples-first or steps-last."};
  }
  if (!hold_ && recordings.array_axes == 1 && steps_ && *steps_ > 2 * recordings.steps) {
    return {
        fmt::format("The input's rows fill only {} of the {} steps. If each row is a sample, set "
                    "workload.hold to the steps for which it lasts.",
                    recordings.steps, *steps_)};
  }
  return {};
}

}  // namespace spikeloom
