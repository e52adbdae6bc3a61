#include "workloads/connectivity/scattered_kernel.hpp"

namespace spikeloom {
namespace {

class ScatteredKernel : public SynapseKernel {
 public:
  ScatteredKernel(std::unique_ptr<SynapseKernel> boxed, PatchStrides strides,
                  const NeuronSet& targets)
      : boxed_(std::move(boxed)), strides_(strides), local_(targets.bounds().size()) {
    const NeuronSet box(targets.shape(), targets.bounds());
    for (std::uint32_t i = 0; i < local_.size(); ++i) {
      local_[i] = targets.find(box.at(i));
    }
  }

  IntegrationWork spread(std::span<const Spike> spikes, PatchList& patches) const override {
    IntegrationWork work;
    PatchList in_box;
    for (const Spike& spike : spikes) {
      in_box.clear();
      boxed_->spread({&spike, 1}, in_box);
      const std::size_t before = patches.all().size();
      for (const Patch& patch : in_box.all()) {
        keep_listed(patch, patches);
      }
      const std::uint64_t hits = patches.all().size() - before;
      work += {.events = hits > 0 ? 1U : 0U, .runs = hits, .synapses = hits};
    }
    return work;
  }

 private:
  void keep_listed(const Patch& patch, PatchList& patches) const {
    Patch* next = patches.extend(std::size_t{patch.rows} * patch.length);
    for (std::uint32_t row = 0; row < patch.rows; ++row) {
      for (std::uint32_t i = 0; i < patch.length; ++i) {
        const std::uint32_t local = local_[patch.first_sum + row * strides_.sums + i];
        if (local != NeuronSet::absent) {
          *next++ = {local, patch.first_weight + row * strides_.weights + i, patch.value};
        }
      }
    }
    patches.keep_until(next);
  }

  std::unique_ptr<SynapseKernel> boxed_;
  PatchStrides strides_;
  std::vector<std::uint32_t> local_;  ///< By index in the box.
};

}  // namespace

SliceSynapses scatter(SliceSynapses boxed, const NeuronSet& targets) {
  return {
      .kernel = std::make_unique<ScatteredKernel>(std::move(boxed.kernel), boxed.strides, targets),
      .weights = std::move(boxed.weights)};
}

}  // namespace spikeloom
