#include "network/connectivity/one_to_one.hpp"

#include <stdexcept>

namespace spikeloom {
namespace {

class OneToOneKernel : public SynapseKernel {
 public:
  OneToOneKernel(NeuronSet targets, bool shares_weight)
      : targets_(std::move(targets)), shares_weight_(shares_weight) {}

  bool is_self_contained() const override { return true; }

  IntegrationWork spread(std::span<const Spike> spikes,
                         WeightBlockList& weight_blocks) const override {
    WeightBlock* const first = weight_blocks.extend(spikes.size());
    WeightBlock* next = first;
    targets_.with_order([&next, spikes, shares_weight = shares_weight_](const auto& order) {
      for (const Spike& spike : spikes) {
        if (const std::uint32_t local = order.find(spike.at); local != NeuronSet::absent) {
          *next++ = {local, shares_weight ? 0 : local, spike.value};
        }
      }
    });
    weight_blocks.keep_until(next);
    const auto hits = static_cast<std::uint64_t>(next - first);
    return {.events = hits, .runs = hits, .synapses = hits};
  }

 private:
  NeuronSet targets_;
  bool shares_weight_;
};

class OneToOne : public Connectivity {
 public:
  OneToOne(Shape shape, std::vector<float> weights)
      : Connectivity(shape, shape), weights_(std::move(weights)) {}

  std::string_view name() const override { return "one-to-one"; }
  std::span<const float> weights() const override { return weights_; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> weights) const override {
    return make_one_to_one(source_shape(), std::move(weights));
  }

  std::int64_t largest_fan_in() const override { return 1; }
  bool keeps_position() const override { return true; }

  std::vector<Range> sources_of(const NeuronSet& targets) const override { return targets.runs(); }

  std::int64_t count_sources(const NeuronSet& targets) const override { return targets.size(); }

  SynapseStorage storage_for(const NeuronSet& targets) const override {
    return {.weights = shares_weight() ? 1 : targets.size()};
  }

  SliceSynapses lay_out(const NeuronSet& targets) const override {
    std::vector<float> local(storage_for(targets).weights);
    for (std::uint32_t i = 0; i < local.size(); ++i) {
      local[i] = weights_[shares_weight() ? 0 : targets.number(i)];
    }
    return {.kernel = std::make_unique<OneToOneKernel>(targets, shares_weight()),
            .weights = std::move(local)};
  }

 private:
  bool shares_weight() const { return weights_.size() == 1; }

  std::vector<float> weights_;
};

}  // namespace

std::shared_ptr<const Connectivity> make_one_to_one(Shape shape, std::vector<float> weights) {
  if (weights.size() != 1 && std::ssize(weights) != shape.size()) {
    throw std::invalid_argument("a one-to-one projection needs one weight, or one a neuron");
  }
  return std::make_shared<OneToOne>(shape, std::move(weights));
}

}  // namespace spikeloom
