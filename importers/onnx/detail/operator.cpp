#include "importers/onnx/detail/operator.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <set>
#include "base/host_limits.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom::graphs {

namespace {

constexpr const char* unfix_batch = "Export the model with a batch of 1, or with an open one.";

OperatorTable make_operator_table() {
  OperatorTable table;
  for (const auto add_family :
       {add_activations, add_arithmetic, add_convolutions, add_finishers, add_loops,
        add_matrix_products, add_normalisations, add_pooling, add_quantisers, add_recurrences,
        add_reductions, add_reshaping, add_resizing, add_selections, add_shape_arithmetic}) {
    add_family(table);
  }
  return table;
}

/// The axis of `declared` that begins where the batch does, if there is one.
std::optional<std::size_t> batch_axis_in(const Extents& declared, const View& view) {
  const auto before = [](const Extents& shape, std::size_t axis) {
    return size_of({shape.begin(), shape.begin() + static_cast<std::ptrdiff_t>(axis)});
  };
  for (std::size_t axis = 0; axis < declared.size(); ++axis) {
    if (before(declared, axis) == before(view.shape, view.batch.axis) &&
        declared[axis] % view.batch.size == 0) {
      return axis;
    }
  }
  return std::nullopt;
}

}  // namespace

const OperatorTable& onnx_operators() {
  static const OperatorTable table = make_operator_table();
  return table;
}

Call::Call(const OnnxNode& called, std::vector<std::optional<View>> inputs, DeltaBuilder& network,
           std::int64_t version)
    : node(called), builder(network), opset(version), inputs_(std::move(inputs)) {
  builder.enter(node.name);
}

void Call::check_room(const Extents& shape) const {
  constexpr std::size_t most_axes = 32;
  Extents filled = shape;
  std::ranges::replace(filled, 0, 1);
  const bool is_possible = shape.size() <= most_axes &&
                           std::ranges::all_of(shape, [](auto extent) { return extent >= 0; }) &&
                           size_of(filled) <= NeuronSet::largest;
  if (!is_possible) {
    check(false, fmt::format("there can be no tensor of {}", describe_shape(shape)));
  }
  require_memory(128 * static_cast<double>(size_of(filled)), {builder.file()},
                 "Make the network smaller.");
}

void Call::check_within_sample(const View& view, std::size_t axis) const {
  check(!view.batch.lies_on(axis), "it mixes the samples of a batch", unfix_batch);
}

const View& Call::input(std::size_t index) const {
  if (index < inputs_.size()) {
    if (const std::optional<View>& given = inputs_[index]) {
      return *given;
    }
  }
  throw NodeError(builder.file(), node.name, fmt::format("its input {} is missing", index),
                  "Export the model again.");
}

const View& Call::constant(std::size_t index) const {
  check(input(index).is_constant(),
        fmt::format("input {} of {} depends on the samples", index, node.type),
        "Only a constant is supported there.");
  return input(index);
}

double Call::scalar(std::size_t index) const {
  check(constant(index).size() == 1, fmt::format("its input {} is not one number", index));
  return constant(index).values().front();
}

Extents Call::integers(std::size_t index) const {
  constexpr double beyond_any_tensor = 0x1p31;
  Extents whole;
  for (const double value : constant(index).values()) {
    check(!std::isnan(value), "one of its sizes is no number");
    whole.push_back(
        static_cast<std::int64_t>(std::clamp(value, -beyond_any_tensor, beyond_any_tensor)));
  }
  return whole;
}

Extents Call::integers_in(const std::string& attribute, std::size_t index,
                          Extents otherwise) const {
  return has(index) ? integers(index) : node.integers(attribute, std::move(otherwise));
}

std::int64_t Call::integer(const std::string& attribute, std::int64_t otherwise) const {
  return node.integers(attribute, {otherwise}).front();
}

std::size_t Call::axis(std::int64_t given, std::size_t rank) const {
  const auto count = static_cast<std::int64_t>(rank);
  check(-count <= given && given < count,
        fmt::format("a tensor with {} axes has no axis {}", rank, given));
  return given < 0 ? given + count : given;
}

Extents Call::axes(Extents given, std::size_t rank) const {
  for (std::int64_t& each : given) {
    each = static_cast<std::int64_t>(axis(each, rank));
  }
  check(std::set(given.begin(), given.end()).size() == given.size(), "it names an axis twice");
  return given;
}

View Call::run(const std::string& type, const std::string& label, const std::vector<View>& inputs,
               std::map<std::string, std::vector<double>> attributes) const {
  constexpr std::int64_t parts_opset = 13;
  const OnnxNode part{.name = label.empty() ? node.name : node.name + " " + label,
                      .type = type,
                      .numbers = std::move(attributes)};
  Call call(part, {inputs.begin(), inputs.end()}, builder, parts_opset);
  const View result = realised(onnx_operators().at(type).apply(call));
  builder.enter(node.name);
  return result;
}

View Call::realised(const View& view) const {
  if (!view.pending) {
    return view;
  }
  Signal sums = *view.signal;
  if (view.order.empty() && view.rank() > 1) {
    sums.extents.assign(view.shape.begin() + (view.shape.front() == 1 ? 1 : 0), view.shape.end());
  }
  return view.over(builder.apply(view.pending->name, sums, view.pending->function));
}

View Call::shared(const View& view) const {
  const View sums = realised(view);
  const auto has_weights = [](const Term& term) {
    return term.form == Term::Form::dense || term.form == Term::Form::convolution;
  };
  const bool is_costly = std::ranges::any_of(sums.signal->terms, has_weights);
  return is_costly ? sums.over(builder.settle(*sums.signal)) : sums;
}

Signal Call::arranged(const View& view) const {
  const bool has_batch = view.rank() > 1 && view.shape.front() == 1;
  const Extents extents(view.shape.begin() + (has_batch ? 1 : 0), view.shape.end());
  Signal signal = *realised(view).signal;
  if (view.order.empty()) {
    signal.extents = extents;
    return signal;
  }
  Term map{.form = Term::Form::sparse};
  for (std::int64_t i = 0; i < std::ssize(view.order); ++i) {
    if (view.order[i] != padding) {
      map.link({i, view.order[i]}, 1);
    }
  }
  return builder.mix(std::move(signal), map, extents);
}

View Call::reshaped(const View& view, Extents declared) const {
  check(size_of(declared) == size_of(view.declared_shape()),
        fmt::format("it cannot turn {} into {}", describe_shape(view.declared_shape()),
                    describe_shape(declared)),
        unfix_batch);
  View result = view;
  if (view.batch.size > 1) {
    const std::optional<std::size_t> axis = batch_axis_in(declared, view);
    check(axis.has_value(), "it mixes the samples of a batch", unfix_batch);
    result.batch.axis = axis.value_or(0);
    declared[result.batch.axis] /= view.batch.size;
  }
  check_room(declared);
  result.shape = std::move(declared);
  return result;
}

View Call::expanded(const View& view, const Extents& shape) const {
  if (view.shape == shape) {
    return view;
  }
  check_room(shape);
  const std::string cause = fmt::format("a tensor of {} does not fit one of {}",
                                        describe_shape(view.shape), describe_shape(shape));
  check(view.rank() <= shape.size(), cause);
  Extents own = view.shape;
  own.insert(own.begin(), shape.size() - view.rank(), 1);
  std::vector<Order> places;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    check(own[axis] == 1 || own[axis] == shape[axis], cause);
    places.push_back(own[axis] == 1 ? Order(shape[axis], 0) : count_to(shape[axis]));
  }
  View result = view.gather(shape, elements_at(own, places));
  result.batch.axis += shape.size() - view.rank();
  return result;
}

View Call::take(const View& view, std::size_t axis, const Order& places) const {
  if (places == count_to(view.shape[axis])) {
    return view;
  }
  check_within_sample(view, axis);
  Extents shape = view.shape;
  shape[axis] = std::ssize(places);
  check_room(shape);
  std::vector<Order> all;
  all.reserve(shape.size());
  for (std::size_t each = 0; each < shape.size(); ++each) {
    all.push_back(each == axis ? places : count_to(shape[each]));
  }
  return view.gather(shape, elements_at(view.shape, all));
}

}  // namespace spikeloom::graphs
