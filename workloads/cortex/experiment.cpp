#include "workloads/cortex/experiment.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <numeric>

namespace spikeloom::cortex {

namespace {

constexpr std::int64_t silence = -1;

/// One presentation of each of some examples.
struct Pass {
  enum class Kind : std::uint8_t { train, measure, after_faults, last };

  Kind kind{};
  std::vector<std::size_t> examples;
  std::vector<std::int64_t> winners;  ///< So far.
};

class ExperimentDriver : public Driver {
 public:
  ExperimentDriver(std::shared_ptr<const Experiment> experiment, std::uint64_t seed)
      : plan_(std::move(experiment)),
        random_(seed, "epochs"),
        examples_(plan_->images ? plan_->images
                                : std::make_shared<Examples>(draw_patterns(
                                      plan_->patterns, RandomStream(seed, "patterns")))) {
    start(plan_->epochs > 0 ? Pass::Kind::train : Pass::Kind::measure);
  }

  bool is_adaptive() const override { return true; }

  std::uint64_t sample_count() const override {
    const std::uint64_t left = pass_.examples.size() - pass_.winners.size();
    if (pass_.kind == Pass::Kind::last) {
      return given_ + left;
    }
    // Until then it is an estimate: each epoch may train and measure, and a last pass follows.
    const std::int64_t epochs_left =
        initial_ ? plan_->retraining_epochs - retraining_ : plan_->epochs - epochs_;
    return given_ + left + 2 * (epochs_left + 1) * examples_->training + examples_->inputs.size();
  }

  Sample sample(std::uint64_t /*index*/) override {
    if (pass_.winners.size() == pass_.examples.size()) {
      go_on();
    }
    const std::size_t example = pass_.examples[pass_.winners.size()];
    pass_.winners.push_back(silence);
    ++given_;
    const std::int64_t label = plan_->uses_labels ? examples_->labels[example] : 0;
    const auto command =
        static_cast<std::int32_t>(test_command + (pass_.kind == Pass::Kind::train ? 1 + label : 0));
    const Step step = next_step_++;
    return {step + 1,
            {{plan_->input, step, examples_->inputs[example]},
             {plan_->control, step, {{{}, command}}}}};
  }

  void observe(PopulationId /*population*/, Step /*step*/, std::span<const Spike> spikes) override {
    if (!spikes.empty()) {
      pass_.winners.back() = spikes.front().at.channel;
    }
  }

  void keep_state(PopulationId population, const NeuronSet& neurons,
                  const std::vector<double>& state) override {
    states_[plan_->levels.at(population)->first + neurons.bounds().rows.begin] = state;
  }

  Answer answer() const override {
    const double initial = initial_.value_or(0);
    Answer answer{
        .headline = fmt::format("recognises {:.1f}% after {} epochs", 100 * trained_, epochs_),
        .sample_noun = "presentation"};
    if (initial < trained_ || retraining_ > 0) {
      answer.headline += fmt::format(", {:.1f}% with faults, {:.1f}% after {} more", 100 * initial,
                                     100 * rate_, retraining_);
    }
    const bool has_held_out = examples_->inputs.size() > examples_->training;
    answer.headline += has_held_out ? fmt::format("; {:.1f}% held out", 100 * recognition()) : "";
    answer.result = Value::Map{{"accuracy", has_held_out ? recognition() : Value()},
                               {"trained_rate", trained_},
                               {"epochs", epochs_},
                               {"initial_rate", initial},
                               {"final_rate", rate_},
                               {"retraining_epochs", recovery_.value_or(retraining_)},
                               {"recovered", has_recovered()},
                               {"rate_by_epoch", history_}};
    if (plan_->saves) {
      answer.files[state_file] = [plan = plan_, states = states_] {
        Levels levels;
        for (const auto& [id, level] : plan->levels) {
          levels.push_back(level);
        }
        return write_state(levels, states);
      };
    }
    return answer;
  }

 private:
  void start(Pass::Kind kind) {
    const std::size_t training = examples_->training;
    const bool holds_out = kind == Pass::Kind::last && examples_->inputs.size() > training;
    pass_ = {kind,
             std::vector<std::size_t>(holds_out ? examples_->inputs.size() - training : training)};
    std::iota(pass_.examples.begin(), pass_.examples.end(), holds_out ? training : 0);
    if (kind == Pass::Kind::train) {
      random_.branch(next_step_).shuffle(pass_.examples);
      ++(initial_ ? retraining_ : epochs_);
    }
  }

  void go_on() {
    // Right after the faults, the minicolumns still stand for what they did before.
    if (pass_.kind != Pass::Kind::after_faults) {
      name_minicolumns();
    }
    rate_ = recognition();
    if (pass_.kind == Pass::Kind::train && is_worth_measuring()) {
      start(Pass::Kind::measure);
      return;
    }
    history_.push_back(rate_);

    if (pass_.kind == Pass::Kind::after_faults) {
      initial_ = rate_;
      is_disturbed_ = pass_.winners != trained_winners_;
    }
    if (initial_ && !recovery_ && has_recovered()) {
      recovery_ = retraining_;
    }

    if (has_epochs_left() && needs_training()) {
      start(Pass::Kind::train);
    } else if (initial_) {
      start(Pass::Kind::last);
    } else {
      trained_ = rate_;
      trained_winners_ = pass_.winners;
      next_step_ = plan_->trained;
      start(Pass::Kind::after_faults);
    }
  }

  bool has_epochs_left() const {
    return initial_ ? retraining_ < plan_->retraining_epochs : epochs_ < plan_->epochs;
  }

  /// Without labels the rate is unknown, and faults show only by changing a winner at the top.
  bool needs_training() const {
    if (!plan_->uses_labels) {
      return !initial_ || is_disturbed_;
    }
    return rate_ < goal();
  }

  double goal() const { return initial_ ? trained_ : 1; }

  /// Learning without labels does not aim at the rate, which wanders from epoch to epoch.
  bool has_recovered() const {
    constexpr double wander = 0.02;
    return rate_ >= trained_ - (plan_->uses_labels ? 0 : wander);
  }

  /// A pass without learning doubles an epoch's cost. Until the end is near, the rate during
  /// training will do.
  bool is_worth_measuring() const {
    constexpr double near = 0.01;
    return !has_epochs_left() || (plan_->uses_labels && rate_ >= goal() - near);
  }

  /// Each answers with the label that it has won most often.
  void name_minicolumns() {
    std::map<std::int64_t, std::map<std::int64_t, int>> wins;
    for (std::size_t i = 0; i < pass_.winners.size(); ++i) {
      ++wins[pass_.winners[i]][examples_->labels[pass_.examples[i]]];
    }
    names_.clear();
    for (const auto& [winner, by_label] : wins) {
      names_[winner] =
          std::ranges::max_element(by_label, {}, &std::pair<const std::int64_t, int>::second)
              ->first;
    }
    names_.erase(silence);
  }

  /// A pattern counts if it has a winner of its own.
  double recognition() const {
    std::size_t right = 0;
    for (std::size_t i = 0; i < pass_.winners.size(); ++i) {
      const auto name = names_.find(pass_.winners[i]);
      const bool is_shared =
          !plan_->images && std::ranges::count(pass_.winners, pass_.winners[i]) > 1;
      const bool is_named_rightly =
          name != names_.end() && name->second == examples_->labels[pass_.examples[i]];
      right += is_named_rightly && !is_shared ? 1 : 0;
    }
    return ratio(right, pass_.winners.size());
  }

  std::shared_ptr<const Experiment> plan_;
  RandomStream random_;
  std::shared_ptr<const Examples> examples_;
  Pass pass_;
  std::uint64_t given_ = 0;
  Step next_step_ = 0;
  std::map<std::int64_t, std::int64_t> names_;  ///< The label of each minicolumn that has won.

  std::int64_t epochs_ = 0;
  std::int64_t retraining_ = 0;
  double rate_ = 0;     ///< By the latest measurement.
  double trained_ = 0;  ///< The rate at the end of training.
  std::vector<std::int64_t> trained_winners_;
  std::optional<double> initial_;  ///< The rate right after the faults. Unset until then.
  bool is_disturbed_ = false;
  std::optional<std::int64_t> recovery_;  ///< The epochs of retraining until the rate was back.
  std::vector<double> history_;
  std::map<std::int64_t, std::vector<double>> states_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Experiment> experiment,
                                    std::uint64_t seed) {
  return std::make_unique<ExperimentDriver>(std::move(experiment), seed);
}

}  // namespace spikeloom::cortex
