#include "sweep/free_axes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

namespace spikeloom::sweep {
namespace {

/// The rows that differ only along one axis, in the order of its values.
using Line = std::vector<std::size_t>;

/// Empty unless all the axis's values are numbers.
std::vector<Line> lines_along(const Study& study, std::size_t axis) {
  std::map<std::vector<std::string>, Line> by_others;
  for (std::size_t row = 0; row < study.points.size(); ++row) {
    const Point& point = study.points[row];
    if (std::isdigit(static_cast<unsigned char>(point.values[axis][0])) == 0) {
      return {};
    }
    std::vector<std::string> others = point.values;
    others[axis] = std::to_string(point.options.seed);
    others.insert(others.end(), {point.chip, point.workload});
    by_others[others].push_back(row);
  }
  std::vector<Line> lines;
  for (auto& [others, line] : by_others) {
    if (line.size() > 1) {
      lines.push_back(std::move(line));
    }
  }
  return lines;
}

/// Other spikes may mean a worse answer, so they count as a cost.
bool costs_anything(const Table& table, std::size_t from, std::size_t to,
                    const std::vector<Objective>& watched) {
  constexpr double rounding = 1e-9;
  const std::vector<double> before = table.costs(from, watched);
  const std::vector<double> after = table.costs(to, watched);
  const auto is_no_worse = [](double was, double is) {
    return is <= was + rounding * std::abs(was);
  };
  return !table.is_feasible(from) || !table.is_feasible(to) ||
         table.text(from, "spike_digest") != table.text(to, "spike_digest") ||
         !std::ranges::equal(before, after, is_no_worse);
}

/// The objective that improves along some line while no line pays for it, or null.
const Objective* find_free_gain(const Table& table, const std::vector<Line>& lines,
                                const std::vector<Objective>& objectives) {
  constexpr double noticeable_gain = 0.01;
  std::vector<Objective> watched = objectives;
  watched.insert(watched.end(), {{"energy_j"}, {"latency_s"}, {"area_m2"}});
  const Objective* improved = nullptr;
  for (const Line& line : lines) {
    const auto pays = [&](std::size_t from, std::size_t to) {
      return costs_anything(table, from, to, watched);
    };
    if (std::ranges::adjacent_find(line, pays) != line.end()) {
      return nullptr;
    }
    for (const Objective& objective : objectives) {
      const std::vector<double> first = table.costs(line.front(), {objective});
      const std::vector<double> last = table.costs(line.back(), {objective});
      if (!first.empty() && !last.empty() &&
          last[0] < first[0] - noticeable_gain * std::abs(first[0])) {
        improved = &objective;
      }
    }
  }
  return improved;
}

}  // namespace

std::vector<std::string> warn_of_free_axes(const Study& study, const Table& table,
                                           const std::vector<Objective>& objectives) {
  std::vector<std::string> warnings;
  for (std::size_t axis = 0; axis < study.axes.size(); ++axis) {
    std::vector<Line> lines =
        study.axes[axis].starts_with("chip.") ? lines_along(study, axis) : std::vector<Line>{};
    for (int direction = 0; direction < 2 && !lines.empty(); ++direction) {
      if (const Objective* improved = find_free_gain(table, lines, objectives)) {
        warnings.push_back(fmt::format(
            "Taking {} from {} to {} improved {} and cost nothing. Its cost may begin beyond this "
            "range, or the model may leave it out; see not_modelled in a point's summary.",
            study.axes[axis], study.points[lines[0].front()].values[axis],
            study.points[lines[0].back()].values[axis], improved->column));
      }
      std::ranges::for_each(lines, std::ranges::reverse);
    }
  }
  return warnings;
}

}  // namespace spikeloom::sweep
