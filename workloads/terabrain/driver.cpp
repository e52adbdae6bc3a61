#include "workloads/terabrain/driver.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "base/random.hpp"
#include "base/text.hpp"
#include "workloads/terabrain/permutation.hpp"

namespace spikeloom::terabrain {

namespace {

class CycleDriver : public Driver {
 public:
  CycleDriver(std::shared_ptr<const Schedule> schedule, std::uint64_t seed)
      : schedule_(std::move(schedule)),
        seed_(seed),
        fired_(schedule_->cycles),
        digests_(schedule_->cycles) {}

  std::uint64_t sample_count() const override { return schedule_->cycles; }

  Sample sample(std::uint64_t index) override {
    const auto step = static_cast<Step>(index);
    Stimulus stimulus{PopulationId(0), step};
    const Permutation shuffled(schedule_->neurons, RandomStream(seed_, "first packet"));
    for (std::uint32_t i = 0; step == 0 && i < schedule_->random_start; ++i) {
      stimulus.spikes.push_back({{shuffled(i)}});
    }
    if (const auto external = schedule_->external.find(step);
        external != schedule_->external.end()) {
      for (const std::uint32_t neuron : external->second) {
        stimulus.spikes.push_back({{neuron}});
      }
    }
    return {step + 1, {std::move(stimulus)}};
  }

  void observe(PopulationId /*population*/, Step step, std::span<const Spike> spikes) override {
    fired_[step] += static_cast<double>(spikes.size());
    for (const Spike& spike : spikes) {
      digests_[step] += static_cast<std::uint32_t>(scramble(golden_step + spike.at.channel));
      if (step + 1 == schedule_->cycles) {
        last_.push_back(spike.at.channel);
      }
    }
  }

  Answer answer() const override {
    constexpr std::size_t most_named = 10;
    std::vector<std::uint32_t> last = last_;
    std::ranges::sort(last);
    std::vector<std::string> names;
    if (last.size() <= most_named) {
      for (const std::uint32_t neuron : last) {
        names.push_back(neuron < schedule_->names.size() ? schedule_->names[neuron]
                                                         : std::to_string(neuron));
      }
    }
    return {.headline = fmt::format("{} of {} neurons fire in the last cycle{}{}",
                                    with_commas(last.size()), with_commas(schedule_->neurons),
                                    names.empty() ? "" : ": ", join(names, ", ")),
            .sample_noun = "cycle",
            .result = Value::Map{{"last_winners", last}},
            .per_sample = {{"winners", fired_},
                           {"winner_digest", {digests_.begin(), digests_.end()}, true}},
            .answer_column = 1};
  }

 private:
  std::shared_ptr<const Schedule> schedule_;
  std::uint64_t seed_;
  std::vector<double> fired_;
  /// Of each cycle's winners, in any order. A fault changes which neurons win, but seldom how many.
  std::vector<std::uint32_t> digests_;
  std::vector<std::uint32_t> last_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Schedule> schedule, std::uint64_t seed) {
  return std::make_unique<CycleDriver>(std::move(schedule), seed);
}

}  // namespace spikeloom::terabrain
