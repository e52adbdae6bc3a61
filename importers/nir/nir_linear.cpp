#include "importers/nir/nir_linear.hpp"

#include <fmt/core.h>
#include "base/text.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom::graphs {

namespace {

/// `bias` has a value for each channel, or for each element.
void add_bias(const NirFields& fields, Signal& signal, const Builder& builder) {
  if (!fields.has("bias")) {
    return;
  }
  const std::vector<double>& bias = fields["bias"].numbers;
  builder.check(std::ssize(bias) == signal.extents.front() || std::ssize(bias) == signal.size() ||
                    bias.size() == 1,
                "its bias does not match its outputs");
  for (std::int64_t i = 0; i < signal.size(); ++i) {
    signal.bias[i] += bias[i * std::ssize(bias) / signal.size()];
  }
}

/// A matrix for each part of the input is a grouped convolution at one position.
Signal multiply_parts(const Hdf5File::Dataset& weight, Signal input, Builder& builder) {
  const Extents outputs(weight.shape.begin(), weight.shape.end() - 1);
  const std::int64_t parts = size_of({outputs.begin(), outputs.end() - 1});
  builder.check(size_of({parts, weight.shape.back()}) == input.size(),
                fmt::format("its weight is {}, but its input is {}", describe_shape(weight.shape),
                            describe_shape(input.extents)));
  input.extents = {input.size(), 1};
  Signal output = builder.convolve(
      std::move(input), {.targets = size_of(outputs), .groups = parts, .weights = weight.numbers});
  output.extents = outputs;
  return output;
}

Signal linear(const NirFields& fields, Signal input, Builder& builder) {
  const auto& [shape, weights, texts] = fields["weight"];
  builder.check(shape.size() >= 2, "its weight is no matrix");
  const bool is_one_matrix = size_of({shape.begin(), shape.end() - 2}) == 1;
  Signal output = is_one_matrix
                      ? builder.multiply(std::move(input), weights, shape[shape.size() - 2])
                      : multiply_parts(fields["weight"], std::move(input), builder);
  add_bias(fields, output, builder);
  return output;
}

/// By channel and `axes` more, whatever an exporter has put in front.
Extents as_image(const Signal& input, Extents spatial, std::size_t axes, const Builder& builder) {
  if (spatial.size() != axes) {
    builder.check(
        input.extents.size() >= axes,
        fmt::format("its input is {}, which has too few axes", describe_shape(input.extents)));
    spatial.assign(input.extents.end() - static_cast<std::ptrdiff_t>(axes), input.extents.end());
  }
  const std::int64_t positions = size_of(spatial);
  builder.check(
      positions > 0 && input.size() % positions == 0,
      fmt::format("its input_shape does not fit an input of {}", describe_shape(input.extents)));
  spatial.insert(spatial.begin(), input.size() / positions);
  return spatial;
}

Signal convolution(const NirFields& fields, Signal input, std::size_t axes, Builder& builder) {
  const auto& [shape, weights, texts] = fields["weight"];
  builder.check(shape.size() == axes + 2, "its weight has the wrong number of axes");
  input.extents = as_image(
      input, fields.has("input_shape") ? fields.counts("input_shape") : Extents{}, axes, builder);
  const std::string rule = fields.has("padding") && !fields["padding"].texts.empty()
                               ? fields["padding"].texts.front()
                               : "";
  builder.check(rule.empty() || rule == "same" || rule == "valid",
                "the padding " + quote(rule) + " is unknown");
  const Extents strides = fields.per_axis("stride", axes, 1);
  const Extents dilations = fields.per_axis("dilation", axes, 1);
  const Extents paddings = rule.empty() ? fields.per_axis("padding", axes, 0) : Extents(axes);
  Kernel kernel{.targets = shape.front(),
                .groups = fields.per_axis("groups", 1, 1).front(),
                .weights = weights};
  for (std::size_t axis = 0; axis < axes; ++axis) {
    Sliding& window = axis + 1 == axes ? kernel.columns : kernel.rows;
    window = {shape[axis + 2], strides[axis], dilations[axis], paddings[axis], paddings[axis]};
    if (rule == "same" && window.stride > 0) {
      window.pad_to_keep_size(input.extents[axis + 1]);
    }
  }
  Signal output = builder.convolve(std::move(input), kernel);
  add_bias(fields, output, builder);
  return output;
}

Signal pooling(const NirFields& fields, Signal input, bool averages, Builder& builder) {
  input.extents = as_image(input, {}, 2, builder);
  const Extents sizes = fields.per_axis("kernel_size", 2, 0);
  const Extents strides = fields.has("stride") ? fields.per_axis("stride", 2, 1) : sizes;
  const Extents paddings = fields.per_axis("padding", 2, 0);
  const auto window = [&](std::size_t axis) {
    return Sliding{sizes[axis], strides[axis], 1, paddings[axis], paddings[axis]};
  };
  Signal sums = builder.pool(std::move(input), window(0), window(1));
  const std::vector<double> factors(sums.size(), averages ? ratio(1, size_of(sizes)) : 1);
  return builder.scale(std::move(sums), factors);
}

Signal flatten(const NirFields& fields, Signal input, const Builder& builder) {
  Extents& extents = input.extents;
  if (fields.has("input_type") && size_of(fields.counts("input_type")) == input.size() &&
      !fields["input_type"].numbers.empty()) {
    extents = fields.counts("input_type");
  }
  const auto axis = [&](const char* field, double otherwise) {
    const bool is_given = fields.has(field) && fields[field].numbers.size() == 1;
    const auto given = static_cast<std::int64_t>(
        std::clamp(is_given ? fields[field].numbers.front() : otherwise, -1e9, 1e9));
    return given < 0 ? given + std::ssize(extents) : std::min(given, std::ssize(extents) - 1);
  };
  const std::int64_t first = axis("start_dim", 0);
  const std::int64_t last = axis("end_dim", -1);
  builder.check(0 <= first && first <= last, "its start_dim and end_dim name no range of axes");
  extents[first] = size_of({extents.begin() + first, extents.begin() + last + 1});
  extents.erase(extents.begin() + first + 1, extents.begin() + last + 1);
  return input;
}

}  // namespace

std::vector<double> NirFields::each(const char* field, const Extents& extents) const {
  return spread(field, (*this)[field], extents);
}

std::vector<double> NirFields::each_or_infinite(const char* field, const Extents& extents) const {
  return spread(field, file_.at_allowing_infinity(path_ + field), extents);
}

std::vector<double> NirFields::spread(const char* field, const Hdf5File::Dataset& dataset,
                                      const Extents& extents) const {
  const auto& [shape, numbers, texts] = dataset;
  const std::optional<std::vector<double>> values =
      std::ssize(numbers) == size_of(extents) ? numbers : broadcast(numbers, shape, extents);
  builder_.check(values.has_value(), fmt::format("its {} is {}, but its input is {}", field,
                                                 describe_shape(shape), describe_shape(extents)));
  return values.value_or(numbers);
}

Extents NirFields::per_axis(const char* field, std::size_t axes, std::int64_t otherwise) const {
  Extents values = has(field) ? counts(field) : Extents{otherwise};
  builder_.check(values.size() == 1 || values.size() == axes,
                 fmt::format("its {} has {} values", field, values.size()));
  values.resize(axes, values.front());
  return values;
}

Signal apply_linear_node(const std::string& type, const NirFields& fields, Signal input,
                         Builder& builder) {
  if (type == "Linear" || type == "Affine") {
    return linear(fields, std::move(input), builder);
  }
  if (type == "Scale") {
    return builder.scale(input, fields.each("scale", input.extents));
  }
  if (type == "Conv1d" || type == "Conv2d") {
    return convolution(fields, std::move(input), type == "Conv1d" ? 1 : 2, builder);
  }
  if (type == "SumPool2d" || type == "AvgPool2d") {
    return pooling(fields, std::move(input), type == "AvgPool2d", builder);
  }
  if (type == "Flatten") {
    return flatten(fields, std::move(input), builder);
  }
  builder.check(type == "Input" || type == "Output" || type == "Identity",
                "the type " + quote(type) + " is unknown", "It may need a later Spikeloom.");
  return input;
}

}  // namespace spikeloom::graphs
