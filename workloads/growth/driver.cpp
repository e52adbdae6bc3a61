#include "workloads/growth/driver.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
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

class GrowthDriver : public Driver {
 public:
  explicit GrowthDriver(std::shared_ptr<const Problem> problem)
      : problem_(std::move(problem)),
        spikes_(problem_->iterations),
        last_(problem_->matrix->size()) {}

  std::uint64_t sample_count() const override { return problem_->iterations; }
  Sample sample(std::uint64_t index) override { return {.end = static_cast<Step>(index) + 1}; }

  // What is sent in one step is the state from which the next iteration starts.
  void observe(PopulationId /*population*/, Step step, std::span<const Spike> spikes) override {
    const Step iteration = step + 1;
    const double window = problem_->constants.epsilon;
    for (const Spike& spike : spikes) {
      const double u = spike.value * value_unit;
      if (iteration == problem_->iterations) {
        last_[spike.at.channel] = u;
      } else if (u != 0 && std::abs(u) <= window) {
        note({iteration, spike.at.channel, u > 0 ? 1 : -1});
      }
    }
  }

  Answer answer() const override {
    const auto total =
        static_cast<std::uint64_t>(std::accumulate(spikes_.begin(), spikes_.end(), 0.0));
    const double final_objective = objective();
    Answer answer{
        .headline = fmt::format("{} spikes, objective {:.6g}", with_commas(total), final_objective),
        .sample_noun = "iteration",
        .result = Value::Map{{"spikes", total},
                             {"objective", final_objective},
                             {"couplings", problem_->matrix->weights.size()},
                             {"coupling_scale", problem_->scale}},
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
  void note(ComponentSpike spike) {
    ++spikes_[spike.iteration];
    if (problem_->saves_raster) {
      raster_.push_back(spike);
    }
  }

  /// H after the last update. With P = 1/2 + u and 1/2 - u, the cross terms cancel.
  double objective() const {
    const CouplingMatrix& matrix = *problem_->matrix;
    const Constants& constants = problem_->constants;
    double total =
        problem_->scale * std::accumulate(matrix.weights.begin(), matrix.weights.end(), 0.0) / 4;
    for (std::int64_t row = 0; row < matrix.size(); ++row) {
      const double u = last_[row];
      total += problem_->scale * u * matrix.row_times(row, last_);
      total -= problem_->b_plus[row] * (0.5 + u) + problem_->b_minus[row] * (0.5 - u);
      total += 2 * constants.lambda *
               (std::abs(u) + (constants.w - 1) * std::min(std::abs(u), constants.epsilon));
    }
    return total;
  }

  std::shared_ptr<const Problem> problem_;
  std::vector<double> spikes_;  ///< By iteration.
  std::vector<double> last_;
  std::vector<ComponentSpike> raster_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Problem> problem) {
  return std::make_unique<GrowthDriver>(std::move(problem));
}

}  // namespace spikeloom::growth
