#include "mappers/optimise/detail/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/log.hpp"
#include "base/units.hpp"
#include "mappers/detail/effort.hpp"

namespace spikeloom::optimise {
namespace {

double effort_of_setting_up(const Network& network, const Mapping& mapping) {
  double operations = effort::of_neurons(network);
  for (const Placement& slice : mapping) {
    const double share = ratio(slice.neurons.size(), network[slice.population].shape.size());
    operations += effort::slice + effort::of_listing_sources(network, slice.population, share);
    for (const Projection& input : network.inputs_of(slice.population)) {
      const SynapseStorage storage = input.connectivity->storage_for(slice.neurons);
      operations += effort::weight * static_cast<double>(storage.weights + storage.indices);
    }
  }
  return operations;
}

/// A part of a sample is taken to be like the first.
std::size_t whole_samples(double samples) {
  return static_cast<std::size_t>(std::max(samples, 1.0));
}

/// A sample takes the host about as much longer as it takes the chip more energy.
double effort_of_samples(const Forecast& forecast, double samples) {
  const double joules = Variation::plain_mean(forecast.joules_by_sample, whole_samples(samples));
  const double load = ratio(joules, forecast.joules);
  return samples * forecast.simulation_effort * std::max(load, 1.0);
}

}  // namespace

bool is_valid(const MappingProblem& problem, const Mapping& mapping) {
  try {
    check_mapping(problem, mapping, problem.chip);
    return problem.is_routable(mapping);
  } catch (const InputError& /*flaw*/) {
    return false;
  }
}

Judge::Judge(const LayoutContext& context, const Contender& typical, double operations)
    : problem_(context.problem),
      variation_(context.variation),
      too_slow_s_(context.too_slow_s),
      operations_left_(operations) {
  const std::vector<Step> ends =
      problem_.try_out && problem_.measured_ends ? problem_.measured_ends() : std::vector<Step>{};
  if (ends.empty()) {
    return;
  }
  constexpr double wanted_trials = 10;
  constexpr double fewest_trials = 2;
  const double setting_up = effort_of_setting_up(problem_.network, typical.mapping);
  const auto allows = [&](double trials, double samples) {
    return trials * (setting_up + effort_of_samples(typical.forecast, samples)) <= operations;
  };
  // The first sample is often unlike the others, and a pipeline has to fill.
  const auto fewest_samples = static_cast<double>(2 + problem_.samples_in_flight);
  samples_ = static_cast<double>(std::min(ends.size(), Variation::first_samples));
  while (samples_ > fewest_samples && !allows(wanted_trials, samples_)) {
    --samples_;
  }
  while (samples_ > 1 && ends.front() > 1 && !allows(fewest_trials, samples_)) {
    --samples_;
  }
  end_ = ends[static_cast<std::size_t>(samples_) - 1];
  for (; samples_ <= 1 && end_ > 1 && !allows(wanted_trials / 2, samples_); end_ /= 2) {
    samples_ /= 2;
  }
  const bool are_telling = variation_.are_telling(whole_samples(samples_));
  end_ = are_telling && allows(fewest_trials, samples_) ? end_ : 0;
  finds_paths_ = allows(wanted_trials / 2, samples_);
}

double Judge::effort_of(const Contender& contender) const {
  return effort_of_setting_up(problem_.network, contender.mapping) +
         effort_of_samples(contender.forecast, samples_);
}

bool Judge::can_follow_path() const {
  return best_ && !critical_path_.empty() && effort_of(*best_) <= operations_left_;
}

void Judge::choose_among(const std::vector<Contender>& ranked, double margin) {
  for (const Contender& contender : ranked) {
    const Score& own = contender.forecast.score;
    if (!best_ || best_score_.is_infeasible ||
        Score{false, own.cores, own.cost} <
            Score{false, best_score_.cores, margin * best_->forecast.score.cost}) {
      try_out(contender);
    }
  }
}

/// A few samples are too few to go by. They show by what factor the forecast for all is out.
void Judge::correct(const Forecast& forecast, Trial& trial) const {
  const std::size_t seen = whole_samples(samples_);
  const auto scale = [](double& figure, double for_all, double for_seen) {
    figure *= for_seen > 0 ? for_all / for_seen : 1;
  };
  scale(trial.joules, forecast.joules, Variation::plain_mean(forecast.joules_by_sample, seen));
  scale(trial.seconds, forecast.seconds,
        variation_.mean_if_typical(forecast.seconds_by_sample, seen));
  // A later sample may be the one that misses its deadline.
  const double slowest = forecast.seconds_by_sample.maxCoeff();
  const double worst = trial.seconds * ratio(slowest, forecast.seconds);
  trial.is_feasible &= deadline_s() == 0 || (worst <= deadline_s() && slowest < too_slow_s_);
}

/// The longest that a sample may take, or 0 if there is no deadline.
double Judge::deadline_s() const {
  return problem_.costs.sample_period_s * static_cast<double>(problem_.samples_in_flight);
}

double Judge::check_deadlines() const {
  constexpr double surely_in_time = 0.5;
  if (!best_ || best_score_.is_infeasible || deadline_s() == 0 ||
      best_->forecast.seconds_by_sample.maxCoeff() < surely_in_time * deadline_s()) {
    return 1;
  }
  const std::vector<Step> ends = problem_.measured_ends();
  const std::optional<Trial> trial = ends.size() > whole_samples(samples_)
                                         ? problem_.try_out(best_->mapping, ends.back(), false)
                                         : std::nullopt;
  return trial ? deadline_s() / (deadline_s() + trial->lateness_s) : 1;
}

bool Judge::try_out(const Contender& contender) {
  const double operations = effort_of(contender);
  if ((best_ && operations > operations_left_) || !is_valid(problem_, contender.mapping)) {
    return false;
  }
  operations_left_ -= operations;
  std::optional<Trial> trial = problem_.try_out(contender.mapping, end_, finds_paths_);
  if (!trial) {
    return false;
  }
  correct(contender.forecast, *trial);
  // Of mappings that are all known to be too slow, the fastest has the best chance.
  const bool is_too_slow = contender.forecast.seconds_by_sample.maxCoeff() >= too_slow_s_;
  const Score score =
      score_of(is_too_slow ? Objective::latency : problem_.settings.objective, trial->joules,
               trial->seconds, contender.forecast.cores, trial->is_feasible);
  const bool is_best = !best_ || score < best_score_;
  log::detail(
      fmt::format("tried {}: {} cores, {} and {} a sample{}{}", contender.origin,
                  contender.forecast.cores, format_quantity(trial->joules, Dimension::energy),
                  format_quantity(trial->seconds, Dimension::time),
                  trial->is_feasible ? "" : ", not feasible", is_best ? ", the best yet" : ""));
  if (is_best) {
    best_ = contender;
    best_score_ = score;
    critical_path_ = std::move(trial->critical_path);
  }
  return is_best;
}

}  // namespace spikeloom::optimise
