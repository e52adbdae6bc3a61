#include "importers/onnx/detail/elementwise.hpp"

#include <algorithm>
#include "importers/arrays/array.hpp"

namespace spikeloom::graphs {

namespace {

/// A longer chain might need more registers than a neuron program has.
constexpr int most_fused_nodes = 4;

Extents broadcast_shape(const std::vector<View>& operands) {
  Extents shape;
  for (const View& operand : operands) {
    shape.insert(shape.begin(), std::max(operand.rank(), shape.size()) - shape.size(), 1);
    const std::size_t first = shape.size() - operand.rank();
    for (std::size_t axis = 0; axis < operand.rank(); ++axis) {
      shape[first + axis] = shape[first + axis] == 1 ? operand.shape[axis] : shape[first + axis];
    }
  }
  return shape;
}

/// Throws unless every sample of a fixed batch meets the same constants, and only itself.
Batch common_batch(const Call& call, const std::vector<View>& operands, const Extents& shape) {
  Batch batch;
  for (const View& operand : operands) {
    if (operand.batch.size > 1) {
      const std::size_t axis = operand.batch.axis + shape.size() - operand.rank();
      if (shape[axis] != operand.shape[operand.batch.axis] ||
          (batch.size > 1 && batch.axis != axis)) {
        call.check_within_sample(operand, operand.batch.axis);
      }
      batch = {operand.batch.size, axis};
    }
  }
  return batch;
}

/// As the model's own float32 would, since sizes are computed from such values.
View fold(const Aligned& aligned, const NeuronFunction& function) {
  std::vector<double> values = function.evaluate(std::vector<double>(aligned.frame.size()));
  for (double& value : values) {
    const bool is_rounded = !aligned.frame.whole && std::abs(value) < 1e38;
    value = is_rounded ? static_cast<float>(value) : value;
  }
  return aligned.frame.over({aligned.frame.shape, {}, std::move(values)});
}

}  // namespace

bool can_be_extended(const View& operand) {
  return !operand.pending ||
         (!operand.pending->function.own_step && operand.pending->nodes < most_fused_nodes);
}

bool Aligned::is_of_one_signal() const {
  return std::ranges::all_of(operands, [this](const View& operand) {
    return operand.is_constant() || (operand.signal == frame.signal && operand.order.empty());
  });
}

Aligned align(const Call& call, std::vector<View> operands) {
  const Extents shape = broadcast_shape(operands);
  const Batch batch = common_batch(call, operands, shape);
  for (View& operand : operands) {
    operand = call.expanded(operand, shape);
  }
  auto leader = std::ranges::find_if(operands, [](const View& operand) {
    return !operand.is_constant() && operand.is_permutation();
  });
  if (leader == operands.end()) {
    leader = std::ranges::min_element(operands, {}, &View::is_constant);
    *leader = {.shape = shape,
               .signal = std::make_shared<const Signal>(call.arranged(*leader)),
               .whole = leader->whole};
  }
  Aligned aligned{.frame = *leader};
  aligned.frame.batch = batch;
  if (!std::ranges::all_of(operands,
                           [](const View& operand) { return operand.whole.has_value(); })) {
    aligned.frame.whole.reset();
  }
  if (!aligned.frame.order.empty()) {
    const Order back = inverse_of(aligned.frame.order);
    Extents extents = aligned.frame.signal->extents;
    extents.insert(extents.begin(), 1);
    for (View& operand : operands) {
      operand = operand.gather(extents, back);
    }
  }
  aligned.operands = std::move(operands);
  return aligned;
}

View map_elements(const Call& call, const std::vector<View>& operands, const Elementwise& mapping) {
  std::vector<View> extensible;
  extensible.reserve(operands.size());
  for (const View& operand : operands) {
    extensible.push_back(can_be_extended(operand) ? operand : call.realised(operand));
  }
  const Aligned aligned = align(call, std::move(extensible));
  call.check(aligned.is_of_one_signal(),
             "two inputs of " + call.node.type + " depend on the samples",
             "Only one may, and the others must be constants.");
  std::vector<Formula> arguments;
  double steepest = 0;
  int nodes = 1;
  for (const View& operand : aligned.operands) {
    if (operand.is_constant()) {
      arguments.push_back(Formula::each(operand.values()));
      continue;
    }
    const PendingFunction inner = operand.pending.value_or(
        PendingFunction{.function = NeuronFunction::of(Activation::linear), .nodes = 0});
    arguments.push_back(inner.function.formula);
    steepest = std::max(steepest, inner.function.steepest);
    nodes += inner.nodes;
  }
  const NeuronFunction function{mapping.formula(arguments), mapping.steepest * steepest,
                                mapping.own_step};
  if (aligned.frame.is_constant()) {
    return fold(aligned, function);
  }
  View result = aligned.frame;
  result.pending = {function, call.node.name, nodes};
  return result;
}

}  // namespace spikeloom::graphs
