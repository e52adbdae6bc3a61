#pragma once

#include <memory>
#include "importers/graphs/delta_builder.hpp"
#include "importers/onnx/onnx_graph.hpp"

namespace spikeloom::graphs {

/// For each element of a tensor, the number of another's element, or `padding`.
using Order = std::vector<std::int64_t>;
inline constexpr std::int64_t padding = -1;

/// A function that has no layer yet, so that the next node can add to it.
struct PendingFunction {
  NeuronFunction function;
  std::string name;
  int nodes = 1;
};

/// Where a model that fixes its batch has it. Samples run one by one, so a view holds only one.
struct Batch {
  std::int64_t size = 1;
  std::size_t axis = 0;

  bool lies_on(std::size_t other) const { return size > 1 && axis == other; }
};

/// A tensor of an ONNX graph: the elements of a signal, in some order. Nodes that only move
/// elements change that order, and so cost nothing. A constant is a signal without terms.
struct View {
  Extents shape;
  std::shared_ptr<const Signal> signal;
  Order order{};  ///< Empty for the signal's own, as a constant always has.
  std::optional<PendingFunction> pending{};
  std::optional<WholeRange> whole{};
  Batch batch{};

  static View constant(Tensor tensor);
  static View scalar(double value) { return constant({{}, {value}}); }

  bool is_constant() const { return signal->terms.empty(); }
  /// Of a constant.
  const std::vector<double>& values() const { return signal->bias; }
  std::int64_t size() const;
  std::size_t rank() const { return shape.size(); }
  /// With the whole batch, as the model knows it.
  Extents declared_shape() const;
  /// Whether it has each element of its signal exactly once.
  bool is_permutation() const;

  /// The same view of another signal, which has as many elements.
  View over(Signal other) const;
  /// The tensor of `new_shape` whose elements are those of this one that `chosen` numbers.
  View gather(Extents new_shape, Order chosen) const;
  /// `axes` must name each axis once.
  View transposed(const Extents& axes) const;
};

/// From 0 up to, but without, `end`.
Order count_to(std::int64_t end);
Order inverse_of(const Order& permutation);
/// For each axis, how far apart its neighbours are in row-major order.
Extents strides_of(const Extents& shape);
/// The elements of a tensor of `shape` that lie at the chosen places along each axis.
Order elements_at(const Extents& shape, const std::vector<Order>& places);

}  // namespace spikeloom::graphs
