#include "workloads/diehl_cook/driver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "base/arithmetic.hpp"
#include "base/text.hpp"

namespace spikeloom::diehl_cook {
namespace {

constexpr std::int64_t no_class = -1;

using Votes = std::map<std::int64_t, double>;

/// A tie goes to the lowest.
std::int64_t winner_of(const Votes& votes) {
  return votes.empty() ? no_class
                       : std::ranges::max_element(votes, {}, &Votes::value_type::second)->first;
}

class ExperimentDriver : public Driver {
 public:
  ExperimentDriver(std::shared_ptr<const Experiment> plan, std::uint64_t seed)
      : plan_(std::move(plan)),
        random_(seed, "pixels"),
        order_(plan_->end_of_testing()),
        fired_(order_.size()) {
    const auto images = static_cast<std::size_t>(plan_->training_images);
    for (std::int64_t epoch = 0; epoch < plan_->epochs; ++epoch) {
      std::ranges::copy(RandomStream(seed, "epochs").branch(epoch).choose(images, images),
                        order_.begin() + epoch * plan_->training_images);
    }
    const auto testing = order_.begin() + plan_->end_of_naming();
    std::iota(order_.begin() + plan_->end_of_learning(), testing, 0);
    std::iota(testing, order_.end(), images);
  }

  std::uint64_t sample_count() const override { return order_.size(); }

  Sample sample(std::uint64_t index) override {
    const Step first = static_cast<Step>(index) * plan_->steps;
    Sample sample{first + plan_->steps, {{plan_->onset, first, {Spike{}}}}};
    // Once learning is over, an image has the same spikes however long that took.
    const bool learns = std::cmp_less(index, plan_->end_of_learning());
    RandomStream random = random_.branch(learns ? ~index : order_[index]);
    for (Step step = first; step < sample.end; ++step) {
      std::vector<Spike> spikes =
          draw_spikes(plan_->images.pixels[order_[index]], plan_->intensity, random);
      if (!spikes.empty()) {
        sample.stimuli.push_back({plan_->pixels, step, std::move(spikes)});
      }
    }
    return sample;
  }

  void observe(PopulationId /*population*/, Step step, std::span<const Spike> spikes) override {
    for (const Spike& spike : spikes) {
      fired_[step / plan_->steps].push_back(spike.at.channel);
    }
  }

  Answer answer() const override {
    const std::vector<std::int64_t> names = name_neurons();
    Answer answer{
        .sample_noun = "presentation",
        .per_sample = {
            {"prediction", {}, true}, {"label", {}, true}, {"phase", {}, true}, {"spikes"}}};
    std::uint64_t right = 0;
    for (std::int64_t index = 0; index < std::ssize(order_); ++index) {
      const int phase = phase_of(index);
      const std::int64_t prediction = phase == 0 ? no_class : predict(index, names);
      right += phase == 2 && prediction == label_of(index) ? 1 : 0;
      auto column = answer.per_sample.begin();
      for (const std::int64_t value :
           {prediction, label_of(index), std::int64_t{phase}, std::ssize(fired_[index])}) {
        column++->values.push_back(static_cast<double>(value));
      }
    }
    describe(right, names, answer);
    return answer;
  }

 private:
  std::int64_t label_of(std::int64_t index) const { return plan_->images.labels[order_[index]]; }

  /// 0 while it learns, 1 while it is named, and 2 while it is tested.
  int phase_of(std::int64_t index) const {
    return (index >= plan_->end_of_learning() ? 1 : 0) + (index >= plan_->end_of_naming() ? 1 : 0);
  }

  /// Each takes the class for which it fires most, as a mean over that class's images.
  std::vector<std::int64_t> name_neurons() const {
    Votes images;
    std::vector<Votes> spikes(plan_->neurons);
    for (auto index = plan_->end_of_learning(); index < plan_->end_of_naming(); ++index) {
      ++images[label_of(index)];
      for (const std::uint32_t neuron : fired_[index]) {
        ++spikes[neuron][label_of(index)];
      }
    }
    std::vector<std::int64_t> names;
    for (Votes& by_class : spikes) {
      for (auto& [label, count] : by_class) {
        count /= images[label];
      }
      names.push_back(winner_of(by_class));
    }
    return names;
  }

  std::int64_t predict(std::int64_t index, const std::vector<std::int64_t>& names) const {
    Votes votes;
    for (const std::uint32_t neuron : fired_[index]) {
      ++votes[names[neuron]];
    }
    votes.erase(no_class);
    return winner_of(votes);
  }

  void describe(std::uint64_t right, const std::vector<std::int64_t>& names, Answer& answer) const {
    const std::int64_t tested = plan_->held_out;
    const std::int64_t named = plan_->neurons - std::ranges::count(names, no_class);
    answer.headline =
        fmt::format("learnt from {} presentations", with_commas(plan_->end_of_learning()));
    if (tested > 0) {
      answer.headline =
          fmt::format("accuracy {:.2f}% ({} of {} held out); {}", 100 * ratio(right, tested),
                      with_commas(right), with_commas(tested), answer.headline);
    }
    answer.result = Value::Map{{"accuracy", tested > 0 ? ratio(right, tested) : Value()},
                               {"learning_presentations", plan_->end_of_learning()},
                               {"named_neurons", named}};
    if (std::ranges::all_of(fired_, &std::vector<std::uint32_t>::empty)) {
      answer.warnings.emplace_back(
          "No neuron has fired. Lower workload.threshold, or raise workload.rate.");
    }
  }

  std::shared_ptr<const Experiment> plan_;
  RandomStream random_;
  // By presentation.
  std::vector<std::size_t> order_;  ///< Its image.
  std::vector<std::vector<std::uint32_t>> fired_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Experiment> plan, std::uint64_t seed) {
  return std::make_unique<ExperimentDriver>(std::move(plan), seed);
}

}  // namespace spikeloom::diehl_cook
