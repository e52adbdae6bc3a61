#include "network/connectivity/convolution.hpp"

#include <stdexcept>

#include "network/connectivity/convolution_kernel.hpp"
#include "network/connectivity/scattered_kernel.hpp"
#include "network/connectivity/windows.hpp"

namespace spikeloom {
namespace {

class Convolution : public Connectivity {
 public:
  Convolution(const ConvolutionGeometry& geometry, std::vector<float> weights)
      : Connectivity(geometry.source, geometry.target),
        geometry_(geometry),
        weights_(std::move(weights)) {}

  std::string_view name() const override {
    return geometry_.groups > 1 && geometry_.sources_per_group() == 1 ? "pooling" : "convolution";
  }
  const ConvolutionGeometry* geometry() const override { return &geometry_; }
  std::span<const float> weights() const override { return weights_; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> weights) const override {
    return make_convolution(geometry_, std::move(weights));
  }
  SharedTargets shared_targets() const override {
    return geometry_.groups == 1 ? SharedTargets::same_position : SharedTargets::none;
  }
  std::int64_t largest_fan_in() const override { return geometry_.weights_per_target(); }

  bool keeps_position() const override {
    return geometry_.rows.stride == 1 && geometry_.columns.stride == 1 &&
           source_shape().rows == target_shape().rows &&
           source_shape().columns == target_shape().columns;
  }

  std::vector<Range> sources_of(const NeuronSet& targets) const override {
    return window_sources(geometry_, targets);
  }
  std::int64_t count_sources(const NeuronSet& targets) const override {
    return count_window_sources(geometry_, targets);
  }
  std::int64_t count_synapses(const NeuronSet& targets) const override {
    return count_window_synapses(geometry_, targets);
  }

  SynapseStorage storage_for(const NeuronSet& targets) const override {
    const std::int64_t channels = std::min(targets.bounds().channels.size(), targets.size());
    return {.weights = channels * geometry_.weights_per_target()};
  }

  SliceSynapses lay_out(const NeuronSet& targets) const override {
    SliceSynapses boxed = lay_out_convolution(geometry_, weights_, targets.bounds());
    return targets.is_box() ? std::move(boxed) : scatter(std::move(boxed), targets);
  }

  std::optional<SliceSynapses> lay_out_but_weights(const NeuronSet& targets) const override {
    if (!targets.is_box()) {
      return std::nullopt;
    }
    return lay_out_windows(geometry_, targets.bounds());
  }

 private:
  ConvolutionGeometry geometry_;
  std::vector<float> weights_;
};

bool is_valid(const Window& window) {
  return window.size >= 1 && window.stride >= 1 && window.padding >= 0;
}

}  // namespace

std::shared_ptr<const Connectivity> make_convolution(const ConvolutionGeometry& geometry,
                                                     std::vector<float> weights) {
  if (!is_valid(geometry.rows) || !is_valid(geometry.columns) || geometry.groups < 1 ||
      geometry.source.channels % geometry.groups != 0 ||
      geometry.target.channels % geometry.groups != 0 ||
      std::ssize(weights) != geometry.target.channels * geometry.weights_per_target()) {
    throw std::invalid_argument("a convolution's windows, groups and weights do not agree");
  }
  return std::make_shared<Convolution>(geometry, std::move(weights));
}

std::shared_ptr<const Connectivity> make_pooling(Shape source, Window rows, Window columns,
                                                 float weight) {
  const Shape target{source.channels, rows.targets_over(source.rows),
                     columns.targets_over(source.columns)};
  return make_convolution({source, target, rows, columns, source.channels},
                          std::vector<float>(source.channels * rows.size * columns.size, weight));
}

}  // namespace spikeloom
