#include "sweep/grid.hpp"

#include <algorithm>
#include <iterator>
#include <optional>

#include "base/arithmetic.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

namespace spikeloom::sweep {
namespace {

/// The workload and the chip come before the axes.
constexpr std::size_t first_axis = 2;

std::vector<double> ranks_of(const std::vector<std::string>& values) {
  std::vector<double> numbers;
  for (const std::string& value : values) {
    const std::optional<double> plain = parse_real(value);
    const std::optional<double> number = plain ? plain : parse_any_quantity(value);
    if (!number) {
      return {};
    }
    numbers.push_back(*number);
  }
  std::vector<double> sorted = numbers;
  std::ranges::sort(sorted);
  for (double& number : numbers) {
    number = ratio(std::ranges::lower_bound(sorted, number) - sorted.begin(), sorted.size() - 1);
  }
  return numbers;
}

}  // namespace

std::vector<GridDimension> Grid::dimensions() const {
  std::vector<GridDimension> all{{workloads.size()}, {chips.size()}};
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    const std::vector<std::string>& values = axes[axis].values;
    all.push_back(leaders[axis] == axis ? GridDimension{values.size(), ranks_of(values)}
                                        : GridDimension{});
  }
  all.push_back({seeds.size()});
  return all;
}

double Grid::size() const {
  auto points = static_cast<double>(workloads.size() * chips.size() * seeds.size());
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    points *= leaders[axis] == axis ? static_cast<double>(axes[axis].values.size()) : 1;
  }
  return points;
}

Point Grid::point_at(const Place& place) const {
  Point point{chips[place[1]], workloads[place[0]], options, fixed};
  point.options.seed = seeds[place.back()];
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    point.values.push_back(axes[axis].values[place[first_axis + leaders[axis]]]);
    point.assignments.push_back(axes[axis].key + "=" + point.values.back());
  }
  return point;
}

Place Grid::first_with_same_network(Place place) const {
  std::vector<bool> has_own_mapping(axes.size());
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    if (!axes[axis].key.starts_with("chip") || axes[axis].key.starts_with("chip.mapping")) {
      has_own_mapping[leaders[axis]] = true;
    }
  }
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    place[first_axis + axis] = has_own_mapping[axis] ? place[first_axis + axis] : 0;
  }
  return place;
}

Location Grid::locate(const InputError& error) const {
  const auto named = std::ranges::find_if(axes, [&error](const Axis& axis) {
    return std::string_view(error.what()).find(axis.key + "=") != std::string_view::npos;
  });
  return named == axes.end() ? where : named->where;
}

std::vector<Place> Grid::list_places() const {
  const auto drawn = combine_led(axes, leaders, samples, RandomStream(sample_seed, "samples"));
  const std::size_t count = workloads.size() * chips.size() * drawn.size() * seeds.size();
  if (count > most_points) {
    throw InputError(where, "the study has over a million points",
                     "Use 'spikeloom search', split it, or draw fewer with 'samples'.");
  }
  std::vector<Place> places;
  places.reserve(count);
  for (std::size_t workload = 0; workload < workloads.size(); ++workload) {
    for (std::size_t chip = 0; chip < chips.size(); ++chip) {
      for (std::size_t number = 0; number < drawn.size() * seeds.size(); ++number) {
        Place& place = places.emplace_back(Place{workload, chip});
        std::ranges::copy(drawn[number / seeds.size()], std::back_inserter(place));
        place.push_back(number % seeds.size());
      }
    }
  }
  return places;
}

}  // namespace spikeloom::sweep
