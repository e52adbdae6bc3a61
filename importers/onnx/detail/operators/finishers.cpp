// What turns a model's scores into its answer. The host computes these, on plain numbers.

#include <algorithm>
#include <cmath>
#include <numeric>
#include "importers/arrays/array.hpp"
#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

namespace {

/// The values along one axis, for one place on the others, become as many or a single one.
using LineFunction = std::function<std::vector<double>(std::vector<double>)>;

/// The input must not be empty. `length` elements, `stride` apart, make a line.
std::vector<double> map_lines(const View& input, std::int64_t length, std::int64_t stride,
                              const LineFunction& function) {
  const std::int64_t lines = input.size() / length;
  std::vector<double> results;
  for (std::int64_t line = 0; line < lines; ++line) {
    const auto [block, offset] = std::div(line, stride);
    std::vector<double> values(length);
    for (std::int64_t i = 0; i < length; ++i) {
      values[i] = input.values()[(block * length + i) * stride + offset];
    }
    values = function(std::move(values));
    results.resize(lines * values.size());
    for (std::int64_t i = 0; i < std::ssize(values); ++i) {
      results[(block * std::ssize(values) + i) * stride + offset] = values[i];
    }
  }
  return results;
}

std::vector<double> log_softmax(std::vector<double> scores) {
  const double largest = std::ranges::max(scores);
  double total = 0;
  for (const double score : scores) {
    total += std::exp(score - largest);
  }
  const double offset = largest + std::log(total);
  std::ranges::transform(scores, scores.begin(), [offset](double score) { return score - offset; });
  return scores;
}

std::vector<double> softmax(std::vector<double> scores) {
  scores = log_softmax(std::move(scores));
  std::ranges::transform(scores, scores.begin(), [](double score) { return std::exp(score); });
  return scores;
}

std::size_t axis_to_finish(const Call& call, std::int64_t usual) {
  const View& input = call.constant(0);
  call.check(input.size() > 0, "its input is empty");
  const std::size_t axis = call.axis(call.integer("axis", usual), input.rank());
  call.check_within_sample(input, axis);
  return axis;
}

/// Before opset 13, it works on all the axes from the given one on.
View normalise_scores(const Call& call, const LineFunction& function) {
  const bool joins_axes = call.opset < 13;
  const View& input = call.input(0);
  const std::size_t axis = axis_to_finish(call, joins_axes ? 1 : -1);
  for (std::size_t later = axis; joins_axes && later < input.rank(); ++later) {
    call.check_within_sample(input, later);
  }
  const std::int64_t inner = strides_of(input.shape)[axis];
  const std::int64_t length = input.shape[axis] * (joins_axes ? inner : 1);
  return input.over({input.shape, {}, map_lines(input, length, joins_axes ? 1 : inner, function)});
}

/// With `side` 1 that of the largest value, and with -1 that of the smallest.
View place_of_extreme(const Call& call, double side) {
  const View& input = call.input(0);
  const std::size_t axis = axis_to_finish(call, 0);
  const bool takes_last = call.integer("select_last_index", 0) != 0;
  const auto find = [=](const std::vector<double>& values) {
    std::size_t best = 0;
    for (std::size_t i = 1; i < values.size(); ++i) {
      const bool wins =
          values[i] == values[best] ? takes_last : side * values[i] > side * values[best];
      best = wins ? i : best;
    }
    return std::vector{static_cast<double>(best)};
  };
  View result{.shape = input.shape, .whole = WholeRange{0, 0x1p31 - 1}, .batch = input.batch};
  result.shape[axis] = 1;
  result = result.over(
      {result.shape, {}, map_lines(input, input.shape[axis], strides_of(input.shape)[axis], find)});
  Extents without_axis = result.declared_shape();
  without_axis.erase(without_axis.begin() + static_cast<std::ptrdiff_t>(axis));
  return call.integer("keepdims", 1) != 0 ? result : call.reshaped(result, without_axis);
}

}  // namespace

void add_finishers(OperatorTable& table) {
  table.insert({
      {"Softmax",
       {Role::finishes, [](Call& call) { return normalise_scores(call, softmax); }, {}, 0.5}},
      {"LogSoftmax",
       {Role::finishes, [](Call& call) { return normalise_scores(call, log_softmax); }, {}, 2}},
      {"ArgMax", {Role::finishes, [](Call& call) { return place_of_extreme(call, 1); }}},
      {"ArgMin", {Role::finishes, [](Call& call) { return place_of_extreme(call, -1); }}},
  });
}

}  // namespace spikeloom::graphs
