#include "workloads/imported/detail/onnx_driver.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "base/text.hpp"
#include "workloads/imported/detail/error_meter.hpp"
#include "workloads/samples/classifier.hpp"

namespace spikeloom::graphs {

namespace {

std::vector<Spike> input_changes(const OnnxSamples& samples, std::size_t input,
                                 const InputFeed& feed, std::int64_t sample) {
  const std::vector<double> now = feed.levels(samples.values(input, sample));
  const std::vector<double> before =
      sample > 0 ? feed.levels(samples.values(input, sample - 1)) : std::vector<double>(now.size());
  std::vector<Spike> spikes;
  for (std::int64_t neuron = 0; neuron < std::ssize(now); ++neuron) {
    const std::int32_t change = spike_value(now[neuron] - before[neuron]);
    if (std::abs(change) > graded_peak) {
      throw InputError({},
                       fmt::format("sample {} changes an input by over 2^23 steps of {}", sample,
                                   feed.step_of(neuron)),
                       "Scale the samples down, or set a larger step for it in workload.steps.");
    }
    if (change != 0) {
      spikes.push_back({feed.shape.coord(neuron), change});
    }
  }
  return spikes;
}

class OnnxDriver : public Driver {
 public:
  explicit OnnxDriver(std::shared_ptr<const OnnxRun> run) : run_(std::move(run)) {
    for (const auto& [id, readout] : run_->readouts) {
      received_[id].spikes.resize(readout.first.size());
    }
  }

  std::uint64_t sample_count() const override { return run_->source.count; }

  Sample sample(std::uint64_t index) override {
    ++started_;
    for (auto& [id, received] : received_) {
      received.changes.resize(started_ * received.spikes.size());
    }
    return run_->source.sample(index);
  }

  void observe(PopulationId population, Step step, std::span<const Spike> spikes) override {
    Received& received = received_.at(population);
    const Shape shape = run_->readouts.at(population).first;
    for (const Spike& spike : spikes) {
      const std::int64_t neuron = shape.number(spike.at);
      ++received.spikes[neuron];
      received.changes.at(step * shape.size() + neuron) += spike.value;
    }
  }

  Answer answer() const override {
    const std::vector<HostPart::Outputs> outputs = read_outputs();
    Answer answer{.sample_noun = run_->source.noun};
    SampleColumn predicted{.name = "predicted", .is_category = true};
    for (const HostPart::Outputs& of_sample : outputs) {
      predicted.values.push_back(decide(of_sample.front()));
    }
    answer.per_sample.push_back(std::move(predicted));
    if (!run_->source.labels.empty()) {
      grade_predictions(run_->source.labels, answer);
    }
    if (run_->decision == Decision::sign) {
      answer.warnings.emplace_back(
          "The model's one output is taken for a logit, so a value above 0 is class 1.");
    }
    add_spike_counts(answer);
    add_outputs(outputs, answer);
    add_error(outputs, answer);
    for (const auto& [key, value] : run_->notes) {
      answer.result[key] = value;
    }
    return answer;
  }

 private:
  struct Received {
    std::vector<std::uint64_t> spikes;  ///< By neuron.
    std::vector<std::int64_t> changes;  ///< By sample, then neuron.
  };

  std::vector<HostPart::Outputs> read_outputs() const {
    std::map<PopulationId, std::vector<std::int64_t>> levels;
    const auto values_of = [&](PopulationId id) {
      std::vector<double> values(levels.at(id).begin(), levels.at(id).end());
      const double step = run_->readouts.at(id).second;
      std::ranges::transform(values, values.begin(), [step](double level) { return level * step; });
      return values;
    };
    std::vector<HostPart::Outputs> outputs;
    for (std::int64_t sample = 0; sample < started_; ++sample) {
      for (const auto& [id, received] : received_) {
        std::vector<std::int64_t>& own = levels[id];
        own.resize(received.spikes.size());
        std::transform(own.begin(), own.end(), received.changes.begin() + sample * std::ssize(own),
                       own.begin(), std::plus{});
      }
      outputs.push_back(run_->host.finish(values_of));
    }
    return outputs;
  }

  double decide(const std::vector<double>& output) const {
    if (run_->decision == Decision::largest) {
      return static_cast<double>(std::ranges::max_element(output) - output.begin());
    }
    if (run_->decision == Decision::number) {
      return output.front();
    }
    return output.front() > (run_->decision == Decision::sign ? 0 : 0.5) ? 1 : 0;
  }

  void add_spike_counts(Answer& answer) const {
    std::vector<std::uint64_t> counts;
    for (const auto& [id, received] : received_) {
      counts.insert(counts.end(), received.spikes.begin(), received.spikes.end());
    }
    answer.result["output_spikes"] = counts;
    if (std::ranges::max(counts) == 0) {
      answer.warnings.emplace_back("The output never fired. Check the input's scale.");
    }
  }

  static void add_outputs(const std::vector<HostPart::Outputs>& outputs, Answer& answer) {
    std::vector<std::vector<double>> rows;
    double least = NeuronFunction::unbounded;
    double most = -least;
    for (const HostPart::Outputs& of_sample : outputs) {
      std::vector<double>& row = rows.emplace_back();
      for (const std::vector<double>& output : of_sample) {
        row.insert(row.end(), output.begin(), output.end());
      }
      least = std::min(least, std::ranges::min(row));
      most = std::max(most, std::ranges::max(row));
    }
    answer.result["outputs"] = rows;
    if (answer.headline.empty()) {
      answer.headline = fmt::format("outputs from {:.4g} to {:.4g}", least, most);
    }
  }

  void add_error(const std::vector<HostPart::Outputs>& outputs, Answer& answer) const {
    ErrorMeter meter;
    std::int64_t measured = 0;
    for (const auto& [sample, exact] : run_->exact) {
      if (sample < std::ssize(outputs)) {
        meter.add(outputs[sample], exact);
        ++measured;
      }
    }
    answer.result["measured_error"] = meter.error();
    answer.result["measured_samples"] = measured;
    warn_of_error(meter, answer);
  }

  void warn_of_error(const ErrorMeter& meter, Answer& answer) const {
    constexpr double large_error = 0.01;
    const char* const reason =
        run_->is_quantised
            ? "The model's own rounding can turn the least difference into a whole step."
            : "More workload.bits or finer workload.steps round less, and more "
              "workload.calibration_samples choose them better.";
    double worst = 0;
    for (std::size_t output = 0; output < meter.by_output().size(); ++output) {
      const ErrorMeter::Tally& tally = meter.by_output()[output];
      const std::string& name = run_->host.outputs[output];
      if (!run_->host.is_choice(name)) {
        worst = std::max(worst, tally.error());
      } else if (tally.unequal_values > 0) {
        answer.warnings.push_back(fmt::format(
            "The output {} names another class than the exact network's in {} of {} cases. {}",
            quote(name), with_commas(tally.unequal_values), with_commas(tally.values), reason));
      }
    }
    if (worst > large_error) {
      answer.warnings.push_back(fmt::format(
          "The outputs differ from the exact network's by up to {:.3g}% of its largest. {}",
          100 * worst, reason));
    }
  }

  std::shared_ptr<const OnnxRun> run_;
  std::int64_t started_ = 0;
  std::map<PopulationId, Received> received_;
};

}  // namespace

std::function<Sample(std::uint64_t)> send_changes(const std::shared_ptr<const OnnxSamples>& samples,
                                                  const std::vector<InputFeed>& feeds) {
  return [samples, feeds](std::uint64_t index) {
    const auto step = static_cast<Step>(index);
    Sample sample{.end = step + 1};
    for (std::size_t input = 0; input < feeds.size(); ++input) {
      sample.stimuli.push_back(
          {feeds[input].population, step, input_changes(*samples, input, feeds[input], step)});
    }
    return sample;
  };
}

std::unique_ptr<Driver> make_onnx_driver(std::shared_ptr<const OnnxRun> run) {
  return std::make_unique<OnnxDriver>(std::move(run));
}

}  // namespace spikeloom::graphs
