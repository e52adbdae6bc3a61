#include "network/connectivity/dense.hpp"

#include <limits>
#include <stdexcept>

namespace spikeloom {
namespace {

class DenseKernel : public SynapseKernel {
 public:
  DenseKernel(Shape source, std::uint32_t targets) : source_(source), targets_(targets) {}

  bool is_self_contained() const override { return true; }

  IntegrationWork spread(std::span<const Spike> spikes,
                         WeightBlockList& weight_blocks) const override {
    WeightBlock* next = weight_blocks.extend(spikes.size());
    for (const Spike& spike : spikes) {
      const auto row = static_cast<std::uint32_t>(source_.number(spike.at));
      *next++ = {.first_weight = row * targets_, .value = spike.value, .length = targets_};
    }
    weight_blocks.keep_until(next);
    return {.events = spikes.size(), .runs = spikes.size(), .synapses = spikes.size() * targets_};
  }

 private:
  Shape source_;
  std::uint32_t targets_;
};

class Dense : public Connectivity {
 public:
  Dense(Shape source, Shape target, std::vector<float> weights)
      : Connectivity(source, target), weights_(std::move(weights)) {}

  std::string_view name() const override { return "dense"; }
  std::span<const float> weights() const override { return weights_; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> weights) const override {
    return make_dense(source_shape(), target_shape(), std::move(weights));
  }
  SharedTargets shared_targets() const override { return SharedTargets::all; }
  std::int64_t largest_fan_in() const override { return source_shape().size(); }

  std::vector<Range> sources_of(const NeuronSet& /*targets*/) const override {
    return {{0, source_shape().size()}};
  }

  SynapseStorage storage_for(const NeuronSet& targets) const override {
    return {.weights = source_shape().size() * targets.size()};
  }

  SliceSynapses lay_out(const NeuronSet& targets) const override {
    const std::int64_t sources = source_shape().size();
    const auto count = static_cast<std::uint32_t>(targets.size());
    std::vector<float> by_source(sources * count);
    for (std::uint32_t local = 0; local < count; ++local) {
      const std::int64_t row = targets.number(local) * sources;
      for (std::int64_t source = 0; source < sources; ++source) {
        by_source[source * count + local] = weights_[row + source];
      }
    }
    return {.kernel = std::make_unique<DenseKernel>(source_shape(), count),
            .weights = std::move(by_source),
            .run_length = count};
  }

 private:
  std::vector<float> weights_;
};

}  // namespace

std::shared_ptr<const Connectivity> make_dense(Shape source, Shape target,
                                               std::vector<float> weights) {
  if (std::ssize(weights) != source.size() * target.size() ||
      weights.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw std::invalid_argument("a dense projection needs one weight a pair, and fewer than 2^32");
  }
  return std::make_shared<Dense>(source, target, std::move(weights));
}

}  // namespace spikeloom
