// Operators follow the ONNX operator specification. Each family of them has a file, which adds
// them to one table.
#pragma once

#include <functional>
#include "importers/onnx/detail/view.hpp"

namespace spikeloom::graphs {

class Call;

/// What the translation must know of an operator before it is applied.
enum class Role : std::uint8_t {
  measures,  ///< Reads only its input's shape.
  reshapes,  ///< Keeps each element once.
  moves,     ///< Chooses, repeats or joins elements.
  maps,      ///< Works element by element.
  rounds,    ///< The same, with jumps.
  computes,
  finishes,  ///< Runs on the host, at the end of the model.
};

struct OnnxOperator {
  Role role = Role::computes;
  /// Returns the first output.
  std::function<View(Call&)> apply;
  /// Its first input by channel and place, as it would convolve it, if it does.
  std::function<std::optional<View>(Call&)> layout{};
  /// For one that finishes: the most by which it can magnify an error.
  double steepest = NeuronFunction::unbounded;
};

using OperatorTable = std::map<std::string, OnnxOperator>;

const OperatorTable& onnx_operators();

void add_activations(OperatorTable& table);
void add_arithmetic(OperatorTable& table);
void add_convolutions(OperatorTable& table);
void add_finishers(OperatorTable& table);
void add_loops(OperatorTable& table);
void add_matrix_products(OperatorTable& table);
void add_normalisations(OperatorTable& table);
void add_pooling(OperatorTable& table);
void add_quantisers(OperatorTable& table);
void add_recurrences(OperatorTable& table);
void add_reductions(OperatorTable& table);
void add_reshaping(OperatorTable& table);
void add_resizing(OperatorTable& table);
void add_selections(OperatorTable& table);
void add_shape_arithmetic(OperatorTable& table);

/// One node with its inputs, and the steps that operators are made of.
class Call {
 public:
  Call(const OnnxNode& called, std::vector<std::optional<View>> inputs, DeltaBuilder& network,
       std::int64_t version);

  const OnnxNode& node;
  DeltaBuilder& builder;
  std::int64_t opset;
  std::vector<View> later_outputs;

  /// Throws NodeError unless `holds`.
  void check(bool holds, std::string_view cause,
             std::string_view remedy = "Check the network, and export it again.") const {
    builder.check(holds, cause, remedy);
  }
  /// Throws unless a tensor of this shape could be held.
  void check_room(const Extents& shape) const;
  /// Throws if work along this axis would mix the samples of a fixed batch.
  void check_within_sample(const View& view, std::size_t axis) const;

  std::size_t input_count() const { return inputs_.size(); }
  bool has(std::size_t index) const { return index < inputs_.size() && inputs_[index]; }
  const View& input(std::size_t index) const;
  const View& constant(std::size_t index) const;
  double scalar(std::size_t index) const;
  Extents integers(std::size_t index) const;
  /// What older opsets give as an attribute, and newer ones as an input.
  Extents integers_in(const std::string& attribute, std::size_t index, Extents otherwise) const;
  std::int64_t integer(const std::string& attribute, std::int64_t otherwise) const;
  /// Counts a negative axis from the end.
  std::size_t axis(std::int64_t given, std::size_t rank) const;
  /// The same for several, which must differ.
  Extents axes(Extents given, std::size_t rank) const;

  /// Applies another operator as a part of this one. Its layers are named after `label`.
  View run(const std::string& type, const std::string& label, const std::vector<View>& inputs,
           std::map<std::string, std::vector<double>> attributes = {}) const;

  /// With a layer for its pending function, if it has one.
  View realised(const View& view) const;
  /// With a layer for its weights, so that several readers do not each repeat them.
  View shared(const View& view) const;
  /// Its elements in their own order.
  Signal arranged(const View& view) const;

  /// To a shape with the whole batch.
  View reshaped(const View& view, Extents declared) const;
  /// By NumPy's rules.
  View expanded(const View& view, const Extents& shape) const;
  /// The elements at these places along an axis.
  View take(const View& view, std::size_t axis, const Order& places) const;

 private:
  std::vector<std::optional<View>> inputs_;
};

}  // namespace spikeloom::graphs
