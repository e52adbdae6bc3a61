#include "sweep/axes.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <set>
#include "base/settings/schema.hpp"
#include "base/settings/yaml_reader.hpp"
#include "base/text.hpp"

namespace spikeloom::sweep {

namespace {

/// A number as it was written, with its unit.
struct Written {
  double number = 0;
  std::string unit;
};

Written read_written(const Node& node) {
  for (std::size_t length = node.text.size(); length > 0; --length) {
    if (const std::optional<double> number = parse_real(node.text.substr(0, length))) {
      return {*number, std::string(trim(node.text.substr(length)))};
    }
  }
  throw InputError(node.where, quote(node.text) + " does not start with a number",
                   "Write a range like {from: 100 MHz, to: 1 GHz, points: 4}.");
}

/// In the unit of `first`.
double number_in(const Written& first, const Node& node) {
  const Written own = read_written(node);
  for (int kind = 0;
       own.unit != first.unit && kind <= static_cast<int>(Dimension::capacitance_per_length);
       ++kind) {
    const std::optional<double> value = parse_quantity(node.text, static_cast<Dimension>(kind));
    const std::optional<double> unit =
        parse_quantity("1" + first.unit, static_cast<Dimension>(kind));
    if (value && unit) {
      return *value / *unit;
    }
  }
  if (own.unit != first.unit) {
    throw InputError(node.where, quote(node.text) + " does not measure the same as 'from'",
                     "Give both the same kind of unit.");
  }
  return own.number;
}

std::vector<std::string> read_range(const Node& range) {
  std::string text;
  std::optional<std::int64_t> points;
  std::optional<double> factor;
  bool is_log = false;
  Schema schema("");
  for (const char* key : {"from", "to", "step"}) {
    schema.text({key, "", ""}, text);
  }
  schema.integer({"points", "", "Both ends included"}, points, {2, most_points});
  schema.quantity({"factor", "", "From one value to the next"}, factor, Dimension::none,
                  {1.000001, 1e12});
  schema.flag({"log", "false", "Whether the points have equal ratios"}, is_log);
  schema.read(range);
  const Node* step = range.find("step");
  if (range.find("to") == nullptr ||
      (step != nullptr ? 1 : 0) + (points ? 1 : 0) + (factor ? 1 : 0) > 1 || (is_log && !points)) {
    throw InputError(range.where,
                     "a range needs 'to', and at most one of 'step', 'factor' and 'points'",
                     "'log' goes with 'points'.");
  }
  // A geometric range is an even one in the logarithm.
  const Written first = read_written(*range.find("from"));
  is_log |= factor.has_value();
  const auto scale = [is_log](double number) { return is_log ? std::log(number) : number; };
  const double span = scale(number_in(first, *range.find("to"))) - scale(first.number);
  const double stride = points
                            ? span / static_cast<double>(*points - 1)
                            : scale(factor.value_or(step != nullptr ? number_in(first, *step) : 1));
  const double steps = std::floor(span / stride + 1e-9);
  if (std::isnan(steps) || steps < 0 || steps >= most_points) {
    throw InputError(range.where, "this range is empty, or has over a million values",
                     "Check its ends and its step.");
  }
  std::vector<std::string> values;
  for (int i = 0; i <= steps; ++i) {
    const double number = scale(first.number) + i * stride;
    values.push_back(fmt::format("{:.12g}{}{}", is_log ? std::exp(number) : number,
                                 first.unit.empty() ? "" : " ", first.unit));
  }
  return values;
}

/// Dotted keys have become nested maps. This finds them again.
void visit_keys(const Node& node, const std::string& key, const auto& is_leaf, const auto& visit) {
  if (!key.empty() && is_leaf(node)) {
    visit(key, node);
    return;
  }
  if (node.kind != Node::Kind::map) {
    throw InputError(node.where, "this should be a map of keys",
                     "Write it like {chip.core.npes: ...}.");
  }
  for (const Node& child : node.children) {
    visit_keys(child, key.empty() ? child.key : key + "." + child.key, is_leaf, visit);
  }
}

std::string to_assigned(const Node& node) {
  const bool is_plain = node.kind == Node::Kind::scalar && !node.text.empty() &&
                        node.text.find_first_of("[{\"'") != 0;
  return is_plain ? node.text : to_flow(node);
}

}  // namespace

std::vector<Axis> read_axes(const Node& section) {
  std::vector<Axis> axes;
  const auto is_leaf = [](const Node& node) {
    return node.kind != Node::Kind::map || node.find("from") != nullptr;
  };
  visit_keys(section, "", is_leaf, [&axes](const std::string& key, const Node& node) {
    Axis& axis = axes.emplace_back(key, std::vector<std::string>{}, node.where);
    if (node.kind == Node::Kind::map) {
      axis.values = read_range(node);
    } else {
      std::ranges::transform(node.children, std::back_inserter(axis.values), to_assigned);
    }
    if (axis.values.empty()) {
      throw InputError(
          node.where, fmt::format("the axis '{}' has no list of values", key),
          "Write it like [1, 2, 4] or {from: 1, to: 64, factor: 2}. Fixed values go under 'set'.");
    }
  });
  return axes;
}

std::vector<std::string> read_assignments(const Node& section) {
  std::vector<std::string> assignments;
  visit_keys(
      section, "", [](const Node& node) { return node.kind != Node::Kind::map; },
      [&](const std::string& key, const Node& node) {
        assignments.push_back(key + "=" + to_assigned(node));
      });
  return assignments;
}

std::vector<std::size_t> find_leaders(const std::vector<Axis>& axes,
                                      const std::vector<std::vector<Node>>& zipped) {
  std::vector<std::string> keys(axes.size());
  std::ranges::transform(axes, keys.begin(), &Axis::key);
  std::vector<std::size_t> leaders(axes.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  std::set<std::size_t> seen;
  for (const std::vector<Node>& group : zipped) {
    std::set<std::size_t> members;
    for (const Node& name : group) {
      const std::size_t axis = std::ranges::find(keys, name.text) - keys.begin();
      if (axis == keys.size() || !seen.insert(axis).second) {
        throw InputError(name.where, quote(name.text) + " is no axis, or is zipped twice",
                         suggest(name.text, keys));
      }
      members.insert(axis);
    }
    for (const std::size_t axis : members) {
      leaders[axis] = *members.begin();
      if (axes[axis].values.size() != axes[leaders[axis]].values.size()) {
        throw InputError(axes[axis].where, "zipped axes differ in length",
                         "Give each as many values.");
      }
    }
  }
  return leaders;
}

std::vector<std::vector<std::size_t>> combine_led(const std::vector<Axis>& axes,
                                                  const std::vector<std::size_t>& leaders,
                                                  std::size_t samples, RandomStream random) {
  double size = 1;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    size *= leaders[axis] == axis ? static_cast<double>(axes[axis].values.size()) : 1;
  }
  if (size > (samples > 0 ? 0x1p62 : most_points)) {
    throw InputError(
        axes.front().where, fmt::format("the grid has {:.3g} points", size),
        "Use 'spikeloom search' or fewer values, or draw up to a million with 'samples'.");
  }
  const auto grid = static_cast<std::uint64_t>(size);
  const bool takes_all = samples == 0 || samples >= grid;
  std::set<std::uint64_t> numbers;
  while (numbers.size() < (takes_all ? grid : samples)) {
    numbers.insert(takes_all ? numbers.size() : random.below(grid));
  }
  std::vector<std::vector<std::size_t>> points;
  for (std::uint64_t number : numbers) {
    std::vector<std::size_t> digits(axes.size());
    for (std::size_t axis = axes.size(); axis-- > 0;) {
      const std::size_t base = leaders[axis] == axis ? axes[axis].values.size() : 1;
      digits[axis] = number % base;
      number /= base;
    }
    std::ranges::transform(leaders, std::back_inserter(points.emplace_back()),
                           [&](std::size_t leader) { return digits[leader]; });
  }
  return points;
}

}  // namespace spikeloom::sweep
