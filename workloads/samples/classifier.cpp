#include "workloads/samples/classifier.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/arithmetic.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

class ClassifierDriver : public Driver {
 public:
  ClassifierDriver(std::shared_ptr<const SampleSource> source, Shape output, std::int64_t classes,
                   OutputCoding coding)
      : source_(std::move(source)),
        output_(output),
        classes_(classes),
        coding_(coding),
        totals_(output.size()) {}

  std::uint64_t sample_count() const override { return source_->count; }

  Sample sample(std::uint64_t index) override {
    Sample sample = source_->sample(index);
    ends_.push_back(sample.end);
    votes_.resize(ends_.size() * classes_);
    return sample;
  }

  void observe(PopulationId /*population*/, Step step, std::span<const Spike> spikes) override {
    const std::int64_t sample = std::ranges::upper_bound(ends_, step) - ends_.begin();
    for (const Spike& spike : spikes) {
      const std::int64_t neuron = output_.number(spike.at);
      totals_[neuron] += coding_.kind == OutputCoding::Kind::counts ? spike.value : 1;
      if (classes_ > 0) {
        votes_[sample * classes_ + neuron / (output_.size() / classes_)] +=
            coding_.kind == OutputCoding::Kind::spikes ? 1 : spike.value;
      }
    }
  }

  Answer answer() const override {
    const std::uint64_t spikes = std::accumulate(totals_.begin(), totals_.end(), std::uint64_t{0});
    Answer answer{.headline = with_commas(spikes) + " output spikes", .sample_noun = source_->noun};
    const std::vector<std::int64_t> scores = final_scores();
    if (classes_ > 0) {
      answer.per_sample.push_back({"predicted", predictions(scores), true});
    }
    if (!source_->labels.empty()) {
      grade_predictions(source_->labels, answer);
    }
    answer.result["output_spikes"] = totals_;
    if (spikes == 0) {
      answer.warnings.emplace_back(
          "The output never fired. Check the input's scale, and for NIR the time step.");
    }
    if (coding_.kind != OutputCoding::Kind::spikes) {
      add_outputs(scores, answer);
    }
    return answer;
  }

 private:
  std::vector<std::int64_t> final_scores() const {
    std::vector<std::int64_t> scores = votes_;
    for (std::size_t i = classes_; coding_.kind == OutputCoding::Kind::changes && i < scores.size();
         ++i) {
      scores[i] += scores[i - classes_];
    }
    return scores;
  }

  void add_outputs(const std::vector<std::int64_t>& scores, Answer& answer) const {
    std::vector<std::vector<double>> outputs(ends_.size());
    for (std::size_t i = 0; i < scores.size(); ++i) {
      outputs[i / classes_].push_back(static_cast<double>(scores[i]) * coding_.unit);
    }
    answer.result["outputs"] = outputs;
    if (coding_.kind != OutputCoding::Kind::counts && source_->labels.empty() && !scores.empty()) {
      const auto [least, most] = std::ranges::minmax(scores);
      answer.headline =
          fmt::format("outputs from {:.4g} to {:.4g}", static_cast<double>(least) * coding_.unit,
                      static_cast<double>(most) * coding_.unit);
    }
  }

  std::vector<double> predictions(const std::vector<std::int64_t>& scores) const {
    std::vector<double> predicted;
    for (auto votes = scores.begin(); votes != scores.end(); votes += classes_) {
      predicted.push_back(static_cast<double>(std::max_element(votes, votes + classes_) - votes));
    }
    return predicted;
  }

  std::shared_ptr<const SampleSource> source_;
  Shape output_;
  std::int64_t classes_;
  OutputCoding coding_;
  std::vector<Step> ends_;
  std::vector<std::int64_t> votes_;    ///< By sample, then class.
  std::vector<std::uint64_t> totals_;  ///< By output neuron.
};

}  // namespace

void require_classes(const std::vector<std::int64_t>& labels, std::int64_t classes,
                     const Location& where) {
  for (const std::int64_t label : labels) {
    if (label >= classes) {
      throw InputError(where,
                       fmt::format("there is a label {}, but only {} classes", label, classes),
                       "Number the classes from 0, and check that the labels suit this network.");
    }
  }
}

void grade_predictions(const std::vector<std::int64_t>& all_labels, Answer& answer) {
  const std::vector<double>& predicted = answer.per_sample.front().values;
  const std::vector<double> labels(all_labels.begin(), all_labels.begin() + std::ssize(predicted));
  std::uint64_t correct = 0;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    correct += predicted[i] == labels[i] ? 1 : 0;
  }
  const double accuracy = ratio(correct, labels.size());
  answer.headline = fmt::format("accuracy {:.2f}% ({} of {})", 100 * accuracy, with_commas(correct),
                                with_commas(labels.size()));
  answer.result["accuracy"] = accuracy;
  answer.per_sample.push_back({"label", labels, true});
}

Workload make_classifier(Network network, PopulationId output, std::int64_t classes,
                         SampleSource source, const Location& where, OutputCoding coding) {
  const Shape shape = network[output].shape;
  if (classes > 0 && shape.size() % classes != 0) {
    throw InputError(where,
                     fmt::format("the {} neurons of '{}' do not split evenly into {} classes",
                                 shape.size(), network[output].name, classes),
                     "Set workload.classes to the number that the network was trained for.");
  }
  require_classes(source.labels, classes, where);
  network.set_readout(output, Readout::output);
  auto shared = std::make_shared<const SampleSource>(std::move(source));
  return {.network = std::move(network), .make_driver = [=](std::uint64_t /*seed*/) {
            return std::make_unique<ClassifierDriver>(shared, shape, classes, coding);
          }};
}

}  // namespace spikeloom
