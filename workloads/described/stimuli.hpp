#pragma once

#include <functional>
#include <optional>
#include "base/random.hpp"
#include "importers/events/events.hpp"
#include "network/network.hpp"
#include "workloads/described/numbers.hpp"

namespace spikeloom::described {

/// A population that the host plays.
struct Player {
  Population population;
  /// What a spike of value 1 stands for.
  double unit = 1;
  std::function<std::vector<Spike>(Step step, const RandomStream& random)> spikes;
  std::vector<std::string> warnings;
};

/// The `stimulus` of one population.
class StimulusSettings {
 public:
  /// The keys of its kind, or of any.
  void declare(Schema& schema, bool is_any);
  Value read(const Node& section, const std::string& name);
  /// `dt` is the length of a step in seconds, if the workload gives one.
  Player build(const std::string& name, Shape shape, Step steps, std::optional<double> dt,
               InputFiles& files) const;

 private:
  enum class Kind : std::uint8_t { poisson, constant, recorded };

  double need_dt(std::optional<double> dt) const;
  Player poisson(Population population, std::optional<double> dt) const;
  Player constant(Population population) const;
  Player recorded(const Population& population, Step steps, std::optional<double> dt,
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
