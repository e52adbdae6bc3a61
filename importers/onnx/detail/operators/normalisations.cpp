// Normalisation, by stored statistics or by those of the sample.

#include <algorithm>
#include <cmath>
#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

namespace {

/// A constant whose first axis is the channel, for a tensor that is by batch and channel.
View along_channels(const Call& call, View constant) {
  const std::size_t rank = std::max<std::size_t>(call.input(0).rank(), 2);
  constant.shape.resize(std::max(rank - 1, constant.rank()), 1);
  return constant;
}

bool is_training(const Call& call) {
  if (call.opset < 7) {
    return call.integer("is_test", 0) == 0;
  }
  // Up to opset 13, only the outputs for the statistics say so.
  const auto is_given = [](const std::string& name) { return !name.empty(); };
  return call.integer("training_mode", 0) != 0 ||
         std::ranges::any_of(call.node.later_outputs, is_given);
}

View normalise_batch(Call& call) {
  call.check(!is_training(call), "it is in training mode", "Export the model in evaluation mode.");
  std::vector<double> factors = call.constant(1).values();
  std::vector<double> offsets = call.constant(2).values();
  const std::vector<double>& means = call.constant(3).values();
  const std::vector<double>& variances = call.constant(4).values();
  call.check(offsets.size() == factors.size() && means.size() == factors.size() &&
                 variances.size() == factors.size(),
             "its constants differ in size");
  const double epsilon = call.node.number("epsilon", 1e-5);
  for (std::size_t i = 0; i < factors.size(); ++i) {
    call.check(variances[i] + epsilon > 0, "a variance is negative");
    factors[i] /= std::sqrt(variances[i] + epsilon);
    offsets[i] -= factors[i] * means[i];
  }
  const auto constant = [&call](std::vector<double> values) {
    return along_channels(call, View::constant({call.input(1).shape, std::move(values)}));
  };
  const View scaled = call.run("Mul", "", {call.input(0), constant(std::move(factors))});
  return call.run("Add", "", {scaled, constant(std::move(offsets))});
}

/// To a mean of 0 and a variance of 1 over the axes from `first` on.
View standardised(const Call& call, std::size_t first) {
  const View input = call.shared(call.input(0));
  std::vector<double> axes;
  for (std::size_t axis = first; axis < input.rank(); ++axis) {
    axes.push_back(static_cast<double>(axis));
  }
  const auto mean = [&](const View& view, const char* label) {
    return call.run("ReduceMean", label, {view}, {{"axes", axes}});
  };
  const View centred = call.run("Sub", "", {input, mean(input, "mean")});
  const View variance = mean(call.run("Pow", "squares", {centred, View::scalar(2)}), "variance");
  const View padded =
      call.run("Add", "", {variance, View::scalar(call.node.number("epsilon", 1e-5))});
  return call.run("Mul", "", {centred, call.run("Pow", "scale", {padded, View::scalar(-0.5)})});
}

View normalise_layer(Call& call) {
  const std::size_t first = call.axis(call.integer("axis", -1), call.input(0).rank());
  View scaled = call.run("Mul", "", {standardised(call, first), call.constant(1)});
  return call.has(2) ? call.run("Add", "", {scaled, call.constant(2)}) : scaled;
}

View normalise_instance(Call& call) {
  const View standard = standardised(call, call.axis(2, call.input(0).rank()));
  const View scaled = call.run("Mul", "", {standard, along_channels(call, call.constant(1))});
  return call.run("Add", "", {scaled, along_channels(call, call.constant(2))});
}

}  // namespace

void add_normalisations(OperatorTable& table) {
  table.insert({
      {"BatchNormalization", {Role::maps, normalise_batch}},
      {"InstanceNormalization", {Role::computes, normalise_instance}},
      {"LayerNormalization", {Role::computes, normalise_layer}},
  });
}

}  // namespace spikeloom::graphs
