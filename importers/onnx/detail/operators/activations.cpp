// Functions of one value. Each is a formula, which becomes a neuron program.

#include <algorithm>
#include <cmath>
#include <numbers>
#include "importers/onnx/detail/elementwise.hpp"

namespace spikeloom::graphs {

namespace {

using namespace formulas;

using Arguments = const std::vector<Formula>&;

/// The formula, and its steepest slope, for a node's attributes.
struct Curve {
  Formula formula;
  double steepest = NeuronFunction::unbounded;
};
using CurveOf = std::function<Curve(const Formula& x, const OnnxNode& node)>;

OnnxOperator curve(const CurveOf& curve_of) {
  return {Role::maps, [curve_of](Call& call) {
            const auto formula = [&](Arguments x) { return curve_of(x[0], call.node).formula; };
            return map_elements(call, {call.input(0)},
                                {formula, curve_of(Formula::sum(), call.node).steepest});
          }};
}

OnnxOperator plain(Formula (*function)(const Formula&),
                   double steepest = NeuronFunction::unbounded) {
  return curve([=](const Formula& x, const OnnxNode&) { return Curve{function(x), steepest}; });
}

/// A function whose values are whole.
OnnxOperator stairs(Formula (*function)(const Formula&), double steepest) {
  return {Role::rounds, [=](Call& call) {
            const auto formula = [function](Arguments x) { return function(x[0]); };
            return map_elements(call, {call.input(0)}, {formula, steepest, 1});
          }};
}

/// One with a compiled kernel, which takes a layer's plain sums.
OnnxOperator shipped(Activation activation) {
  return {Role::maps, [activation](Call& call) {
            const NeuronFunction function = NeuronFunction::of(activation);
            View result = align(call, {call.realised(call.input(0))}).frame;
            if (result.is_constant()) {
              return result.over({result.shape, {}, function.evaluate(result.values())});
            }
            result.pending = {function, call.node.name};
            return result;
          }};
}

Formula with_slope_below_zero(const Formula& x, const Formula& slope) {
  return larger(x, 0) + smaller(x, 0) * slope;
}

Formula with_exponential_below_zero(const Formula& x, double height, double width) {
  return larger(x, 0) + (exponential(smaller(x, 0) / width) - 1) * height;
}

Curve leaky_relu(const Formula& x, const OnnxNode& node) {
  const double alpha = node.number("alpha", 0.01);
  return {with_slope_below_zero(x, alpha), std::max(1.0, std::abs(alpha))};
}

Curve elu(const Formula& x, const OnnxNode& node) {
  const double alpha = node.number("alpha", 1);
  return {with_exponential_below_zero(x, alpha, 1), std::max(1.0, std::abs(alpha))};
}

Curve celu(const Formula& x, const OnnxNode& node) {
  const double alpha = node.number("alpha", 1);
  return {with_exponential_below_zero(x, alpha, alpha), alpha > 0 ? 1 : NeuronFunction::unbounded};
}

Curve selu(const Formula& x, const OnnxNode& node) {
  const double alpha = node.number("alpha", 1.67326319217681884765625);
  const double gamma = node.number("gamma", 1.05070102214813232421875);
  return {with_exponential_below_zero(x, alpha, 1) * gamma,
          std::abs(gamma) * std::max(1.0, std::abs(alpha))};
}

Curve hard_sigmoid(const Formula& x, const OnnxNode& node) {
  const double alpha = node.number("alpha", 0.2);
  return {clamped(x * alpha + node.number("beta", 0.5), 0, 1), std::abs(alpha)};
}

Curve thresholded_relu(const Formula& x, const OnnxNode& node) {
  return {x * exceeds(x, node.number("alpha", 1))};
}

Curve swish(const Formula& x, const OnnxNode& node) {
  return {x * logistic(x * node.number("alpha", 1)), 1.1};
}

Curve gelu(const Formula& x, const OnnxNode& node) {
  const double scale = std::sqrt(2 / std::numbers::pi);
  const Formula gate = node.text("approximate", "none") == "tanh"
                           ? hyperbolic_tangent((x + x * x * x * 0.044715) * scale)
                           : error_function(x / std::numbers::sqrt2);
  return {x * 0.5 * (gate + 1), 1.13};
}

Curve shrink(const Formula& x, const OnnxNode& node) {
  const Formula is_kept = exceeds(magnitude(x), node.number("lambd", 0.5));
  return {is_kept * (x - sign(x) * node.number("bias", 0))};
}

View prelu(Call& call) {
  const View& slopes = call.constant(1);
  double steepest = 1;
  for (const double slope : slopes.values()) {
    steepest = std::max(steepest, std::abs(slope));
  }
  // Before opset 7 there is a slope for each channel.
  View spread = slopes;
  if (call.opset < 7 && slopes.rank() == 1 && call.input(0).rank() > 2) {
    spread.shape.resize(call.input(0).rank() - 1, 1);
  }
  const auto formula = [](Arguments x) { return with_slope_below_zero(x[0], x[1]); };
  return map_elements(call, {call.input(0), spread}, {formula, steepest});
}

View clip(Call& call) {
  constexpr double none = NeuronFunction::unbounded;
  const double least = call.has(1) ? call.scalar(1) : call.node.number("min", -none);
  const double most = call.has(2) ? call.scalar(2) : call.node.number("max", none);
  const auto formula = [=](Arguments x) { return clamped(x[0], least, most); };
  return map_elements(call, {call.input(0)}, {formula, 1});
}

}  // namespace

void add_activations(OperatorTable& table) {
  using X = const Formula&;
  table.insert({
      {"Relu", shipped(Activation::relu)},
      {"Sigmoid", shipped(Activation::sigmoid)},
      {"Tanh", shipped(Activation::tanh)},
      {"Clip", {Role::maps, clip}},
      {"PRelu", {Role::maps, prelu}},
      {"Celu", curve(celu)},
      {"Elu", curve(elu)},
      {"Gelu", curve(gelu)},
      {"HardSigmoid", curve(hard_sigmoid)},
      {"LeakyRelu", curve(leaky_relu)},
      {"Selu", curve(selu)},
      {"Shrink", curve(shrink)},
      {"Swish", curve(swish)},
      {"ThresholdedRelu", curve(thresholded_relu)},
      {"Abs", plain(magnitude, 1)},
      {"Erf", plain(error_function, 2 * std::numbers::inv_sqrtpi)},
      {"Exp", plain(exponential)},
      {"HardSwish", plain([](X x) { return x * clamped(x * (1.0 / 6) + 0.5, 0, 1); }, 1.5)},
      {"Log", plain(logarithm)},
      {"Mish", plain([](X x) { return x * hyperbolic_tangent(softplus(x)); }, 1.1)},
      {"Reciprocal", plain([](X x) { return 1 / x; })},
      {"Softplus", plain(softplus, 1)},
      {"Softsign", plain([](X x) { return x / (magnitude(x) + 1); }, 1)},
      {"Sqrt", plain(square_root)},
      {"Ceil", stairs(rounded_up, 1)},
      {"Floor", stairs(rounded_down, 1)},
      {"Round", stairs(nearest, 1)},
      {"Sign", stairs(sign, NeuronFunction::unbounded)},
  });
}

}  // namespace spikeloom::graphs
