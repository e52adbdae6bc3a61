// Each operator follows the ONNX operator specification. Tensors are held without their batch.

#include "importers/onnx/onnx_network.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "base/text.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom::graphs {

namespace {

class Translator {
 public:
  Translator(const OnnxGraph& graph, Signal input, DeltaBuilder& builder)
      : graph_(graph), constants_(graph.constants), builder_(builder) {
    signals_[graph.input] = std::move(input);
  }

  PopulationId run() {
    for (const OnnxNode& node : graph_.nodes) {
      enter(node);
      if (node.type == "Identity" && !node.inputs.empty() &&
          constants_.contains(node.inputs.front())) {
        constants_[node.output] = constant(0);
      } else {
        signals_[node.output] = (this->*operators().at(node.type))();
      }
    }
    builder_.check(signals_.contains(graph_.output),
                   "the model's output is a constant, or a second output of this node");
    return builder_.population_for(signals_.at(graph_.output));
  }

 private:
  using Operator = Signal (Translator::*)();

  static const std::map<std::string, Operator>& operators() {
    using T = Translator;
    static const std::map<std::string, Operator> table{{"Add", &T::add},
                                                       {"Sub", &T::add},
                                                       {"Mul", &T::multiply},
                                                       {"Div", &T::multiply},
                                                       {"Gemm", &T::gemm},
                                                       {"MatMul", &T::gemm},
                                                       {"Conv", &T::convolution},
                                                       {"BatchNormalization", &T::normalise},
                                                       {"Relu", &T::activate},
                                                       {"Tanh", &T::activate},
                                                       {"Sigmoid", &T::activate},
                                                       {"AveragePool", &T::pool},
                                                       {"MaxPool", &T::pool},
                                                       {"GlobalAveragePool", &T::pool},
                                                       {"GlobalMaxPool", &T::pool},
                                                       {"Flatten", &T::flatten},
                                                       {"Reshape", &T::reshape},
                                                       {"Identity", &T::pass},
                                                       {"Dropout", &T::pass}};
    return table;
  }

  void enter(const OnnxNode& node) {
    node_ = &node;
    builder_.enter(node.name);
    if (operators().contains(node.type)) {
      return;
    }
    std::vector<std::string> types;
    for (const auto& [type, function] : operators()) {
      types.push_back(type);
    }
    builder_.check(
        false, fmt::format("the operator {} is not supported", quote(node.type)),
        fmt::format("To stop before it, set workload.output={}. The supported ones are: {}.",
                    node.inputs.empty() ? "TENSOR" : node.inputs.front(), join(types, ", ")));
  }

  bool has(std::size_t input) const {
    return input < node_->inputs.size() && !node_->inputs[input].empty();
  }
  bool is_constant(std::size_t input) const {
    return has(input) && constants_.contains(node_->inputs[input]);
  }

  const Signal& signal(std::size_t input) const {
    builder_.check(has(input) && signals_.contains(node_->inputs[input]),
                   fmt::format("its input {} does not come from the model's input", input),
                   "Export the model with its constants folded.");
    return signals_.at(node_->inputs[input]);
  }

  const Tensor& constant(std::size_t input) const {
    builder_.check(is_constant(input), fmt::format("its input {} is not a constant", input),
                   "A delta network can multiply only by constants.");
    return constants_.at(node_->inputs[input]);
  }

  std::vector<double> spread(const Tensor& tensor, const Extents& extents) const {
    const std::optional<std::vector<double>> values =
        broadcast(tensor.values, tensor.shape, extents);
    builder_.check(values.has_value(),
                   fmt::format("a constant of {} does not fit a tensor of {}",
                               describe_shape(tensor.shape), describe_shape(extents)));
    return values.value_or(tensor.values);
  }

  std::vector<double> by_channel(std::size_t input, const Extents& extents) const {
    Tensor tensor = constant(input);
    tensor.shape.resize(extents.size(), 1);
    return spread(tensor, extents);
  }

  static Signal only_bias(const Extents& extents, std::vector<double> bias) {
    return {extents, {}, std::move(bias)};
  }

  Signal pass() { return signal(0); }

  Signal activate() {
    const Activation bounded = node_->type == "Tanh" ? Activation::tanh : Activation::sigmoid;
    return builder_.activate(signal(0), node_->type == "Relu" ? Activation::relu : bounded);
  }

  Signal add() {
    const Extents extents = signal(is_constant(0) ? 1 : 0).extents;
    Signal sum = only_bias(extents, std::vector<double>(size_of(extents)));
    for (const std::size_t input : {0, 1}) {
      const Signal operand =
          is_constant(input) ? only_bias(extents, spread(constant(input), extents)) : signal(input);
      builder_.check(operand.extents == extents, "its two inputs differ in shape");
      sum.add(operand, input == 1 && node_->type == "Sub" ? -1 : 1);
    }
    return sum;
  }

  Signal multiply() {
    const std::size_t varying = is_constant(0) && node_->type == "Mul" ? 1 : 0;
    std::vector<double> factors = spread(constant(1 - varying), signal(varying).extents);
    if (node_->type == "Div") {
      builder_.check(std::ranges::count(factors, 0.0) == 0, "it divides by 0");
      std::ranges::transform(factors, factors.begin(), [](double divisor) { return 1 / divisor; });
    }
    return builder_.scale(signal(varying), factors);
  }

  Signal gemm() {
    const auto& [shape, stored] = constant(1);
    builder_.check(shape.size() == 2 && node_->number("transA", 0) == 0 &&
                       signal(0).extents.back() == signal(0).size(),
                   "it is not the product of a vector and a constant matrix",
                   "Flatten its input first.");
    const bool is_by_output = node_->number("transB", 0) != 0;
    const std::int64_t outputs = shape[is_by_output ? 0 : 1];
    const double alpha = node_->number("alpha", 1);
    std::vector<double> weights(stored.size());
    for (std::int64_t i = 0; i < std::ssize(stored); ++i) {
      weights[is_by_output ? i : i % outputs * shape[0] + i / outputs] = alpha * stored[i];
    }
    Signal product = builder_.multiply(signal(0), weights, outputs);
    if (has(2)) {
      product.add(is_constant(2) ? only_bias(product.extents, spread(constant(2), product.extents))
                                 : same_size(2, product),
                  node_->number("beta", 1));
    }
    return product;
  }

  const Signal& same_size(std::size_t input, const Signal& other) const {
    builder_.check(signal(input).size() == other.size(), "its inputs differ in size");
    return signal(input);
  }

  Signal normalise() {
    const Extents& extents = signal(0).extents;
    builder_.check(node_->number("training_mode", 0) == 0, "it is in training mode",
                   "Export the model in evaluation mode.");
    std::vector<double> factors = by_channel(1, extents);
    std::vector<double> offsets = by_channel(2, extents);
    const std::vector<double> means = by_channel(3, extents);
    const std::vector<double> variances = by_channel(4, extents);
    const double epsilon = node_->number("epsilon", 1e-5);
    builder_.check(std::ranges::min(variances) + epsilon > 0, "a variance is negative");
    for (std::size_t i = 0; i < factors.size(); ++i) {
      factors[i] /= std::sqrt(variances[i] + epsilon);
      offsets[i] -= factors[i] * means[i];
    }
    Signal result = builder_.scale(signal(0), factors);
    result.add(only_bias(extents, std::move(offsets)));
    return result;
  }

  /// For rows and columns.
  std::array<Sliding, 2> windows(const Extents& sizes) const {
    const Extents& extents = signal(0).extents;
    const std::size_t axes = extents.size() - 1;
    const Extents strides = node_->integers("strides", Extents(axes, 1));
    const Extents dilations = node_->integers("dilations", Extents(axes, 1));
    const Extents pads = node_->integers("pads", Extents(2 * axes, 0));
    builder_.check((axes == 1 || axes == 2) && sizes.size() == axes && strides.size() == axes &&
                       dilations.size() == axes && pads.size() == 2 * axes &&
                       std::ranges::min(strides) > 0,
                   "it does not slide along one or two axes");
    const std::string rule = node_->texts.contains("auto_pad") ? node_->texts.at("auto_pad") : "";
    std::array<Sliding, 2> both;
    for (std::size_t axis = 0; axis < axes; ++axis) {
      Sliding& window = both[2 - axes + axis];
      window = {sizes[axis], strides[axis],     dilations[axis],
                pads[axis],  pads[axes + axis], node_->number("ceil_mode", 0) != 0};
      if (rule.starts_with("SAME")) {
        window.pad_to_keep_size(extents[axis + 1]);
      }
      if (rule == "SAME_LOWER") {
        std::swap(window.pad_before, window.pad_after);
      }
    }
    return both;
  }

  Signal convolution() {
    const auto& [shape, weights] = constant(1);
    builder_.check(shape.size() > 2, "its weights have too few axes");
    const auto [rows, columns] = windows({shape.begin() + 2, shape.end()});
    Signal result = builder_.convolve(
        signal(0), {rows, columns, shape.front(), node_->integers("group", {1}).front(), weights});
    if (has(2)) {
      result.add(only_bias(result.extents, by_channel(2, result.extents)));
    }
    return result;
  }

  Signal pool() {
    const Extents& extents = signal(0).extents;
    const auto [rows, columns] =
        windows(node_->type.starts_with("Global") ? Extents(extents.begin() + 1, extents.end())
                                                  : node_->integers("kernel_shape", {}));
    if (node_->type.ends_with("MaxPool")) {
      return builder_.max_pool(signal(0), rows, columns);
    }
    const Signal sums = builder_.pool(signal(0), rows, columns);
    const Shape source = to_shape(extents);
    const Shape target = to_shape(sums.extents);
    std::vector<double> factors(target.size());
    for (std::int64_t i = 0; i < target.size(); ++i) {
      const Coord at = target.coord(i);
      factors[i] = ratio(1, counted_taps(rows, at.row, source.rows) *
                                counted_taps(columns, at.column, source.columns));
    }
    return builder_.scale(sums, factors);
  }

  /// Those that an average is taken over.
  std::int64_t counted_taps(const Sliding& window, std::int64_t target,
                            std::int64_t sources) const {
    const Range counted = node_->number("count_include_pad", 0) != 0
                              ? Range{-window.pad_before, sources + window.pad_after}
                              : Range{0, sources};
    std::int64_t count = 0;
    for (std::int64_t tap = 0; tap < window.size; ++tap) {
      count += counted.contains(target * window.stride + tap * window.dilation - window.pad_before)
                   ? 1
                   : 0;
    }
    return count;
  }

  Signal flatten() {
    Signal flat = signal(0);
    const std::int64_t axis = node_->integers("axis", {1}).front();
    builder_.check(axis == 0 || axis == 1 || axis == -std::ssize(flat.extents),
                   "it would mix the batch with other axes", "Flatten from axis 1.");
    flat.extents = {flat.size()};
    return flat;
  }

  Signal reshape() {
    Signal result = signal(0);
    const std::vector<double>& wanted = constant(1).values;
    Extents extents;
    for (std::size_t axis = wanted.size() > 1 ? 1 : 0; axis < wanted.size(); ++axis) {
      const bool is_copied = wanted[axis] == 0 && axis >= 1 && axis <= result.extents.size();
      extents.push_back(is_copied
                            ? result.extents[axis - 1]
                            : static_cast<std::int64_t>(std::clamp(wanted[axis], -1.0, 1e12)));
    }
    if (const auto open = std::ranges::find(extents, -1); open != extents.end()) {
      *open = 1;
      *open = result.size() / std::max<std::int64_t>(size_of(extents), 1);
    }
    builder_.check(
        !extents.empty() && std::ranges::min(extents) > 0 && size_of(extents) == result.size(),
        fmt::format("it cannot turn {} into {}", describe_shape(result.extents),
                    describe_shape(extents)),
        "Keep the batch as the first axis.");
    result.extents = std::move(extents);
    return result;
  }

  const OnnxGraph& graph_;
  std::map<std::string, Tensor> constants_;
  DeltaBuilder& builder_;
  std::map<std::string, Signal> signals_;
  const OnnxNode* node_ = nullptr;
};

}  // namespace

PopulationId add_onnx_nodes(const OnnxGraph& graph, Signal input, DeltaBuilder& builder) {
  return Translator(graph, std::move(input), builder).run();
}

}  // namespace spikeloom::graphs
