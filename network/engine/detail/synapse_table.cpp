#include "network/engine/detail/synapse_table.hpp"

#include <algorithm>
#include <numeric>

namespace spikeloom {

SynapseTable::SynapseTable(const Connectivity& wiring, const NeuronSet& targets,
                           std::vector<double>& weights)
    : source_shape_(wiring.source_shape()),
      is_dense_(wiring.shared_targets() == SharedTargets::all) {
  const SliceSynapses laid_out = wiring.lay_out(targets);
  WeightBlockList blocks;
  for (const Range run : wiring.sources_of(targets)) {
    for (std::int64_t source = run.begin; source < run.end; ++source) {
      const Spike spike{source_shape_.coord(source)};
      blocks.clear();
      laid_out.kernel->spread({&spike, 1}, blocks);
      row_starts_.push_back(size());
      for (const WeightBlock& block : blocks.all()) {
        for (std::uint32_t place = 0; place < block.length; ++place) {
          rows_.push_back(rows());
          targets_.push_back(block.first_sum + place);
          weights.push_back(laid_out.weights[block.first_weight + place]);
        }
      }
      sources_.push_back(static_cast<std::uint32_t>(source));
    }
  }
  row_starts_.push_back(size());
  in_order_.resize(size());
  std::iota(in_order_.begin(), in_order_.end(), 0);
  index_by_target(targets.size());
}

void SynapseTable::index_by_target(std::size_t targets) {
  target_starts_.resize(targets + 1);
  for (const std::uint32_t target : targets_) {
    ++target_starts_[target + 1];
  }
  std::partial_sum(target_starts_.begin(), target_starts_.end(), target_starts_.begin());
  std::vector<std::uint32_t> next = target_starts_;
  by_target_.resize(size());
  for (const std::uint32_t synapse : in_order_) {
    by_target_[next[targets_[synapse]]++] = synapse;
  }
}

std::uint32_t SynapseTable::find_row(Coord source) const {
  const auto number = static_cast<std::uint32_t>(source_shape_.number(source));
  if (is_dense_) {
    return number;
  }
  const auto found = std::ranges::lower_bound(sources_, number);
  const bool is_listed = found != sources_.end() && *found == number;
  return is_listed ? static_cast<std::uint32_t>(found - sources_.begin()) : no_row;
}

}  // namespace spikeloom
