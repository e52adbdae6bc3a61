#include "sweep/search/chooser.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "sweep/search/detail/acquisition.hpp"

namespace spikeloom::sweep {
namespace {

/// It counts each dimension by itself, so that a far point is one with many values that are new.
double closeness(const std::vector<GridDimension>& dimensions, const Place& one,
                 const Place& other) {
  double shared = 0;
  for (std::size_t index = 0; index < dimensions.size(); ++index) {
    const double gap = dimensions[index].distance(one[index], other[index]);
    shared += std::max(1 - 3 * gap, 0.0);
  }
  return shared * shared;
}

/// The search for one workload's front, during one batch.
struct FrontSearch {
  Acquisition acquisition;
  std::vector<Candidate> candidates{};

  /// One that is much like another of the batch would tell little more. Null if none is left.
  const Candidate* find_best(const std::vector<Place>& batch, const std::set<Place>& chosen) const {
    const Candidate* best = nullptr;
    double most = -1;
    for (const Candidate& candidate : candidates) {
      double worth = chosen.contains(candidate.place) ? -1 : acquisition.worth(candidate);
      for (auto other = batch.begin(); other != batch.end() && worth > most; ++other) {
        const double likeness = acquisition.similarity(candidate.place, *other);
        worth *= other->front() == candidate.place.front() ? 1 - std::pow(likeness, 16) : 1;
      }
      if (worth > most) {
        most = worth;
        best = &candidate;
      }
    }
    return best;
  }
};

}  // namespace

PointChooser::PointChooser(std::vector<GridDimension> dimensions, std::uint64_t seed)
    : dimensions_(std::move(dimensions)), random_(seed, "search") {}

std::size_t PointChooser::opening_size() const {
  const auto varies = [](const GridDimension& dimension) { return dimension.size > 1; };
  return dimensions_.front().size * (2 + std::ranges::count_if(dimensions_, varies));
}

std::vector<Place> PointChooser::choose(const std::vector<Finding>& findings, std::size_t count) {
  const auto has_run = [](const Finding& finding) { return !finding.costs.empty(); };
  std::vector<Place> batch;
  if (findings.size() >= opening_size() && std::ranges::any_of(findings, has_run)) {
    batch = choose_by_models(findings, count);
  }
  while (batch.size() < count) {
    const std::optional<Place> place = choose_spread_out();
    if (!place) {
      break;
    }
    chosen_.insert(batch.emplace_back(*place));
  }
  return batch;
}

/// From a random place, it counts on to the first that is free.
std::optional<Place> PointChooser::draw_untried() {
  Place place;
  for (const GridDimension& dimension : dimensions_) {
    place.push_back(random_.below(dimension.size));
  }
  for (std::size_t steps = 0; steps <= chosen_.size(); ++steps) {
    if (!chosen_.contains(place)) {
      return place;
    }
    for (std::size_t index = 0;
         index < place.size() && ++place[index] == dimensions_[index].size;) {
      place[index++] = 0;
    }
  }
  return std::nullopt;
}

std::optional<Place> PointChooser::choose_spread_out() {
  constexpr int draws = 24;
  std::optional<Place> best;
  double least = std::numeric_limits<double>::infinity();
  for (int draw = 0; draw < draws; ++draw) {
    std::optional<Place> place = draw_untried();
    if (!place) {
      break;
    }
    double crowding = 0;
    for (const Place& other : chosen_) {
      crowding += closeness(dimensions_, *place, other);
    }
    if (crowding < least) {
      least = crowding;
      best = std::move(place);
    }
  }
  return best;
}

/// Changes one value, mostly to one near it.
Place PointChooser::mutate(Place place) {
  const std::size_t index = random_.below(place.size());
  const auto size = static_cast<double>(dimensions_[index].size);
  if (dimensions_[index].ranks.empty()) {
    place[index] = random_.below(dimensions_[index].size);
    return place;
  }
  const double step =
      std::floor(std::pow(size, random_.fraction())) * (random_.chance(0.5) ? 1 : -1);
  place[index] =
      static_cast<std::size_t>(std::clamp(static_cast<double>(place[index]) + step, 0.0, size - 1));
  return place;
}

/// Random points, and the neighbours and crosses of good ones.
std::set<Place> PointChooser::list_candidates(const std::vector<Place>& parents) {
  constexpr int strangers = 400;
  constexpr int relatives = 2'000;
  std::set<Place> candidates;
  for (int draw = 0; draw < strangers; ++draw) {
    if (std::optional<Place> place = draw_untried()) {
      candidates.insert(std::move(*place));
    }
  }
  for (int draw = 0; draw < relatives && !parents.empty(); ++draw) {
    Place child = parents[random_.below(parents.size())];
    const Place& mate = random_.chance(0.25) ? parents[random_.below(parents.size())] : child;
    for (std::size_t index = 0; index < child.size(); ++index) {
      child[index] = random_.chance(0.5) ? mate[index] : child[index];
    }
    for (child = mutate(std::move(child)); random_.chance(0.65);) {
      child = mutate(std::move(child));
    }
    if (!chosen_.contains(child)) {
      candidates.insert(std::move(child));
    }
  }
  return candidates;
}

std::vector<Place> PointChooser::choose_by_models(const std::vector<Finding>& findings,
                                                  std::size_t count) {
  std::map<std::size_t, FrontSearch> fronts;
  std::vector<Place> batch;
  for (std::size_t turn = 0; turn < count; ++turn) {
    // The workloads take turns.
    const std::size_t workload = chosen_.size() % dimensions_.front().size;
    auto front = fronts.find(workload);
    if (front == fronts.end()) {
      front = fronts.emplace(workload, FrontSearch{{dimensions_, findings, workload}}).first;
      FrontSearch& search = front->second;
      for (Place place : list_candidates(search.acquisition.elite())) {
        place.front() = workload;
        search.candidates.push_back(search.acquisition.assess(place));
      }
    }
    front->second.acquisition.draw_weights(random_);
    if (const Candidate* best = front->second.find_best(batch, chosen_)) {
      chosen_.insert(batch.emplace_back(best->place));
    }
  }
  return batch;
}

}  // namespace spikeloom::sweep
