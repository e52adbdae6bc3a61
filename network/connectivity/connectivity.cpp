#include "network/connectivity/connectivity.hpp"

namespace spikeloom {

InputForm Connectivity::form() const {
  if (is_addressed()) {
    return InputForm::counter;
  }
  if (is_plastic()) {
    return InputForm::plastic;
  }
  if (plasticity() != nullptr) {
    return InputForm::learning;
  }
  if (carries_reward()) {
    return InputForm::reward;
  }
  return is_pulled() ? InputForm::pulled : InputForm::pushed;
}

void Connectivity::for_each_synapse(const std::function<void(const Synapse&)>& visit) const {
  const NeuronSet targets(target_shape(), target_shape().box());
  const SliceSynapses laid_out = lay_out(targets);
  WeightBlockList weight_blocks;
  for (std::int64_t source = 0; source < source_shape().size(); ++source) {
    const Spike spike{source_shape().coord(source)};
    weight_blocks.clear();
    laid_out.kernel->spread({&spike, 1}, weight_blocks);
    for (const WeightBlock& weight_block : weight_blocks.all()) {
      for (std::uint32_t i = 0; i < weight_block.rows * weight_block.length; ++i) {
        const std::uint32_t row = i / weight_block.length;
        const std::uint32_t place = i % weight_block.length;
        visit(
            {source, targets.number(weight_block.first_sum + row * laid_out.strides.sums + place),
             laid_out.weights[weight_block.first_weight + row * laid_out.strides.weights + place]});
      }
    }
  }
}

}  // namespace spikeloom
