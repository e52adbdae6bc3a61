// Work on tensors element by element, which the operators of several families share.
#pragma once

#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

/// Tensors that are broadcast to one shape, and put in the order of one of their signals, so that
/// this signal need not be rearranged.
struct Aligned {
  std::vector<View> operands;
  /// Shows a signal in that order as the resulting tensor.
  View frame;

  /// Whether all that are not constant show the same signal, so that one neuron has them all.
  bool is_of_one_signal() const;
};

Aligned align(const Call& call, std::vector<View> operands);

/// Whether a further function can go into the layer of its pending one. Rounding ends a layer.
bool can_be_extended(const View& operand);

/// A function of tensors' elements.
struct Elementwise {
  std::function<Formula(const std::vector<Formula>&)> formula;
  double steepest = NeuronFunction::unbounded;
  /// Given if its values are rounded to multiples of this.
  std::optional<double> own_step{};
};

/// Folds constants, and otherwise adds to the function that the operands' neurons compute. Throws
/// unless they are of one signal.
View map_elements(const Call& call, const std::vector<View>& operands, const Elementwise& mapping);

}  // namespace spikeloom::graphs
