// Sums, means and extremes along axes.

#include <algorithm>
#include <numeric>
#include "importers/arrays/array.hpp"
#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

namespace {

/// Takes a matrix to a signal with a value for each row.
using RowReduction = std::function<Signal(const Call&, const View& rows)>;

/// Whether each row is one whole channel of its signal, so that a pooling rule can sum it.
bool has_planes_as_rows(const View& rows) {
  const std::int64_t width = rows.shape.back();
  if (!rows.is_permutation() || width == 1 || rows.is_constant() ||
      to_shape(rows.signal->extents).positions() != width) {
    return false;
  }
  for (std::int64_t i = 0; i < std::ssize(rows.order); ++i) {
    if (rows.order[i] / width != i / width) {
      return false;
    }
  }
  return true;
}

Signal sum_rows(const Call& call, const View& rows, double weight) {
  const std::int64_t count = rows.shape.front();
  if (has_planes_as_rows(rows)) {
    const Shape shape = to_shape(rows.signal->extents);
    Signal planes = *rows.signal;
    planes.extents = {shape.channels, shape.rows, shape.columns};
    return call.builder.pool(call.builder.lay_out(std::move(planes)), {.size = shape.rows},
                             {.size = shape.columns}, std::vector(shape.positions(), weight));
  }
  Term map{.form = Term::Form::sparse};
  for (std::int64_t i = 0; i < rows.size(); ++i) {
    const std::int64_t element = rows.order.empty() ? i : rows.order[i];
    if (element != padding) {
      map.link({i / rows.shape.back(), element}, weight);
    }
  }
  // With a layer, a reader of a sum needs one synapse, and not one for each of its parts.
  Signal sums = call.builder.mix(*rows.signal, map, {count});
  return sums.terms.empty() ? sums : call.builder.settle(std::move(sums));
}

/// Compares the two halves of each row, until one value is left. Halves may overlap.
Signal extreme_of_rows(const Call& call, View rows, const char* comparison) {
  rows = call.shared(rows);
  while (rows.shape.back() > 1) {
    const std::int64_t half = divide_up<std::int64_t>(rows.shape.back(), 2);
    Order last(half);
    std::iota(last.begin(), last.end(), rows.shape.back() - half);
    rows = call.run(comparison, std::to_string(half),
                    {call.take(rows, 1, count_to(half)), call.take(rows, 1, last)});
  }
  return call.arranged(rows);
}

Signal multiply_rows(const Call& call, const View& rows) {
  call.constant(0);
  std::vector<double> products(rows.shape.front(), 1);
  for (std::int64_t i = 0; i < rows.size(); ++i) {
    products[i / rows.shape.back()] *= rows.values()[i];
  }
  return {{rows.shape.front()}, {}, std::move(products)};
}

View reduce_axes(const Call& call, const RowReduction& reduce) {
  const View input = call.realised(call.input(0));
  Extents reduced = call.axes(call.integers_in("axes", 1, {}), input.rank());
  if (reduced.empty() && call.integer("noop_with_empty_axes", 0) == 0) {
    reduced = count_to(std::ssize(input.shape));
  }
  call.check(input.size() > 0, "its input is empty");
  Extents kept;
  View result{.shape = input.shape, .whole = input.whole, .batch = input.batch};
  for (std::int64_t axis = 0; axis < std::ssize(input.shape); ++axis) {
    if (std::ranges::count(reduced, axis) == 0) {
      kept.push_back(axis);
    } else {
      call.check_within_sample(input, axis);
      result.shape[axis] = 1;
    }
  }
  Extents axes = kept;
  axes.insert(axes.end(), reduced.begin(), reduced.end());
  View rows = input.transposed(axes);
  rows.shape = {result.size(), input.size() / result.size()};
  rows.batch = {};
  result = result.over(reduce(call, rows));

  Extents kept_extents;
  for (const std::int64_t axis : kept) {
    kept_extents.push_back(result.declared_shape()[axis]);
  }
  return call.integer("keepdims", 1) != 0 ? result : call.reshaped(result, kept_extents);
}

OnnxOperator reduction(const RowReduction& reduce) {
  return {Role::computes, [reduce](Call& call) { return reduce_axes(call, reduce); }};
}

Signal average_rows(const Call& call, const View& rows) {
  call.check(!rows.whole, "it averages whole numbers", "Cast them to float first.");
  return sum_rows(call, rows, ratio(1, rows.shape.back()));
}

Signal length_of_rows(const Call& call, const View& rows) {
  const View squares = call.run("Pow", "squares", {rows, View::scalar(2)});
  const View sums = View{.shape = {rows.shape.front()}}.over(sum_rows(call, squares, 1));
  return call.arranged(call.run("Sqrt", "", {sums}));
}

}  // namespace

void add_reductions(OperatorTable& table) {
  using Rows = const View&;
  table.insert({
      {"ReduceL2", reduction(length_of_rows)},
      {"ReduceMean", reduction(average_rows)},
      {"ReduceProd", reduction(multiply_rows)},
      {"ReduceSum", reduction([](const Call& call, Rows rows) { return sum_rows(call, rows, 1); })},
      {"ReduceMax",
       reduction([](const Call& call, Rows rows) { return extreme_of_rows(call, rows, "Max"); })},
      {"ReduceMin",
       reduction([](const Call& call, Rows rows) { return extreme_of_rows(call, rows, "Min"); })},
  });
}

}  // namespace spikeloom::graphs
