// The layout is that which netx of lava-dl 0.6 reads.

#include "importers/lava/lava_file.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <map>
#include "base/host_limits.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom::lava {

namespace {

constexpr double longest_delay = 62;
constexpr double largest_stored = 1 << 24;

class FileReader {
 public:
  explicit FileReader(const Hdf5File& file) : file_(file), network_{file.name()} {}

  StoredNetwork read() {
    for (int index = 0; file_.has(fmt::format("layer/{}", index)); ++index) {
      group_ = fmt::format("layer/{}", index);
      read_layer(file_.text(group_ + "/type"), index == 0);
    }
    check(!network_.layers.empty(), "the file has no layer with neurons");
    if (network_.input.empty()) {
      const StoredLayer& first = network_.layers.front();
      check(first.kind == StoredLayer::Kind::dense,
            "the file does not give the shape of the first convolution's input",
            "Export the network with an input layer, or add a group of type 'input' with a 'shape' "
            "before it.");
      network_.input = {std::ssize(first.kernel.weights) / size_of(first.shape)};
    }
    return std::move(network_);
  }

 private:
  void check(bool holds, std::string_view cause,
             std::string_view remedy = "Check the network, and export it again.") const {
    if (!holds) {
      throw InputError({file_.name()}, fmt::format("{}: {}", group_, cause), remedy);
    }
  }

  bool has(const char* field) const { return file_.has(group_ + "/" + field); }

  /// Cut to whole numbers, as Lava does. Empty if the field is missing.
  std::vector<double> whole_numbers(const char* field) const {
    std::vector<double> numbers =
        has(field) ? file_.at(group_ + "/" + field).numbers : std::vector<double>{};
    for (double& number : numbers) {
      check(std::abs(number) <= largest_stored,
            fmt::format("its {} has a value of {:g}", field, number));
      number = std::trunc(number);
    }
    return numbers;
  }

  void clamp(const char* field, std::vector<double>& numbers, double least, double most) {
    const auto is_outside = [=](double number) { return number < least || number > most; };
    if (const auto count = std::ranges::count_if(numbers, is_outside); count > 0) {
      network_.warnings.push_back(
          fmt::format("{}/{} has {} values beyond {} to {}, which are clipped as Lava clips them.",
                      group_, field, count, least, most));
    }
    for (double& number : numbers) {
      number = std::clamp(number, least, most);
    }
  }

  void read_layer(const std::string& type, bool is_first) {
    if (type == "flatten") {
      return;
    }
    check(type == "conv" || type == "dense" || type == "dense_rec" || (type == "input" && is_first),
          fmt::format("a layer of type {} cannot be run here", quote(type)),
          "The types are input, at the start, and conv, flatten, dense and dense_rec.");
    StoredLayer layer{.name = type, .shape = read_shape(), .bias = whole_numbers("bias")};
    if (type == "input") {
      network_.input = layer.shape;
      layer.kernel.weights = whole_numbers("weight");
    } else {
      read_synapses(type == "conv", layer);
    }
    if (has("neuron")) {
      layer.neuron = read_neuron();
    } else if (type != "input") {
      // Lava gives such a layer neurons that never fire, and whose potential is their summed input.
      layer.neuron = {.threshold = 1 << 17, .potential_decay = 4096};
    }
    if (layer.neuron) {
      network_.layers.push_back(std::move(layer));
    }
  }

  graphs::Extents read_shape() const {
    graphs::Extents shape = file_.counts(group_ + "/shape");
    check(!shape.empty() && shape.size() <= 3 && size_of(shape) >= 1 &&
              size_of(shape) <= NeuronSet::largest,
          "its shape should have one to three axes, and from 1 to 2^30 neurons");
    require_memory(64 * static_cast<double>(size_of(shape)), {file_.name()},
                   "Make the network smaller.");
    return shape;
  }

  void read_synapses(bool is_convolution, StoredLayer& layer) {
    check(!has("weight/imag"), "it has complex weights", "Only CUBA and SDNN networks are read.");
    layer.kind = is_convolution ? StoredLayer::Kind::convolution : StoredLayer::Kind::dense;
    layer.name = fmt::format("{}{}", is_convolution ? "conv" : "fc", ++counts_[layer.kind]);
    layer.kernel.weights = whole_numbers("weight");
    check(!layer.kernel.weights.empty(), "it has no weights");
    if (is_convolution) {
      read_window(layer.kernel);
    } else {
      layer.shape = {size_of(layer.shape)};
      layer.recurrent_weights = whole_numbers("weight_rec");
      clamp_to_a_byte("weight", layer.kernel.weights);
      clamp_to_a_byte("weight_rec", layer.recurrent_weights);
    }
    if (has("delay")) {
      layer.delays = {file_.at(group_ + "/delay").shape, whole_numbers("delay")};
      clamp("delay", layer.delays.numbers, 0, longest_delay);
    }
  }

  /// Weights of both signs have a sign and eight bits, of which the last is 0.
  void clamp_to_a_byte(const char* field, std::vector<double>& weights) {
    if (!weights.empty() && std::ranges::min(weights) < 0 && std::ranges::max(weights) > 0) {
      clamp(field, weights, -256, 254);
    }
  }

  void read_window(graphs::Kernel& kernel) const {
    // Older files have a fifth axis, of time.
    const graphs::Extents& shape = file_.at(group_ + "/weight").shape;
    check(shape.size() == 4 || (shape.size() == 5 && shape.back() == 1),
          "its weight should have four axes");
    const auto pair = [this](const char* field, std::int64_t otherwise) {
      const graphs::Extents values =
          has(field) ? file_.counts(group_ + "/" + field) : graphs::Extents{otherwise};
      check(values.size() == 1 || values.size() == 2,
            fmt::format("its {} should have two values", field));
      return std::array{values.front(), values.back()};
    };
    const auto window = [&](std::size_t axis) {
      const std::int64_t padding = pair("padding", 0)[axis];
      return graphs::Sliding{shape[axis + 2], pair("stride", 1)[axis], pair("dilation", 1)[axis],
                             padding, padding};
    };
    kernel.rows = window(0);
    kernel.columns = window(1);
    kernel.targets = shape.front();
    kernel.groups = pair("groups", 1).front();
  }

  double neuron_number(const char* field, double most) const {
    const double number = file_.number(fmt::format("{}/neuron/{}", group_, field));
    check(number >= 0 && number <= most,
          fmt::format("its {} is {:g}, which is not from 0 to {}", field, number, most));
    return std::trunc(number);
  }

  NeuronConfig read_neuron() {
    const std::string& type = file_.text(group_ + "/neuron/type");
    const std::string kind = lower_case(type);
    check(kind == "sdnn" || kind == "cuba" || kind == "loihi",
          fmt::format("its neurons are of type {}", quote(type)),
          "The types that can be run are CUBA, LOIHI and SDNN.");
    const double threshold = neuron_number("vThMant", largest_stored);
    if (kind == "sdnn") {
      if (has("neuron/activation") && file_.text(group_ + "/neuron/activation") != "relu") {
        network_.warnings.push_back(fmt::format(
            "{} was trained with another activation, but has a ReLU, as it does in Lava.", group_));
      }
      return {
          has("neuron/sigma_output") ? NeuronConfig::Kind::sigma : NeuronConfig::Kind::sigma_delta,
          threshold};
    }
    if (has("neuron/gradedSpike") && neuron_number("gradedSpike", 1) == 1) {
      network_.warnings.push_back(fmt::format(
          "{} was trained with graded spikes, but sends binary ones, as it does in Lava.", group_));
    }
    return {NeuronConfig::Kind::cuba, threshold, neuron_number("iDecay", 4096),
            neuron_number("vDecay", 4096)};
  }

  const Hdf5File& file_;
  StoredNetwork network_;
  std::string group_;
  std::map<StoredLayer::Kind, int> counts_;
};

}  // namespace

bool is_lava_file(const Hdf5File& file) {
  return file.has("layer/0");
}

StoredNetwork read_lava_file(const Hdf5File& file) {
  if (!is_lava_file(file)) {
    throw InputError({file.name()}, "this HDF5 file holds no Lava network",
                     "Name a file that export_hdf5 of lava-dl wrote.");
  }
  return FileReader(file).read();
}

}  // namespace spikeloom::lava
