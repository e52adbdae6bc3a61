#include "workloads/pilotnet/steering_driver.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/arithmetic.hpp"

namespace spikeloom::pilotnet {
namespace {

double rms_difference(const std::vector<double>& values, auto other_at) {
  double squares = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    squares += std::pow(values[i] - other_at(i), 2);
  }
  return std::sqrt(ratio(squares, values.size()));
}

class SteeringDriver : public Driver {
 public:
  explicit SteeringDriver(std::shared_ptr<const Course> course)
      : course_(std::move(course)), known_(course_->shape.size()), changes_(course_->steps) {}

  std::uint64_t sample_count() const override { return course_->video.frames.size(); }

  Sample sample(std::uint64_t index) override {
    const auto step = static_cast<Step>(index);
    Sample sample{.end = index + 1 == sample_count() ? course_->steps : step + 1};
    sample.lag = std::max<Step>(step + 1 + course_->lag - sample.end, 0);
    sample.stimuli.push_back({course_->stimulus, step, encode(course_->video.frames[index])});
    if (const std::optional<double> rate = course_->frame_rate) {
      sample.arrival_s = static_cast<double>(index) / *rate;
    }
    return sample;
  }

  void observe(PopulationId /*population*/, Step step, std::span<const Spike> spikes) override {
    for (const Spike& spike : spikes) {
      changes_[step] += spike.value * course_->radians_per_unit;
    }
  }

  Answer answer() const override {
    std::vector<double> by_step(changes_.size());
    std::partial_sum(changes_.begin(), changes_.end(), by_step.begin());
    const auto first = by_step.begin() + course_->lag;
    const std::vector<double> steering(first, first + static_cast<Step>(sample_count()));
    const auto [least, most] = std::ranges::minmax(steering);
    Answer answer{.headline = fmt::format("steering from {:.3f} to {:.3f} rad", least, most),
                  .sample_noun = "frame",
                  .result = Value::Map{{"steering_rad", steering}},
                  .per_sample = {{"steering_rad", steering}}};
    if (course_->lag > 0) {
      answer.result["output_by_step_rad"] = by_step;
    }
    if (!course_->video.steering.empty()) {
      grade(steering, answer);
    }
    return answer;
  }

  std::vector<SampleColumn> answers_before(Step end) const override {
    std::vector<SampleColumn> columns = answer().per_sample;
    for (SampleColumn& column : columns) {
      column.values.resize(std::clamp<Step>(end - course_->lag, 0, std::ssize(column.values)));
    }
    return columns;
  }

 private:
  /// The change that a pixel sends. `known` is what the first layer has of it so far.
  std::int32_t change_of(std::int32_t pixel, std::int32_t& known) const {
    if (course_->neuron == Neuron::quantised) {
      const auto level = static_cast<std::int32_t>(round_to_even(pixel / course_->input_step));
      return level - std::exchange(known, level);
    }
    return std::abs(pixel - known) < course_->input_step
               ? 0
               : 64 * (pixel - std::exchange(known, pixel));
  }

  std::vector<Spike> encode(const Frame& frame) {
    std::vector<Spike> spikes(frame.size());
    std::size_t count = 0;
    std::size_t pixel = 0;
    const Shape shape = course_->shape;
    for (std::uint32_t row = 0; row < shape.rows; ++row) {
      for (std::uint32_t column = 0; column < shape.columns; ++column) {
        for (std::uint32_t channel = 0; channel < shape.channels; ++channel, ++pixel) {
          spikes[count] = {{channel, row, column}, change_of(frame[pixel], known_[pixel])};
          count += spikes[count].value != 0 ? 1 : 0;
        }
      }
    }
    spikes.resize(count);
    return spikes;
  }

  void grade(const std::vector<double>& steering, Answer& answer) const {
    const std::vector<double>& truth = course_->video.steering;
    const double mean = ratio(std::accumulate(truth.begin(), truth.end(), 0.0), truth.size());
    const double error = rms_difference(truth, [&](std::size_t i) { return steering[i]; });
    const double constant = rms_difference(truth, [mean](std::size_t) { return mean; });
    answer.headline =
        fmt::format("steering error {:.4f} rad RMS (the best constant: {:.4f})", error, constant);
    answer.result["rms_error_rad"] = error;
    answer.result["constant_rms_error_rad"] = constant;
    answer.per_sample.push_back({"true_steering_rad", truth});
  }

  std::shared_ptr<const Course> course_;
  std::vector<std::int32_t> known_;
  std::vector<double> changes_;  ///< Of the angle, by step.
};

}  // namespace

std::unique_ptr<Driver> make_steering_driver(std::shared_ptr<const Course> course) {
  return std::make_unique<SteeringDriver>(std::move(course));
}

}  // namespace spikeloom::pilotnet
