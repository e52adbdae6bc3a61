#pragma once

#include <functional>
#include <optional>
#include "base/random.hpp"
#include "importers/events/events.hpp"
#include "network/network.hpp"
#include "workloads/described/samples.hpp"

namespace spikeloom::described {

/// A population that the host plays.
struct Player {
  Population population;
  /// What a spike of value 1 stands for.
  double unit = 1;
  /// `step` counts from the start of its sample.
  std::function<std::vector<Spike>(Step step, const RandomStream& random)> spikes;
  std::vector<std::string> warnings;
  /// Given in place of `spikes` if each sample has its own input.
  std::function<std::vector<Spike>(std::uint64_t sample, Step step)> spikes_of_sample{};
  std::pair<Step, Step> steps{0, never};  ///< The first and the last in which it sends.

  std::vector<Spike> play(std::uint64_t sample, Step step, const RandomStream& random) const;
};

/// What a stimulus depends on, beside its own settings.
struct StimulusContext {
  Step steps = 0;            ///< Of the run, or of each sample.
  std::optional<double> dt;  ///< The length of a step in seconds, if the workload gives one.
  const Node& per_sample;    ///< Its population's.
  SampleCount& samples;
};

/// The `stimulus` of one population.
class StimulusSettings {
 public:
  /// The keys of its kind, or of any.
  void declare(Schema& schema, bool is_any);
  Value read(const Node& section, const std::string& name);
  Player make_player(const std::string& name, Shape shape, const StimulusContext& context,
                     InputFiles& files) const;
  /// The released form, for a network without samples.
  Player build(const std::string& name, Shape shape, Step steps, std::optional<double> dt,
               InputFiles& files) const {
    SampleCount none(std::nullopt);
    return make_player(name, shape, {steps, dt, {}, none}, files);
  }

 private:
  enum class Kind : std::uint8_t { poisson, constant, recorded };

  double need_dt(std::optional<double> dt) const;
  Player poisson(Population population, std::optional<double> dt) const;
  Player constant(Population population) const;
  Player constant_by_sample(const Population& population, const StimulusContext& context,
                            InputFiles& files) const;
  Player recorded(const Population& population, const StimulusContext& context,
                  InputFiles& files) const;

  Location where_;
  Kind kind_{};
  std::pair<std::int64_t, std::int64_t> steps_{0, never};
  double rate_ = 0;
  double value_ = 0;
  FileName file_;
  EventSettings events_;
};

}  // namespace spikeloom::described
