#include "sweep/search/search.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "sweep/front.hpp"
#include "sweep/shared_mappings.hpp"
#include "sweep/table.hpp"

namespace spikeloom::sweep {
namespace {

bool has_direction(const Constraint& constraint) {
  return constraint.allows_less != constraint.allows_more;
}

/// It is about the logarithm of the ratio, but defined for any signs.
double margin_of(const Constraint& constraint, double figure) {
  const double unit = constraint.limit == 0 ? 1 : std::abs(constraint.limit) / 1'000;
  const double excess = std::asinh(figure / unit) - std::asinh(constraint.limit / unit);
  return constraint.allows_less ? -excess : excess;
}

Finding read_finding(const Study& study, const Table& table, std::size_t row, bool is_buildable) {
  const std::vector<Objective> objectives = study.objectives_or_usual();
  Finding finding{.costs = table.costs(row, objectives)};
  if (finding.costs.size() < objectives.size() || table.text(row, "status") != "ok") {
    finding.costs.clear();
  }
  finding.is_sound = is_buildable && !finding.costs.empty();
  finding.is_feasible = finding.is_sound && table.is_feasible(row);
  bool keeps_margins = true;
  for (const Constraint& constraint : study.constraints) {
    if (has_direction(constraint)) {
      const std::optional<double> figure = table.number(row, constraint.column);
      finding.margins.push_back(figure ? std::optional(margin_of(constraint, *figure)) : figure);
      keeps_margins &= !figure || constraint.is_met_by(*figure);
    }
  }
  finding.is_sound &= finding.is_feasible || !keeps_margins;
  return finding;
}

}  // namespace

Search::Search(const OpenStudy& open, const Store& store, SearchSettings settings)
    : grid_(open.grid),
      store_(store),
      settings_(settings),
      study_(open.study),
      keys_(grid_),
      chooser_(grid_.dimensions(), settings.seed) {
  // Points are handed out by their addresses.
  study_.points.reserve(settings.budget);
  study_.is_searched = true;
  check_values();
}

/// Tries up to a few dozen values of each dimension, with the first of all the others.
void Search::check_values() {
  constexpr std::size_t most_values = 32;
  const std::vector<GridDimension> dimensions = grid_.dimensions();
  for (std::size_t index = 0; index + 1 < dimensions.size(); ++index) {
    const std::size_t count = std::min(dimensions[index].size, most_values);
    for (std::size_t value = 0; value < count; ++value) {
      Place place(dimensions.size());
      place[index] = value * (dimensions[index].size - 1) / std::max<std::size_t>(count - 1, 1);
      try {
        keys_.point_at(place);
      } catch (const InputError& error) {
        throw InputError(grid_.locate(error), "a point of the grid is wrong, so none has run",
                         error.what());
      }
    }
  }
}

std::vector<const Point*> Search::next_batch() {
  constexpr std::size_t points_for_one_more = 12;
  const std::size_t done = places_.size();
  if (done >= settings_.budget) {
    return {};
  }
  const std::size_t size = std::max(
      settings_.least_batch, done == 0 ? chooser_.opening_size() : done / points_for_one_more);
  // A whole batch is chosen, so that a larger budget begins with the same points.
  std::vector<Place> places = chooser_.choose(list_findings(), size);
  places.resize(std::min(places.size(), settings_.budget - done));
  std::vector<const Point*> batch;
  for (const Place& place : places) {
    add_point(place);
    batch.push_back(&study_.points.back());
  }
  name_shared_mappings(study_.points, store_);
  return batch;
}

void Search::add_point(const Place& place) {
  places_.push_back(place);
  try {
    study_.points.push_back(keys_.point_at(place));
  } catch (const InputError& /*contradiction*/) {
    // Its run will be refused in the same words, and recorded so.
    Point& point = study_.points.emplace_back(grid_.point_at(place));
    point.key = sha256(join(point.arguments(), "\n")).substr(0, 20);
  }
}

std::vector<Finding> Search::list_findings() const {
  if (places_.empty()) {
    return {};
  }
  Table table = fill_table(study_, store_);
  std::vector<bool> is_buildable;
  is_buildable.reserve(places_.size());
  for (std::size_t row = 0; row < places_.size(); ++row) {
    is_buildable.push_back(table.is_feasible(row));
  }
  apply_constraints(table, study_.constraints);
  std::vector<Finding> findings;
  for (std::size_t row = 0; row < places_.size(); ++row) {
    findings.push_back(read_finding(study_, table, row, is_buildable[row]));
    findings.back().place = places_[row];
  }
  return findings;
}

}  // namespace spikeloom::sweep
