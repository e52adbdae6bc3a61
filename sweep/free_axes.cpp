#include "sweep/free_axes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "arch/description/detail/declared_keys.hpp"
#include "arch/load.hpp"
#include "base/arithmetic.hpp"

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

/// Other spikes may mean a worse answer, so they count as a cost. `slack` is a share of any figure
/// but the area.
bool costs_anything(const Table& table, std::size_t from, std::size_t to,
                    const std::vector<Objective>& watched, double slack) {
  constexpr double rounding = 1e-9;
  const std::vector<double> before = table.costs(from, watched);
  const std::vector<double> after = table.costs(to, watched);
  const auto is_no_worse = [slack](double was, double is) {
    return is <= was + (slack + rounding) * std::abs(was);
  };
  const bool grows = table.number(to, "area_m2").value_or(0) >
                     (1 + rounding) * table.number(from, "area_m2").value_or(0);
  return grows || !table.is_feasible(from) || !table.is_feasible(to) ||
         table.text(from, "spike_digest") != table.text(to, "spike_digest") ||
         !std::ranges::equal(before, after, is_no_worse);
}

/// The share by which an objective is better at a line's end than at its start.
double gain_along(const Table& table, const Line& line, const Objective& objective) {
  const std::vector<double> first = table.costs(line.front(), {objective});
  const std::vector<double> last = table.costs(line.back(), {objective});
  return first.empty() || last.empty() ? 0 : ratio(first[0] - last[0], std::abs(first[0]));
}

/// The objective that improves along some line while no line pays for it, or null.
const Objective* find_free_gain(const Table& table, const std::vector<Line>& lines,
                                const std::vector<Objective>& objectives, bool share_a_mapping) {
  constexpr double noticeable_gain = 0.01;
  // Points that are mapped apart differ by a few percent, by chance.
  const double most_slack = share_a_mapping ? 0 : 0.03;
  std::vector<Objective> watched = objectives;
  watched.insert(watched.end(), {{"energy_j"}, {"latency_s"}});
  const std::vector<Objective> product{{"energy_delay_js"}};
  const Objective* improved = nullptr;
  for (const Line& line : lines) {
    const auto gain = [&](const Objective& objective) {
      return gain_along(table, line, objective);
    };
    const Objective& best = *std::ranges::max_element(objectives, {}, gain);
    const double slack = std::clamp(gain(best) / 4, 0.0, most_slack);
    const auto pays = [&](std::size_t from, std::size_t to) {
      // On other cores, the mapper may have spent some energy to gain more in time.
      const bool is_remapped = table.number(from, "cores_used") != table.number(to, "cores_used");
      return costs_anything(table, from, to, is_remapped ? product : watched, slack);
    };
    if (pays(line.front(), line.back()) || std::ranges::adjacent_find(line, pays) != line.end()) {
      return nullptr;
    }
    improved = gain(best) > noticeable_gain ? &best : improved;
  }
  return improved;
}

/// To lower a cost is free by definition. The point must have run.
bool is_cost(const std::string& key, const Point& point) {
  const std::vector<DeclaredKey> keys =
      list_declared_keys(load_chip(point.chip, point.assignments).settings);
  return std::ranges::any_of(keys, [&key](const DeclaredKey& each) {
    return each.declared.key == key && each.declared.cost_of;
  });
}

}  // namespace

std::vector<std::string> warn_of_free_axes(const Study& study, const Table& table,
                                           const std::vector<Objective>& objectives) {
  const bool share_a_mapping = !study.points.front().options.mapping_file.empty();
  std::vector<std::string> warnings;
  for (std::size_t axis = 0; axis < study.axes.size(); ++axis) {
    std::vector<Line> lines =
        study.axes[axis].starts_with("chip.") ? lines_along(study, axis) : std::vector<Line>{};
    for (int direction = 0; direction < 2 && !lines.empty(); ++direction) {
      const Objective* improved = find_free_gain(table, lines, objectives, share_a_mapping);
      if (improved != nullptr && !is_cost(study.axes[axis], study.points[lines[0].front()])) {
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
