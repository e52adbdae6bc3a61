#include "workloads/growth/driver.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include "base/text.hpp"
#include "workloads/growth/matrix_files.hpp"

namespace spikeloom::growth {

namespace {

struct ComponentSpike {
  Step iteration;
  std::uint32_t neuron;
  int component;  ///< 1 or -1.

  auto operator<=>(const ComponentSpike&) const = default;
};

std::string to_csv(std::vector<ComponentSpike> raster) {
  std::ranges::sort(raster);
  std::string text = "iteration,neuron,component\n";
  for (const auto& [iteration, neuron, component] : raster) {
    fmt::format_to(std::back_inserter(text), "{},{},{}\n", iteration, neuron, component);
  }
  return text;
}

// An objective takes the host as long as an iteration.
constexpr Step most_objectives = 50;
constexpr Step least_stride = 25;

class GrowthDriver : public Driver {
 public:
  explicit GrowthDriver(std::shared_ptr<const Problem> problem)
      : problem_(std::move(problem)),
        spikes_(problem_->iterations),
        stride_(std::max<Step>(problem_->iterations / most_objectives, least_stride)) {
    const std::vector<float>& weights = problem_->matrix->weights;
    constant_term_ = problem_->scale * std::accumulate(weights.begin(), weights.end(), 0.0) / 4;
  }

  std::uint64_t sample_count() const override { return problem_->iterations; }
  Sample sample(std::uint64_t index) override { return {.end = static_cast<Step>(index) + 1}; }

  // What is sent in one step is the state from which the next iteration starts.
  void observe(PopulationId /*population*/, Step step, std::span<const Spike> spikes) override {
    const Step iteration = step + 1;
    const double window = problem_->constants.epsilon;
    for (const Spike& spike : spikes) {
      const double u = spike.value * value_unit;
      if (iteration < problem_->iterations && u != 0 && std::abs(u) <= window) {
        note({iteration, spike.at.channel, u > 0 ? 1 : -1});
      }
    }
    if (iteration % stride_ == 0 || iteration == problem_->iterations) {
      gather_state(iteration, spikes);
    }
  }

  Answer answer() const override {
    const auto total =
        static_cast<std::uint64_t>(std::accumulate(spikes_.begin(), spikes_.end(), 0.0));
    const std::map<Step, double> objectives = all_objectives();
    const double final_objective = objectives.at(problem_->iterations);
    Value::List curve;
    for (const auto& [iteration, value] : objectives) {
      curve.emplace_back(Value::List{iteration, value});
    }
    Answer answer{
        .headline = fmt::format("objective {:.6g}; {} of the values sent were components' spikes",
                                final_objective, with_commas(total)),
        .sample_noun = "iteration",
        .result = Value::Map{{"spikes", total},
                             {"objective", final_objective},
                             {"couplings", problem_->matrix->weights.size()},
                             {"coupling_scale", problem_->scale},
                             {"objective_by_iteration", curve}},
        .per_sample = {{"spikes", spikes_}}};
    if (problem_->scale != 1) {
      answer.headline += fmt::format(", with the coupling scaled by {:.4g}", problem_->scale);
    }
    if (problem_->saves_matrix) {
      answer.files[matrix_file] = [matrix = problem_->matrix] { return to_matrix_market(*matrix); };
    }
    if (problem_->saves_raster) {
      answer.files[raster_file] = [raster = raster_] { return to_csv(raster); };
    }
    return answer;
  }

 private:
  /// The values of one iteration, while they come in.
  struct State {
    std::vector<double> values;
    std::int64_t known = 0;
  };

  void gather_state(Step iteration, std::span<const Spike> spikes) {
    if (spikes.empty()) {
      return;
    }
    State& state = states_[iteration];
    state.values.resize(problem_->matrix->size());
    for (const Spike& spike : spikes) {
      state.values[spike.at.channel] = spike.value * value_unit;
    }
    state.known += std::ssize(spikes);
    if (state.known == problem_->matrix->size()) {
      objectives_[iteration] = objective(states_.extract(iteration).mapped().values);
    }
  }

  /// A value that never came counts as 0.
  std::map<Step, double> all_objectives() const {
    std::map<Step, double> all = objectives_;
    for (const auto& [iteration, state] : states_) {
      all[iteration] = objective(state.values);
    }
    if (!all.contains(problem_->iterations)) {
      all[problem_->iterations] = objective(std::vector<double>(problem_->matrix->size()));
    }
    return all;
  }

  void note(ComponentSpike spike) {
    ++spikes_[spike.iteration];
    if (problem_->saves_raster) {
      raster_.push_back(spike);
    }
  }

  /// H, from each neuron's u. With P = 1/2 + u and 1/2 - u, the cross terms cancel.
  double objective(const std::vector<double>& values) const {
    const CouplingMatrix& matrix = *problem_->matrix;
    const Constants& constants = problem_->constants;
    double total = constant_term_;
    for (std::int64_t row = 0; row < matrix.size(); ++row) {
      const double u = values[row];
      total += problem_->scale * u * matrix.row_times(row, values);
      total -= problem_->b_plus[row] * (0.5 + u) + problem_->b_minus[row] * (0.5 - u);
      total += 2 * constants.lambda *
               (std::abs(u) + (constants.w - 1) * std::min(std::abs(u), constants.epsilon));
    }
    return total;
  }

  std::shared_ptr<const Problem> problem_;
  std::vector<double> spikes_;  ///< By iteration.
  Step stride_;                 ///< From one objective to the next.
  double constant_term_ = 0;    ///< Of the objective.
  std::map<Step, State> states_;
  std::map<Step, double> objectives_;
  std::vector<ComponentSpike> raster_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Problem> problem) {
  return std::make_unique<GrowthDriver>(std::move(problem));
}

}  // namespace spikeloom::growth
