#include "workloads/described/stimuli.hpp"

#include <fmt/core.h>
#include <cmath>
#include "importers/events/recordings.hpp"

namespace spikeloom::described {

namespace {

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

Player StimulusSettings::build(const std::string& name, Shape shape, Step run_steps,
                               std::optional<double> dt, InputFiles& files) const {
  const Population population{.name = name, .shape = shape};
  Player player;
  if (kind_ == Kind::recorded) {
    player = recorded(population, run_steps, dt, files);
  } else {
    player = kind_ == Kind::poisson ? poisson(population, dt) : constant(population);
  }
  if (steps_.first >= run_steps) {
    player.warnings.push_back(fmt::format("'{}' starts after the run has ended.", name));
  }
  player.spikes = [steps = steps_, spikes = std::move(player.spikes)](Step step,
                                                                      const RandomStream& random) {
    return steps.first <= step && step <= steps.second ? spikes(step, random)
                                                       : std::vector<Spike>{};
  };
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

Player StimulusSettings::recorded(const Population& population, Step steps,
                                  std::optional<double> dt, InputFiles& files) const {
  constexpr double resolution = 0x1p-16;
  const Shape shape = population.shape;
  EventSettings events = events_;
  events.usual_frame_time = dt.value_or(events.usual_frame_time);
  const std::vector<std::int64_t> extents =
      shape.positions() == 1 ? std::vector{shape.channels}
                             : std::vector{shape.channels, shape.rows, shape.columns};
  const auto recordings =
      std::make_shared<Recordings>(read_recordings(file_, extents, events, 2, files));
  if (recordings->samples.size() != 1) {
    throw InputError(file_.named_at, fmt::format("'{}' holds several samples", file_.path),
                     "A stimulus plays one recording.");
  }
  const InputCoding coding(*recordings, resolution, {file_.path});
  return {coding.make_stimulus(population.name, shape), coding.unit(),
          [=](Step step, const RandomStream& /*random*/) {
            return coding.encode(events_in(recordings->samples.front(), step), shape);
          },
          recordings->warn_of_late_events(steps)};
}

}  // namespace spikeloom::described
