#include "workloads/described/script.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace spikeloom::described {
namespace {

class ScriptDriver : public Driver {
 public:
  ScriptDriver(std::shared_ptr<const Script> script, std::uint64_t seed)
      : script_(std::move(script)),
        random_(seed, "stimuli"),
        steps_each_(script_->samples ? script_->steps : 1),
        by_sample_(script_->samples.value_or(script_->steps)),
        by_output_(script_->output_shape.size()) {}

  std::uint64_t sample_count() const override { return by_sample_.size(); }

  Sample sample(std::uint64_t index) override {
    const Step first = static_cast<Step>(index) * steps_each_;
    Sample sample{.end = first + steps_each_};
    // Without samples, all steps belong to one stretch of input.
    const std::uint64_t stretch = script_->samples ? index : 0;
    for (Step step = first; step < sample.end && !script_->players.empty(); ++step) {
      for (const auto& [id, player] : script_->players) {
        const RandomStream own = random_.branch(id.value());
        if (std::vector<Spike> spikes = player.play(stretch, step % script_->steps,
                                                    stretch == 0 ? own : own.branch(~stretch));
            !spikes.empty()) {
          sample.stimuli.push_back({id, step, std::move(spikes)});
        }
      }
    }
    return sample;
  }

  void observe(PopulationId population, Step step, std::span<const Spike> spikes) override {
    by_population_[population] += spikes.size();
    by_sample_[step / steps_each_] += static_cast<double>(spikes.size());
    if (script_->samples) {
      std::vector<double>& counts = by_population_and_sample_[population];
      counts.resize(by_sample_.size());
      counts[step / steps_each_] += static_cast<double>(spikes.size());
    }
    if (population == script_->output) {
      for (const Spike& spike : spikes) {
        ++by_output_[script_->output_shape.number(spike.at)];
      }
    }
  }

  Answer answer() const override {
    Value::Map spikes;
    std::vector<std::string> parts;
    std::vector<SampleColumn> columns{{"spikes", by_sample_}};
    for (const auto& [id, name] : script_->counted) {
      const std::uint64_t count = by_population_.contains(id) ? by_population_.at(id) : 0;
      spikes.emplace_back(name, count);
      parts.push_back(fmt::format("{} from {}", with_commas(count), name));
      if (script_->samples) {
        columns.push_back({"spikes_" + name, count > 0 ? by_population_and_sample_.at(id)
                                                       : std::vector(by_sample_.size(), 0.0)});
      }
    }
    return {.headline = "spikes: " + join(parts, ", "),
            .sample_noun = script_->samples ? "sample" : "step",
            .result = Value::Map{{"spikes", spikes}, {"output_spikes", by_output_}},
            .per_sample = std::move(columns)};
  }

 private:
  std::shared_ptr<const Script> script_;
  RandomStream random_;
  Step steps_each_;
  std::vector<double> by_sample_;
  std::vector<std::uint64_t> by_output_;
  std::map<PopulationId, std::uint64_t> by_population_;
  std::map<PopulationId, std::vector<double>> by_population_and_sample_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Script> script, std::uint64_t seed) {
  return std::make_unique<ScriptDriver>(std::move(script), seed);
}

}  // namespace spikeloom::described
