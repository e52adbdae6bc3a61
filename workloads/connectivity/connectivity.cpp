#include "workloads/connectivity/connectivity.hpp"

namespace spikeloom {

void Connectivity::for_each_synapse(const std::function<void(const Synapse&)>& visit) const {
  const NeuronSet targets(target_shape(), target_shape().box());
  const SliceSynapses laid_out = lay_out(targets);
  PatchList patches;
  for (std::int64_t source = 0; source < source_shape().size(); ++source) {
    const Spike spike{source_shape().coord(source)};
    patches.clear();
    laid_out.kernel->spread({&spike, 1}, patches);
    for (const Patch& patch : patches.all()) {
      for (std::uint32_t i = 0; i < patch.rows * patch.length; ++i) {
        const std::uint32_t row = i / patch.length;
        const std::uint32_t place = i % patch.length;
        visit({source, targets.number(patch.first_sum + row * laid_out.strides.sums + place),
               laid_out.weights[patch.first_weight + row * laid_out.strides.weights + place]});
      }
    }
  }
}

}  // namespace spikeloom
