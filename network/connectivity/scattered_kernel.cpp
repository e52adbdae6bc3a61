#include "network/connectivity/scattered_kernel.hpp"

namespace spikeloom {
namespace {

class ScatteredKernel : public SynapseKernel {
 public:
  ScatteredKernel(std::unique_ptr<SynapseKernel> boxed, WeightBlockStrides strides,
                  const NeuronSet& targets)
      : boxed_(std::move(boxed)), strides_(strides) {
    const NeuronSet box(targets.shape(), targets.bounds());
    for (std::uint32_t in_box = 0; in_box < box.size(); ++in_box) {
      listed_before_.push_back(static_cast<std::uint32_t>(listed_.size()));
      if (const std::uint32_t local = targets.find(box.at(in_box)); local != NeuronSet::absent) {
        listed_.push_back({in_box, local});
      }
    }
    listed_before_.push_back(static_cast<std::uint32_t>(listed_.size()));
  }

  bool is_self_contained() const override { return boxed_->is_self_contained(); }

  IntegrationWork spread(std::span<const Spike> spikes,
                         WeightBlockList& weight_blocks) const override {
    IntegrationWork work;
    for (const Spike& spike : spikes) {
      in_box_.clear();
      boxed_->spread({&spike, 1}, in_box_);
      std::uint64_t hits = 0;
      for (const WeightBlock& weight_block : in_box_.all()) {
        hits += keep_listed(weight_block, weight_blocks);
      }
      work += {.events = hits > 0 ? 1U : 0U, .runs = hits, .synapses = hits};
    }
    return work;
  }

 private:
  struct Listed {
    std::uint32_t in_box;
    std::uint32_t local;
  };

  std::uint64_t keep_listed(WeightBlock weight_block, WeightBlockList& weight_blocks) const {
    WeightBlock* const first =
        weight_blocks.extend(std::size_t{weight_block.rows} * weight_block.length);
    WeightBlock* next = first;
    for (; weight_block.rows > 0; --weight_block.rows) {
      const Listed* const end =
          listed_.data() + listed_before_[weight_block.first_sum + weight_block.length];
      for (const Listed* target = listed_.data() + listed_before_[weight_block.first_sum];
           target != end; ++target) {
        *next++ = {target->local,
                   weight_block.first_weight + target->in_box - weight_block.first_sum,
                   weight_block.value};
      }
      weight_block.first_sum += strides_.sums;
      weight_block.first_weight += strides_.weights;
    }
    weight_blocks.keep_until(next);
    return next - first;
  }

  std::unique_ptr<SynapseKernel> boxed_;
  WeightBlockStrides strides_;
  std::vector<Listed> listed_;                ///< In the order of the box.
  std::vector<std::uint32_t> listed_before_;  ///< By index in the box.
  mutable WeightBlockList in_box_;            ///< Scratch space.
};

}  // namespace

SliceSynapses scatter(SliceSynapses boxed, const NeuronSet& targets) {
  return {
      .kernel = std::make_unique<ScatteredKernel>(std::move(boxed.kernel), boxed.strides, targets),
      .weights = std::move(boxed.weights)};
}

}  // namespace spikeloom
