#include "network/connectivity/sparse.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace spikeloom {
namespace {

/// A slice's synapses, grouped by source.
class SparseKernel : public SynapseKernel {
 public:
  /// `synapses` are sorted by source, and their targets are local indices.
  SparseKernel(Shape source_shape, const std::vector<Synapse>& synapses)
      : source_shape_(source_shape) {
    for (const Synapse& synapse : synapses) {
      if (sources_.empty() || sources_.back() != synapse.source) {
        sources_.push_back(synapse.source);
        starts_.push_back(static_cast<std::uint32_t>(targets_.size()));
      }
      targets_.push_back(static_cast<std::uint32_t>(synapse.target));
    }
    starts_.push_back(static_cast<std::uint32_t>(targets_.size()));
  }

  bool is_self_contained() const override { return true; }

  IntegrationWork spread(std::span<const Spike> spikes,
                         WeightBlockList& weight_blocks) const override {
    IntegrationWork work;
    for (const Spike& spike : spikes) {
      const std::int64_t source = source_shape_.number(spike.at);
      const auto found = std::ranges::lower_bound(sources_, source);
      if (found == sources_.end() || *found != source) {
        continue;
      }
      const auto row = static_cast<std::size_t>(found - sources_.begin());
      const std::uint64_t fan_out = starts_[row + 1] - starts_[row];
      WeightBlock* next = weight_blocks.extend(fan_out);
      for (std::uint32_t i = starts_[row]; i < starts_[row + 1]; ++i) {
        *next++ = {targets_[i], i, spike.value};
      }
      weight_blocks.keep_until(next);
      work += {.events = 1, .runs = fan_out, .synapses = fan_out};
    }
    return work;
  }

 private:
  Shape source_shape_;
  std::vector<std::int64_t> sources_;
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> targets_;
};

/// All synapses, grouped by target, which is how slices ask for them.
class Sparse : public Connectivity {
 public:
  Sparse(Shape source, Shape target, const std::vector<Synapse>& synapses)
      : Connectivity(source, target),
        starts_(target.size() + 1),
        sources_(synapses.size()),
        weights_(synapses.size()) {
    for (const Synapse& synapse : synapses) {
      largest_fan_in_ = std::max(largest_fan_in_, ++starts_[synapse.target + 1]);
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::vector<std::int64_t> next = starts_;
    for (const Synapse& synapse : synapses) {
      const std::int64_t slot = next[synapse.target]++;
      sources_[slot] = synapse.source;
      weights_[slot] = synapse.weight;
    }
  }

  std::string_view name() const override { return "sparse"; }
  std::span<const float> weights() const override { return weights_; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> weights) const override {
    auto changed = std::make_shared<Sparse>(*this);
    changed->weights_ = std::move(weights);
    return changed;
  }

  std::int64_t largest_fan_in() const override { return largest_fan_in_; }

  std::vector<Range> sources_of(const NeuronSet& targets) const override {
    std::vector<std::int64_t> sources;
    for (const Range run : targets.runs()) {
      sources.insert(sources.end(), sources_.begin() + starts_[run.begin],
                     sources_.begin() + starts_[run.end]);
    }
    return to_runs(std::move(sources));
  }

  SynapseStorage storage_for(const NeuronSet& targets) const override {
    std::int64_t synapses = 0;
    for (const Range run : targets.runs()) {
      synapses += starts_[run.end] - starts_[run.begin];
    }
    return {.weights = synapses, .indices = synapses};
  }

  std::int64_t count_synapses(const NeuronSet& targets) const override {
    return storage_for(targets).weights;
  }

  SliceSynapses lay_out(const NeuronSet& targets) const override {
    std::vector<Synapse> local;
    for (std::uint32_t index = 0; index < targets.size(); ++index) {
      const std::int64_t target = targets.number(index);
      for (std::int64_t i = starts_[target]; i < starts_[target + 1]; ++i) {
        local.push_back({sources_[i], index, weights_[i]});
      }
    }
    std::ranges::stable_sort(local, {}, &Synapse::source);
    SliceSynapses laid_out{.kernel = std::make_unique<SparseKernel>(source_shape(), local)};
    for (const Synapse& synapse : local) {
      laid_out.weights.push_back(synapse.weight);
    }
    return laid_out;
  }

 private:
  std::vector<std::int64_t> starts_;
  std::vector<std::int64_t> sources_;
  std::vector<float> weights_;
  std::int64_t largest_fan_in_ = 0;
};

}  // namespace

std::vector<Synapse> list_synapses(const Connectivity& connectivity) {
  std::vector<Synapse> synapses;
  connectivity.for_each_synapse([&](const Synapse& synapse) { synapses.push_back(synapse); });
  if (!std::ranges::is_sorted(synapses, {}, &Synapse::source)) {
    std::ranges::stable_sort(synapses, {}, &Synapse::source);
  }
  return synapses;
}

std::shared_ptr<const Connectivity> make_sparse(Shape source, Shape target,
                                                const std::vector<Synapse>& synapses) {
  for (const Synapse& synapse : synapses) {
    if (!Range{0, source.size()}.contains(synapse.source) ||
        !Range{0, target.size()}.contains(synapse.target)) {
      throw std::invalid_argument("a synapse names a neuron outside its population");
    }
  }
  return std::make_shared<Sparse>(source, target, synapses);
}

}  // namespace spikeloom
