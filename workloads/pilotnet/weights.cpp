#include "workloads/pilotnet/weights.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/text.hpp"
#include "importers/arrays/npz.hpp"
#include "importers/nir/hdf5.hpp"
#include "network/connectivity/dense.hpp"

namespace spikeloom::pilotnet {
namespace {

using Extents = std::vector<std::int64_t>;

constexpr std::int64_t longest_side = 4096;
constexpr double largest_number = 1 << 20;

/// A layer as a file stores it.
struct StoredLayer {
  std::string name;
  Extents weight_shape;
  std::vector<double> weights;
  std::vector<double> bias;  ///< Empty for none.
  Extents stride{1};
  Extents padding{0};
  double step = 0;
};

/// Checks stored layers, and joins each to the one before.
class Chain {
 public:
  Chain(std::string file, const Extents& input, double input_step) : file_(std::move(file)) {
    require(input.size() == 3 && std::ranges::min(input) >= 1 &&
                std::ranges::max(input) <= longest_side && input[0] <= 64,
            "the input's shape should be its channels, rows and columns");
    check_numbers({input_step}, 0, "the input's step");
    weights_.input = last_ = {input[0], input[1], input[2]};
    weights_.input_step = input_step;
  }

  void add(const StoredLayer& layer) {
    const Extents& shape = layer.weight_shape;
    require((shape.size() == 2 || shape.size() == 4) && !layer.weights.empty(),
            fmt::format("the weights of '{}' should have two or four axes", layer.name));
    const std::int64_t inputs = shape.size() == 4 ? last_.channels : last_.size();
    require(shape[1] == inputs, fmt::format("the weights of '{}' are {}, but it has {} inputs",
                                            layer.name, describe_shape(shape), inputs));
    require(layer.bias.empty() || std::ssize(layer.bias) == shape[0],
            fmt::format("'{}' should have {} biases", layer.name, shape[0]));
    check_numbers(layer.weights, -largest_number, fmt::format("a weight of '{}'", layer.name));
    check_numbers(layer.bias, -largest_number, fmt::format("a bias of '{}'", layer.name));
    check_numbers({layer.step}, 0, fmt::format("the step of '{}'", layer.name));
    std::vector<float> weights(layer.weights.begin(), layer.weights.end());
    const auto input = shape.size() == 4 ? make_convolution(geometry_of(layer), std::move(weights))
                                         : make_dense(last_, {shape[0]}, std::move(weights));
    last_ = input->target_shape();
    weights_.layers.push_back(
        {layer.name, input, layer.bias.empty() ? std::vector{0.0} : layer.bias, layer.step});
  }

  Weights finish() {
    require(!weights_.layers.empty() && last_.size() == 1, "the last layer should be one neuron");
    return std::move(weights_);
  }

  void require(bool holds, const std::string& cause) const {
    if (!holds) {
      throw InputError({file_}, cause,
                       "docs/workloads.md says what a PilotNet's file holds. Other .net files run "
                       "in a workload of 'type: lava'.");
    }
  }

 private:
  void check_numbers(const std::vector<double>& numbers, double least,
                     const std::string& what) const {
    const auto wrong = std::ranges::find_if(numbers, [least](double number) {
      return number != round_to_even(number) || number < least || number > largest_number;
    });
    if (wrong != numbers.end()) {
      require(false, fmt::format("{} is {}, but should be a whole number of 64ths from {} to {}",
                                 what, *wrong, least, largest_number));
    }
  }

  ConvolutionGeometry geometry_of(const StoredLayer& layer) const {
    const auto is_pair = [](const Extents& numbers, std::int64_t least) {
      return (numbers.size() == 1 || numbers.size() == 2) && std::ranges::min(numbers) >= least &&
             std::ranges::max(numbers) <= 64;
    };
    require(is_pair(layer.stride, 1) && is_pair(layer.padding, 0),
            fmt::format("the stride or padding of '{}' is impossible", layer.name));
    const Window rows{layer.weight_shape[2], layer.stride.front(), layer.padding.front()};
    const Window columns{layer.weight_shape[3], layer.stride.back(), layer.padding.back()};
    require(rows.size <= last_.rows + 2 * rows.padding &&
                columns.size <= last_.columns + 2 * columns.padding,
            fmt::format("the kernel of '{}' is larger than its input", layer.name));
    return {
        last_,
        {layer.weight_shape[0], rows.targets_over(last_.rows), columns.targets_over(last_.columns)},
        rows,
        columns};
  }

  std::string file_;
  Weights weights_;
  Shape last_;
};

/// The stride and padding of a layer in the two published PilotNets, for files that give none.
std::pair<Extents, Extents> published_window(bool is_intels_conv4, int number) {
  if (is_intels_conv4) {
    return {{2, 1}, {1, 0}};
  }
  return {Extents{number <= 3 ? 2 : 1}, {0, 0}};
}

Weights read_archive(const std::map<std::string, Array>& arrays, const std::string& file) {
  constexpr double default_step = 6;
  const auto get = [&]<typename T>(const std::string& name, const std::vector<T>& fallback) {
    const auto found = arrays.find(name);
    return found == arrays.end() || found->second.size() == 0
               ? fallback
               : found->second.template to_vector<T>();
  };
  Chain chain(file, get("input_shape", Extents{3, 66, 200}),
              get("input_step", std::vector{default_step}).front());
  chain.require(arrays.contains("conv1_w") || arrays.contains("fc1_w"),
                "there is no array 'conv1_w' or 'fc1_w'");
  const bool is_intels =
      arrays.contains("conv1_w") && arrays.at("conv1_w").shape() == Extents{24, 3, 3, 3};
  for (const char* kind : {"conv", "fc"}) {
    for (int number = 1; arrays.contains(fmt::format("{}{}_w", kind, number)); ++number) {
      const std::string name = fmt::format("{}{}", kind, number);
      const Array& weights = arrays.at(name + "_w");
      const auto [stride, padding] = published_window(is_intels && name == "conv4", number);
      chain.add({name, weights.shape(), weights.to_vector<double>(),
                 get(name + "_b", std::vector<double>{}), get(name + "_stride", stride),
                 get(name + "_padding", padding),
                 get(name + "_step", std::vector{default_step}).front()});
    }
  }
  Weights weights = chain.finish();
  for (const auto& [name, target] : {std::pair{"tanh_scale", &weights.tanh_scale},
                                     {"sigma_delta_threshold", &weights.sigma_delta_threshold}}) {
    if (arrays.contains(name)) {
      *target = get(name, std::vector{1.0}).front();
    }
  }
  return weights;
}

void check_lava_layer(const Hdf5File& net, const std::string& group, const Chain& chain) {
  chain.require(lower_case(net.text(group + "/neuron/type")) == "sdnn",
                fmt::format("{} has no sigma-delta (SDNN) neurons", group));
  for (const auto& [key, plain] : {std::pair{"groups", 1.0}, {"dilation", 1.0}, {"delay", 0.0}}) {
    const std::string path = group + "/" + key;
    chain.require(!net.has(path) || std::ranges::count(net.at(path).numbers, plain) ==
                                        std::ssize(net.at(path).numbers),
                  fmt::format("{} is not supported unless it is {}", path, plain));
  }
}

Weights read_lava(const Hdf5File& net) {
  Chain chain(net.name(), net.counts("layer/0/shape"), net.number("layer/0/neuron/vThMant"));
  chain.require(
      net.text("layer/0/type") == "input" && !net.has("layer/0/weight") && !net.has("layer/0/bias"),
      "layer/0 should be an input layer without weight or bias");
  std::map<std::string, int> numbers;
  for (int index = 1; net.has(fmt::format("layer/{}", index)); ++index) {
    const std::string group = fmt::format("layer/{}", index);
    const std::string& type = net.text(group + "/type");
    if (type == "flatten") {
      continue;
    }
    chain.require(type == "conv" || type == "dense",
                  fmt::format("{} is of type {}, not conv, flatten or dense", group, quote(type)));
    check_lava_layer(net, group, chain);
    const Hdf5File::Dataset& weights = net.at(group + "/weight");
    StoredLayer layer{fmt::format("{}{}", type == "conv" ? "conv" : "fc", ++numbers[type]),
                      weights.shape, weights.numbers};
    layer.step = net.number(group + "/neuron/vThMant");
    if (net.has(group + "/bias")) {
      layer.bias = net.at(group + "/bias").numbers;
    }
    if (type == "conv") {
      layer.stride = net.counts(group + "/stride");
      layer.padding = net.counts(group + "/padding");
    }
    chain.add(layer);
  }
  return chain.finish();
}

}  // namespace

bool is_lava_pilotnet(const Hdf5File& net) {
  try {
    read_lava(net);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

Weights read_weights(const FileName& file, InputFiles& files) {
  const std::string bytes = files.read_bytes(file);
  if (Hdf5File::recognises(bytes)) {
    return read_lava(Hdf5File(bytes, file.path));
  }
  return read_archive(read_npz(bytes, file.path), file.path);
}

}  // namespace spikeloom::pilotnet
