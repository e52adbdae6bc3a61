#include "workloads/described/stimuli.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "importers/events/recordings.hpp"

namespace spikeloom::described {

namespace {

constexpr double input_resolution = 0x1p-16;

std::vector<std::string> stimulus_kinds() {
  return {"poisson", "constant", "recorded"};
}

}  // namespace

void StimulusSettings::declare(Schema& schema, bool is_any) {
  schema.choice({"kind", "", "What it sends"}, kind_, stimulus_kinds());
  schema.integer_pair({"steps", "", "The first and last step in which it sends"}, steps_,
                      {0, never});
  if (is_any || kind_ == Kind::poisson) {
    schema.quantity({"rate", "", "Of each Poisson neuron"}, rate_, Dimension::frequency, {0, 1e12});
  }
  if (is_any || kind_ == Kind::constant) {
    schema.quantity({"value", "1", "What each constant neuron sends in every step"}, value_,
                    Dimension::none, {-1e12, 1e12});
  }
  if (is_any || kind_ == Kind::recorded) {
    schema.file({"file", "", "A recording: an array by step and neuron, or a list of events"},
                file_);
    events_.declare(schema);
  }
}

Value StimulusSettings::read(const Node& section, const std::string& name) {
  where_ = section.where;
  require_key(
      section, "kind",
      "Write it like {kind: poisson, rate: 20 Hz}. The other kinds are constant and recorded.");
  kind_ = static_cast<Kind>(read_choice(*section.find("kind"), name + ".kind", stimulus_kinds()));
  if (kind_ == Kind::poisson) {
    require_key(section, "rate", "Give each neuron's rate, like 'rate: 20 Hz'.");
  } else if (kind_ == Kind::recorded) {
    require_key(section, "file", "Name an array by step and neuron, or a list of events.");
  }
  Schema schema(name + ".");
  declare(schema, false);
  Value resolved = schema.read(section);
  if (steps_.first > steps_.second) {
    throw InputError(section.where_is("steps"), "these steps end before they start",
                     "Write [first, last].");
  }
  return resolved;
}

std::vector<Spike> Player::play(std::uint64_t sample, Step step, const RandomStream& random) const {
  if (step < steps.first || step > steps.second) {
    return {};
  }
  return spikes_of_sample ? spikes_of_sample(sample, step) : spikes(step, random);
}

Player StimulusSettings::make_player(const std::string& name, Shape shape,
                                     const StimulusContext& context, InputFiles& files) const {
  const Population population{.name = name, .shape = shape};
  Player player;
  if (context.per_sample.kind != Node::Kind::null) {
    player = constant_by_sample(population, context, files);
  } else if (kind_ == Kind::recorded) {
    player = recorded(population, context, files);
  } else {
    player = kind_ == Kind::poisson ? poisson(population, context.dt) : constant(population);
  }
  if (steps_.first >= context.steps) {
    player.warnings.push_back(fmt::format("'{}' starts after the run has ended.", name));
  }
  player.steps = steps_;
  return player;
}

double StimulusSettings::need_dt(std::optional<double> dt) const {
  if (!dt) {
    throw InputError(where_, "a rate needs the length of a step",
                     "Give the workload a 'dt', such as 1 ms.");
  }
  return *dt;
}

Player StimulusSettings::poisson(Population population, std::optional<double> dt) const {
  const double probability = rate_ * need_dt(dt);
  if (probability > 1 + 1e-12) {
    throw InputError(where_,
                     fmt::format("this rate asks for {:g} spikes in each step", probability),
                     "A neuron fires at most once in a step, so lower the rate or dt.");
  }
  const auto spikes = [shape = population.shape,
                       log_miss = std::log1p(-std::min(probability, 1.0))](
                          Step step, const RandomStream& of_population) {
    RandomStream random = of_population.branch(step);
    const auto gap = [&] { return std::floor(std::log1p(-random.fraction()) / log_miss); };
    std::vector<Spike> fired;
    for (double neuron = gap(); log_miss < 0 && neuron < static_cast<double>(shape.size());) {
      fired.push_back({shape.coord(static_cast<std::int64_t>(neuron))});
      neuron += 1 + gap();
    }
    return fired;
  };
  return {std::move(population), 1, spikes};
}

Player StimulusSettings::constant(Population population) const {
  std::vector<Spike> all(population.shape.size());
  for (std::int64_t neuron = 0; neuron < std::ssize(all); ++neuron) {
    all[neuron].at = population.shape.coord(neuron);
  }
  return {std::move(population), value_,
          [all](Step /*step*/, const RandomStream& /*random*/) { return all; }};
}

Player StimulusSettings::constant_by_sample(const Population& population,
                                            const StimulusContext& context,
                                            InputFiles& files) const {
  const Node* given = context.per_sample.find("value");
  if (kind_ != Kind::constant || given == nullptr || context.per_sample.children.size() > 1) {
    throw InputError(context.per_sample.where,
                     "of a stimulus, only a constant one's 'value' can be given for each sample",
                     "Write 'per_sample: {value: FILE}'. A recorded one takes a file of several "
                     "samples instead.");
  }
  const Shape shape = population.shape;
  const auto held = std::make_shared<Recordings>();
  for (const NeuronValues& values : read_per_sample(*given, shape, context.samples, files)) {
    std::vector<InputEvent>& events = held->samples.emplace_back();
    for (std::uint32_t neuron = 0; neuron < shape.size(); ++neuron) {
      if (const double value = values.of(shape, neuron); value != 0) {
        events.push_back({0, neuron, static_cast<float>(std::clamp(value, -1e30, 1e30))});
      }
    }
  }
  const InputCoding coding(*held, input_resolution, given->where);
  return {.population = coding.make_stimulus(population.name, shape),
          .unit = value_ * coding.unit(),
          .spikes_of_sample = [=](std::uint64_t sample, Step /*step*/) {
            return coding.encode(held->samples[sample], shape);
          }};
}

Player StimulusSettings::recorded(const Population& population, const StimulusContext& context,
                                  InputFiles& files) const {
  const Shape shape = population.shape;
  EventSettings events = events_;
  events.usual_frame_time = context.dt.value_or(events.usual_frame_time);
  const std::vector<std::int64_t> extents =
      shape.positions() == 1 ? std::vector{shape.channels}
                             : std::vector{shape.channels, shape.rows, shape.columns};
  const auto recordings = std::make_shared<Recordings>(
      read_recordings(file_, extents, events, context.samples.wanted().value_or(never), files));
  const InputCoding coding(*recordings, input_resolution, {file_.path});
  const auto play = [=](std::uint64_t sample, Step step) {
    return coding.encode(events_in(recordings->samples[sample], step), shape);
  };
  Player player{coding.make_stimulus(population.name, shape), coding.unit(),
                [play](Step step, const RandomStream& /*random*/) { return play(0, step); },
                recordings->warn_of_late_events(context.steps)};
  if (recordings->samples.empty()) {
    throw InputError(file_.named_at, fmt::format("'{}' holds no recording", file_.path),
                     "Name an array by step and neuron, or a list of events.");
  }
  if (recordings->samples.size() > 1) {
    context.samples.agree_on(std::ssize(recordings->samples), file_.named_at);
    player.spikes_of_sample = play;
  }
  return player;
}

}  // namespace spikeloom::described
