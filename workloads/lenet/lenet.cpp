// LeNet-5 with binary activations, as training/lenet.py trains it. Its projections have no delay,
// so one step classifies one image.

#include <fmt/core.h>

#include "base/registry.hpp"
#include "importers/arrays/npz.hpp"
#include "network/connectivity/convolution.hpp"
#include "network/connectivity/dense.hpp"
#include "workloads/samples/classifier.hpp"

namespace spikeloom {
namespace {

constexpr Shape image{1, 28, 28};
constexpr std::int64_t filter_size = 5;
constexpr std::int64_t classes = 10;

/// Adds layers one after the other. Their widths come from the arrays.
class LenetBuilder {
 public:
  LenetBuilder(const FileName& file, InputFiles& files)
      : file_(file.path), arrays_(read_npz(files.read_bytes(file), file.path)) {
    last_ = add_population("input", image, {0.5});
  }

  void convolve(const std::string& name, std::int64_t padding) {
    const Window window{.size = filter_size, .padding = padding};
    const Shape from = network_[last_].shape;
    const std::vector<double> thresholds = thresholds_of(name);
    const Shape to{std::ssize(thresholds), window.targets_over(from.rows),
                   window.targets_over(from.columns)};
    auto weights = weights_of(name, {to.channels, from.channels, filter_size, filter_size});
    add_layer(name, make_convolution({from, to, window, window}, std::move(weights)), thresholds);
  }

  void pool(const std::string& name) {
    const Window two{.size = 2, .stride = 2};
    add_layer(name, make_pooling(network_[last_].shape, two, two, 1), {0.5});
  }

  void connect_densely(const std::string& name) {
    const Shape from = network_[last_].shape;
    const std::vector<double> thresholds = thresholds_of(name);
    const Shape to{std::ssize(thresholds)};
    add_layer(name, make_dense(from, to, weights_of(name, {to.size(), from.size()})), thresholds);
  }

  PopulationId last() const { return last_; }
  Network take() { return std::move(network_); }

 private:
  PopulationId add_population(const std::string& name, Shape shape,
                              std::vector<double> thresholds) {
    return network_.add({.name = name,
                         .shape = shape,
                         .model = Registry<NeuronModel>::make("threshold"),
                         .parameters = {{"threshold", {shape, std::move(thresholds)}}}});
  }

  void add_layer(const std::string& name, const std::shared_ptr<const Connectivity>& input,
                 std::vector<double> thresholds) {
    const PopulationId layer = add_population(name, input->target_shape(), std::move(thresholds));
    network_.connect({last_, layer, input, 0});
    last_ = layer;
  }

  [[noreturn]] void reject(const std::string& cause) const {
    throw InputError({file_}, cause, "Save the arrays that docs/workloads.md lists for 'lenet'.");
  }

  const Array& array(const std::string& name) const {
    const auto found = arrays_.find(name);
    if (found == arrays_.end() || found->second.size() == 0) {
      reject(fmt::format("the array '{}' is missing or empty", name));
    }
    return found->second;
  }

  std::vector<double> thresholds_of(const std::string& layer) const {
    std::vector<double> thresholds = array(layer + "_thresholds").to_vector<double>();
    if (std::ranges::min(thresholds) < 0) {
      reject(
          fmt::format("'{}_thresholds' has a negative value, but a neuron without input is not "
                      "evaluated and cannot fire",
                      layer));
    }
    return thresholds;
  }

  std::vector<float> weights_of(const std::string& layer,
                                const std::vector<std::int64_t>& shape) const {
    const Array& weights = array(layer + "_weights");
    if (weights.shape() != shape) {
      reject(fmt::format("'{}_weights' is {}, but should be {}", layer,
                         describe_shape(weights.shape()), describe_shape(shape)));
    }
    return weights.to_vector<float>();
  }

  std::string file_;
  std::map<std::string, Array> arrays_;
  Network network_;
  PopulationId last_;
};

class Lenet : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.file({"weights", "", "The .npz file that training/lenet.py writes"}, weights_);
    input_.declare(schema);
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    constexpr std::string_view remedy =
        "Name the file, or take the shipped one with 'extends: lenet'.";
    require_setting(settings, "weights", remedy);
    require_setting(settings, "input", remedy);

    LenetBuilder builder(weights_, files);
    builder.convolve("conv1", 2);
    builder.pool("pool1");
    builder.convolve("conv2", 0);
    builder.pool("pool2");
    builder.connect_densely("dense1");
    builder.connect_densely("dense2");
    builder.connect_densely("output");

    Network network = builder.take();
    SampleSource source = load_samples(input_, settings, Timeline{}, network, files);
    return make_classifier(std::move(network), builder.last(), classes, std::move(source),
                           settings.where_is("labels"));
  }

 private:
  FileName weights_;
  InputSettings input_;
};

const Registration<WorkloadType, Lenet> lenet_registration(
    "lenet", "LeNet-5 with binary activations, on 28 x 28 images");

}  // namespace
}  // namespace spikeloom
