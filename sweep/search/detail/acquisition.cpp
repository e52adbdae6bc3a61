#include "sweep/search/detail/acquisition.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "sweep/front.hpp"

namespace spikeloom::sweep {
namespace {

/// A model's time grows with the cube of its points.
constexpr std::size_t most_modelled = 160;

/// Those of one workload. If they are many, it keeps some that nothing beats, and the latest.
std::vector<const Finding*> pick_findings(const std::vector<Finding>& findings,
                                          std::size_t workload) {
  std::vector<const Finding*> picked;
  for (const Finding& finding : findings) {
    if (finding.place.front() == workload) {
      picked.push_back(&finding);
    }
  }
  std::ranges::reverse(picked);
  if (picked.size() <= most_modelled) {
    return picked;
  }
  const std::vector<const Finding*> all = picked;
  const auto rest = std::ranges::stable_partition(picked, [&](const Finding* one) {
    return one->is_feasible && std::ranges::none_of(all, [one](const Finding* other) {
             return other->is_feasible && dominates(other->costs, one->costs);
           });
  });
  picked.erase(std::min(picked.begin() + most_modelled / 2, rest.begin()), rest.begin());
  picked.resize(std::min(picked.size(), most_modelled));
  return picked;
}

/// Figures of one sign mostly differ by factors, so it takes their logarithms.
void make_additive(std::vector<double>& figures) {
  const auto [least, most] = std::ranges::minmax(figures);
  if (least > 0 || most < 0) {
    for (double& figure : figures) {
      figure = least > 0 ? std::log(figure) : -std::log(-figure);
    }
  }
}

double expected_improvement(Prediction prediction, double best) {
  const double gap = (best - prediction.mean) / prediction.deviation;
  const double density = std::exp(-gap * gap / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
  return prediction.deviation * (gap * prediction.chance_below(best) + density);
}

}  // namespace

Acquisition::Acquisition(const std::vector<GridDimension>& dimensions,
                         const std::vector<Finding>& findings, std::size_t workload)
    : dimensions_(dimensions) {
  std::vector<const Finding*> known = pick_findings(findings, workload);
  model_limits(known);
  std::erase_if(known, [](const Finding* finding) { return finding->costs.empty(); });
  if (std::ranges::any_of(known, &Finding::is_feasible)) {
    model_costs(known);
  }
}

void Acquisition::model_limits(const std::vector<const Finding*>& known) {
  const auto model_of = [&](const auto& figure_of) -> std::optional<Surrogate> {
    std::vector<Place> places;
    std::vector<double> figures;
    for (const Finding* finding : known) {
      if (const std::optional<double> figure = figure_of(*finding)) {
        places.push_back(finding->place);
        figures.push_back(*figure);
      }
    }
    if (figures.empty()) {
      return std::nullopt;
    }
    return Surrogate(dimensions_, std::move(places), figures);
  };
  if (!std::ranges::all_of(known, &Finding::is_sound)) {
    soundness_ =
        model_of([](const Finding& one) { return std::optional(one.is_sound ? 1.0 : -1.0); });
  }
  for (std::size_t limit = 0; !known.empty() && limit < known.front()->margins.size(); ++limit) {
    if (auto model = model_of([limit](const Finding& one) { return one.margins[limit]; })) {
      margins_.push_back(std::move(*model));
    }
  }
}

void Acquisition::model_costs(const std::vector<const Finding*>& known) {
  std::vector<Place> places;
  std::vector<std::size_t> feasible;
  for (const Finding* finding : known) {
    if (finding->is_feasible) {
      feasible.push_back(places.size());
      feasible_.emplace_back(finding->place, finding->costs);
    }
    places.push_back(finding->place);
  }
  std::erase_if(feasible, [&](std::size_t one) {
    return std::ranges::any_of(
        feasible_, [&](const auto& other) { return dominates(other.second, known[one]->costs); });
  });
  for (std::size_t objective = 0; objective < known.front()->costs.size(); ++objective) {
    std::vector<double> figures(known.size());
    std::ranges::transform(known, figures.begin(),
                           [objective](const Finding* one) { return one->costs[objective]; });
    make_additive(figures);
    const auto figure_of = [&figures](std::size_t index) { return figures[index]; };
    const auto [best, worst] = std::ranges::minmax(feasible, {}, figure_of);
    const auto [least, most] = std::ranges::minmax(figures);
    const double origin = figures[best];
    // A front of one point has no extent yet.
    const double extent = std::max({figures[worst] - origin, (most - least) / 10, 1e-300});
    auto scaled = feasible_.begin();
    for (std::size_t index = 0; index < known.size(); ++index) {
      figures[index] = (figures[index] - origin) / extent;
      if (known[index]->is_feasible) {
        scaled++->second[objective] = figures[index];
      }
    }
    costs_.emplace_back(dimensions_, places, figures);
  }
}

std::vector<Place> Acquisition::elite() const {
  std::vector<Place> places;
  for (const auto& one : feasible_) {
    const auto beats_it = [&one](const auto& other) { return dominates(other.second, one.second); };
    // Those just behind the front may have the better neighbours.
    if (std::ranges::count_if(feasible_, beats_it) < 3) {
      places.push_back(one.first);
    }
  }
  return places;
}

Candidate Acquisition::assess(const Place& place) const {
  Candidate candidate{place, {}};
  for (const Surrogate& model : costs_) {
    candidate.costs.push_back(model.at(place));
  }
  for (const Surrogate& model : margins_) {
    candidate.chance_of_margins *= 1 - model.at(place).chance_below(0);
  }
  if (soundness_) {
    candidate.chance_of_sound = 1 - soundness_->at(place).chance_below(0);
  }
  return candidate;
}

/// Chebyshev's scalarisation, as in ParEGO (Knowles 2006). Unlike a sum, it reaches a front's
/// hollows too.
double Acquisition::scalarise(const std::vector<double>& costs) const {
  constexpr double share_of_sum = 0.02;
  double worst = -std::numeric_limits<double>::infinity();
  double sum = 0;
  for (std::size_t objective = 0; objective < costs.size(); ++objective) {
    if (weights_[objective] > 0) {
      worst = std::max(worst, weights_[objective] * costs[objective]);
    }
    sum += costs[objective];
  }
  return worst + share_of_sum * sum;
}

void Acquisition::draw_weights(RandomStream& random) {
  constexpr std::size_t draws = 48;
  // Half of the effort goes to the ends of the front.
  const std::size_t only = random.below(2 * std::max<std::size_t>(costs_.size(), 1));
  // Costs tend to fall towards a limit, so points beyond it look tempting. But a region in which
  // nothing has run yet may still hold the best.
  caution_ = random.chance(0.25) ? 0.5 : 2;
  weights_.clear();
  errors_.assign(draws, {});
  for (std::size_t objective = 0; objective < costs_.size(); ++objective) {
    const double mixed = -std::log1p(-random.fraction());
    weights_.push_back(only < costs_.size() ? static_cast<double>(objective == only) : mixed);
    for (std::vector<double>& errors : errors_) {
      errors.push_back(random.normal());
    }
  }
  best_scalarised_ = std::numeric_limits<double>::infinity();
  for (const auto& [place, costs] : feasible_) {
    best_scalarised_ = std::min(best_scalarised_, scalarise(costs));
  }
}

double Acquisition::worth(const Candidate& candidate) const {
  const double chance = candidate.chance_of_margins * std::pow(candidate.chance_of_sound, caution_);
  if (costs_.empty()) {
    return chance;
  }
  // The scalarised cost is taken to be normal, with the moments of some draws.
  std::vector<double> costs(costs_.size());
  double sum = 0;
  double squares = 0;
  for (const std::vector<double>& errors : errors_) {
    for (const double sign : {-1, 1}) {
      for (std::size_t objective = 0; objective < costs.size(); ++objective) {
        const Prediction& prediction = candidate.costs[objective];
        costs[objective] = prediction.mean + sign * errors[objective] * prediction.deviation;
      }
      const double scalarised = scalarise(costs);
      sum += scalarised;
      squares += scalarised * scalarised;
    }
  }
  const auto draws = static_cast<double>(2 * errors_.size());
  const double variance = std::max(squares / draws - std::pow(sum / draws, 2), 1e-18);
  return chance * expected_improvement({sum / draws, std::sqrt(variance)}, best_scalarised_);
}

double Acquisition::similarity(const Place& one, const Place& other) const {
  double least = 1;
  for (const Surrogate& model : costs_.empty() ? margins_ : costs_) {
    least = std::min(least, model.similarity(one, other));
  }
  return soundness_ ? std::min(least, soundness_->similarity(one, other)) : least;
}

}  // namespace spikeloom::sweep
