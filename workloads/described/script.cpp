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
        by_step_(script_->steps),
        by_output_(script_->output_shape.size()) {}

  std::uint64_t sample_count() const override { return script_->steps; }

  Sample sample(std::uint64_t index) override {
    const auto step = static_cast<Step>(index);
    Sample sample{.end = step + 1};
    for (const auto& [id, player] : script_->players) {
      if (std::vector<Spike> spikes = player.spikes(step, random_.branch(id.value()));
          !spikes.empty()) {
        sample.stimuli.push_back({id, step, std::move(spikes)});
      }
    }
    return sample;
  }

  void observe(PopulationId population, Step step, std::span<const Spike> spikes) override {
    by_population_[population] += spikes.size();
    by_step_[step] += static_cast<double>(spikes.size());
    for (const Spike& spike : population == script_->output ? spikes : std::span<const Spike>()) {
      ++by_output_[script_->output_shape.number(spike.at)];
    }
  }

  Answer answer() const override {
    Value::Map spikes;
    std::vector<std::string> parts;
    for (const auto& [id, name] : script_->counted) {
      const std::uint64_t count = by_population_.contains(id) ? by_population_.at(id) : 0;
      spikes.emplace_back(name, count);
      parts.push_back(fmt::format("{} from {}", with_commas(count), name));
    }
    return {.headline = "spikes: " + join(parts, ", "),
            .sample_noun = "step",
            .result = Value::Map{{"spikes", spikes}, {"output_spikes", by_output_}},
            .per_sample = {{"spikes", by_step_}}};
  }

 private:
  std::shared_ptr<const Script> script_;
  RandomStream random_;
  std::vector<double> by_step_;
  std::vector<std::uint64_t> by_output_;
  std::map<PopulationId, std::uint64_t> by_population_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Script> script, std::uint64_t seed) {
  return std::make_unique<ScriptDriver>(std::move(script), seed);
}

}  // namespace spikeloom::described
