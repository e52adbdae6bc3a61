// Arithmetic on two or more tensors, with broadcasting.

#include <algorithm>
#include <cmath>
#include "importers/onnx/detail/elementwise.hpp"

namespace spikeloom::graphs {

namespace {

using Operands = const std::vector<Formula>&;

/// Before opset 7, an attribute says where the second input's axes begin.
std::vector<View> both_inputs(const Call& call) {
  const View& first = call.input(0);
  View second = call.input(1);
  if (call.node.numbers.contains("axis") && second.rank() > 0) {
    const std::size_t rank = first.rank() - call.axis(call.integer("axis", 0), first.rank());
    second.shape.resize(std::max(rank, second.rank()), 1);
  }
  return {first, second};
}

View add_multiple(const Call& call, const std::vector<View>& both, double factor) {
  const Aligned aligned = align(call, {call.realised(both[0]), call.realised(both[1])});
  Signal sum = call.arranged(aligned.operands[0]);
  sum.add(call.arranged(aligned.operands[1]), factor);
  return aligned.frame.over(std::move(sum));
}

View scale_by(const Call& call, const View& varying, const View& factors) {
  const Aligned aligned = align(call, {call.realised(varying), factors});
  return aligned.frame.over(
      call.builder.scale(call.arranged(aligned.operands[0]), aligned.operands[1].values()));
}

bool show_one_signal(const View& a, const View& b) {
  return a.signal == b.signal && a.shape == b.shape && a.order == b.order && a.is_permutation() &&
         can_be_extended(a) && can_be_extended(b);
}

View multiply_tensors(const Call& call, const View& a, const View& b) {
  if (a.is_constant() != b.is_constant()) {
    return a.is_constant() ? scale_by(call, b, a) : scale_by(call, a, b);
  }
  if (a.is_constant() || show_one_signal(a, b)) {
    return map_elements(call, {a, b}, {[](Operands x) { return x[0] * x[1]; }});
  }
  const Aligned aligned = align(call, {call.shared(a), call.shared(b)});
  const Signal first = call.arranged(aligned.operands[0]);
  const Signal squares = call.builder.product(first, call.arranged(aligned.operands[1]));
  // One layer joins the two squares, so that later weights are not needed twice.
  View result = aligned.frame.over(squares);
  result.pending = {NeuronFunction::of(Activation::linear), call.node.name, 0};
  return result;
}

View divide_tensors(Call& call) {
  const std::vector<View> both = both_inputs(call);
  const View& divisor = both[1];
  const bool is_whole = both[0].whole.has_value();
  if (!divisor.is_constant() && !is_whole) {
    return multiply_tensors(call, both[0], call.run("Reciprocal", "divisor", {divisor}));
  }
  std::vector<double> factors = call.constant(1).values();
  call.check(std::ranges::count(factors, 0.0) == 0, "it divides by 0");
  if (is_whole) {
    return map_elements(call, both,
                        {[](Operands x) { return formulas::truncated(x[0] / x[1]); }, 1, 1});
  }
  if (both[0].is_constant()) {
    return map_elements(call, both, {[](Operands x) { return x[0] / x[1]; }});
  }
  std::ranges::transform(factors, factors.begin(), [](double value) { return 1 / value; });
  return scale_by(call, both[0], View::constant({divisor.shape, std::move(factors)}));
}

Formula raised(const Formula& x, double exponent) {
  constexpr double most_factors = 8;
  if (exponent < 0) {
    return 1 / raised(x, -exponent);
  }
  if (exponent == 0 || exponent == 1) {
    return exponent == 0 ? 1 : x;
  }
  if (exponent == std::floor(exponent) && exponent <= most_factors) {
    return x * raised(x, exponent - 1);
  }
  const Formula root = formulas::square_root(x);
  // The smallest number keeps the logarithm of 0 finite.
  const Formula base = formulas::larger(x, 0x1p-64) * (1 - formulas::exceeds(-1e-6, x));
  return exponent == 0.5 ? root : formulas::exponential(formulas::logarithm(base) * exponent);
}

View power(Call& call) {
  if (call.input(0).is_constant() && call.input(1).is_constant()) {
    const Aligned aligned = align(call, both_inputs(call));
    std::vector<double> values = aligned.operands[0].values();
    std::ranges::transform(values, aligned.operands[1].values(), values.begin(),
                           [](double base, double exponent) { return std::pow(base, exponent); });
    return aligned.frame.over({aligned.frame.shape, {}, std::move(values)});
  }
  const double exponent = call.scalar(1);
  return map_elements(call, {call.input(0)}, {[=](Operands x) { return raised(x[0], exponent); }});
}

/// With `side` 1 the larger, and with -1 the smaller: b + side * relu(side * (a - b)).
View extreme_of(const Call& call, const View& a, const View& b, double side) {
  if (a.is_constant() || b.is_constant()) {
    const auto choose = side > 0 ? formulas::larger : formulas::smaller;
    return map_elements(call, {a, b}, {[choose](Operands x) { return choose(x[0], x[1]); }, 1});
  }
  const std::vector<View> both{call.realised(a), call.shared(b)};
  const View excess = scale_by(call, add_multiple(call, both, -1), View::scalar(side));
  return add_multiple(call, {both[1], call.run("Relu", "excess", {excess})}, side);
}

using Combination = std::function<View(const Call&, const View&, const View&)>;

OnnxOperator of_all_inputs(const Combination& combine) {
  return {Role::maps, [combine](Call& call) {
            View result = call.input(0);
            for (std::size_t index = 1; index < call.input_count(); ++index) {
              result = combine(call, result, call.input(index));
            }
            return result;
          }};
}

View mean_of_inputs(Call& call) {
  const View sum = onnx_operators().at("Sum").apply(call);
  return scale_by(call, sum, View::scalar(ratio(1, call.input_count())));
}

View product_of_inputs(Call& call) {
  const std::vector<View> both = both_inputs(call);
  return multiply_tensors(call, both[0], both[1]);
}

}  // namespace

void add_arithmetic(OperatorTable& table) {
  using In = const View&;
  const auto negate = [](Call& call) {
    View result = scale_by(call, call.input(0), View::scalar(-1));
    result.whole = call.input(0).whole;
    return result;
  };
  table.insert({
      {"Add", {Role::maps, [](Call& call) { return add_multiple(call, both_inputs(call), 1); }}},
      {"Sub", {Role::maps, [](Call& call) { return add_multiple(call, both_inputs(call), -1); }}},
      {"Mul", {Role::maps, product_of_inputs}},
      {"Div", {Role::maps, divide_tensors}},
      {"Neg", {Role::maps, negate}},
      {"Pow", {Role::maps, power}},
      {"Mean", {Role::maps, mean_of_inputs}},
      {"Sum",
       of_all_inputs([](const Call& call, In a, In b) { return add_multiple(call, {a, b}, 1); })},
      {"Max",
       of_all_inputs([](const Call& call, In a, In b) { return extreme_of(call, a, b, 1); })},
      {"Min",
       of_all_inputs([](const Call& call, In a, In b) { return extreme_of(call, a, b, -1); })},
  });
}

}  // namespace spikeloom::graphs
