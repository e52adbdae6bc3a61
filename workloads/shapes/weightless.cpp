#include "workloads/shapes/weightless.hpp"

#include <algorithm>

#include "base/host_limits.hpp"
#include "network/connectivity/convolution_kernel.hpp"
#include "network/connectivity/scattered_kernel.hpp"
#include "network/connectivity/windows.hpp"

namespace spikeloom::shapes {
namespace {

/// Counts what a convolution's kernel would do, and throws its weight blocks away.
class CountingKernel : public SynapseKernel {
 public:
  CountingKernel(std::unique_ptr<SynapseKernel> inner, const PooledShape& source)
      : inner_(std::move(inner)), source_(source) {}

  bool is_self_contained() const override { return inner_->is_self_contained(); }

  IntegrationWork spread(std::span<const Spike> spikes,
                         WeightBlockList& /*weight_blocks*/) const override {
    if (source_.pools()) {
      pooled_.resize(spikes.size());
      std::ranges::transform(spikes, pooled_.begin(), [this](const Spike& spike) {
        return Spike{source_.output_of(spike.at), spike.value};
      });
      spikes = pooled_;
    }
    discarded_.clear();
    return inner_->spread(spikes, discarded_);
  }

 private:
  std::unique_ptr<SynapseKernel> inner_;
  PooledShape source_;
  // Scratch space.
  mutable std::vector<Spike> pooled_;
  mutable WeightBlockList discarded_;
};

class Weightless : public Connectivity {
 public:
  Weightless(WeightlessKind kind, const PooledShape& source, const ConvolutionGeometry& geometry)
      : Connectivity(source.neurons, geometry.target),
        kind_(kind),
        source_(source),
        geometry_(geometry) {}

  std::string_view name() const override {
    if (slides()) {
      return "convolution";
    }
    return kind_ == WeightlessKind::dense ? "dense" : "one-to-one";
  }
  const ConvolutionGeometry* geometry() const override { return slides() ? &geometry_ : nullptr; }

  bool has_weights() const override { return false; }
  std::span<const float> weights() const override { return {&stand_in_weight, 1}; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> /*weights*/) const override {
    return std::make_shared<Weightless>(*this);
  }

  SharedTargets shared_targets() const override {
    if (kind_ == WeightlessKind::dense) {
      return SharedTargets::all;
    }
    return geometry_.groups == 1 ? SharedTargets::same_position : SharedTargets::none;
  }
  std::int64_t largest_fan_in() const override { return geometry_.weights_per_target(); }

  std::vector<Range> sources_of(const NeuronSet& targets) const override {
    std::vector<Range> outputs = window_sources(geometry_, targets);
    if (!source_.pools()) {
      return outputs;
    }
    std::vector<Range> senders;
    for (const Range run : outputs) {
      for (std::int64_t output = run.begin; output < run.end; ++output) {
        const std::int64_t sender =
            source_.neurons.number(source_.sender_of(geometry_.source.coord(output)));
        append_run(senders, {sender, sender + 1});
      }
    }
    return senders;
  }

  std::int64_t count_sources(const NeuronSet& targets) const override {
    return count_window_sources(geometry_, targets);
  }
  std::int64_t count_synapses(const NeuronSet& targets) const override {
    return count_window_synapses(geometry_, targets);
  }

  SynapseStorage storage_for(const NeuronSet& targets) const override {
    const std::int64_t channels = std::min(targets.bounds().channels.size(), targets.size());
    if (kind_ == WeightlessKind::separable) {
      // Each core has all the depthwise kernels, and its own channels' pointwise weights.
      return {.weights = geometry_.weights_per_target() + channels * geometry_.source.channels};
    }
    return {.weights =
                kind_ == WeightlessKind::shortcut ? 1 : channels * geometry_.weights_per_target()};
  }

  SliceSynapses lay_out(const NeuronSet& targets) const override {
    SliceSynapses synapses = lay_out_windows(geometry_, targets.bounds());
    if (!targets.is_box()) {
      synapses = scatter(std::move(synapses), targets);
    }
    synapses.kernel = std::make_unique<CountingKernel>(std::move(synapses.kernel), source_);
    return synapses;
  }

  void for_each_synapse(const std::function<void(const Synapse&)>& visit) const override {
    constexpr double bytes_each = 3 * sizeof(Synapse);
    const Shape& shape = target_shape();
    require_memory(bytes_each * static_cast<double>(shape.size() * largest_fan_in()),
                   {"workload.layers"},
                   "These cores need each synapse listed. Use a smaller input, or other cores.");
    for (std::int64_t target = 0; target < shape.size(); ++target) {
      for (const Range run : sources_of(NeuronSet(shape, std::vector{target}))) {
        for (std::int64_t source = run.begin; source < run.end; ++source) {
          visit({source, target, stand_in_weight});
        }
      }
    }
  }

 private:
  static constexpr float stand_in_weight = 1;

  bool slides() const {
    return kind_ == WeightlessKind::convolution || kind_ == WeightlessKind::separable;
  }

  WeightlessKind kind_;
  PooledShape source_;
  ConvolutionGeometry geometry_;
};

}  // namespace

std::shared_ptr<const Connectivity> make_weightless(WeightlessKind kind, const PooledShape& source,
                                                    const ConvolutionGeometry& geometry) {
  return std::make_shared<Weightless>(kind, source, geometry);
}

}  // namespace spikeloom::shapes
