#include "network/connectivity/random.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace spikeloom {

namespace {

/// Each source draws its synapses into each block of targets from a stream of its own, so a slice
/// needs only the blocks that it overlaps.
class Draw {
 public:
  Draw(const RandomWiring& wiring, std::int64_t targets, std::size_t weights)
      : wiring_(wiring),
        targets_(targets),
        weights_(weights),
        block_(static_cast<std::int64_t>(
            std::clamp(4 / std::max(wiring.probability, 1e-9), 16.0, 0x1p24))),
        per_log_miss_(1 / std::log1p(-wiring.probability)) {}

  /// Calls `visit(target, index of the weight)` for the synapses into `span`, while it returns
  /// true.
  bool each(std::int64_t source, Range span, auto visit) const {
    const RandomStream of_source = wiring_.random.branch(source);
    for (std::int64_t block = span.begin / block_; block * block_ < span.end; ++block) {
      RandomStream random = of_source.branch(block);
      const std::int64_t end = std::min({(block + 1) * block_, targets_, span.end});
      for (std::int64_t target = block * block_ + gap(random); target < end;
           target += 1 + gap(random)) {
        const auto weight = static_cast<std::uint32_t>(random.below(weights_));
        if (target >= span.begin && (wiring_.allows_self || target != source) &&
            !visit(target, weight)) {
          return false;
        }
      }
    }
    return true;
  }

 private:
  /// The misses before the next hit, which are geometrically distributed.
  std::int64_t gap(RandomStream& random) const {
    const double misses = std::log(1 - random.fraction()) * per_log_miss_;
    return misses < static_cast<double>(block_) ? static_cast<std::int64_t>(misses) : block_;
  }

  RandomWiring wiring_;
  std::int64_t targets_;
  std::size_t weights_;
  std::int64_t block_;
  double per_log_miss_;
};

Range span_of(const NeuronSet& neurons) {
  const std::vector<Range> runs = neurons.runs();
  return {runs.front().begin, runs.back().end};
}

class RandomKernel : public SynapseKernel {
 public:
  RandomKernel(const Draw& draw, Shape source, NeuronSet targets)
      : draw_(draw), source_(source), targets_(std::move(targets)), span_(span_of(targets_)) {}

  bool is_self_contained() const override { return true; }

  IntegrationWork spread(std::span<const Spike> spikes,
                         WeightBlockList& weight_blocks) const override {
    IntegrationWork work;
    for (const Spike& spike : spikes) {
      WeightBlock* const first = weight_blocks.extend(targets_.size());
      WeightBlock* next = first;
      draw_.each(source_.number(spike.at), span_, [&](std::int64_t target, std::uint32_t weight) {
        if (const std::uint32_t local = targets_.find(targets_.shape().coord(target));
            local != NeuronSet::absent) {
          *next++ = {local, weight, spike.value};
        }
        return true;
      });
      weight_blocks.keep_until(next);
      const auto hits = static_cast<std::uint64_t>(next - first);
      work += {.events = hits > 0 ? 1U : 0U, .runs = hits, .synapses = hits};
    }
    return work;
  }

 private:
  Draw draw_;
  Shape source_;
  NeuronSet targets_;
  Range span_;
};

class Random : public Connectivity {
 public:
  Random(Shape source, Shape target, const RandomWiring& wiring, std::vector<float> weights)
      : Connectivity(source, target),
        draw_(wiring, target.size(), weights.size()),
        weights_(std::move(weights)),
        fan_in_(target.size()) {
    for (std::int64_t from = 0; from < source.size(); ++from) {
      draw_.each(from, {0, target.size()}, [this](std::int64_t to, std::uint32_t /*weight*/) {
        largest_fan_in_ = std::max<std::int64_t>(largest_fan_in_, ++fan_in_[to]);
        return true;
      });
    }
  }

  std::string_view name() const override { return "random"; }
  std::span<const float> weights() const override { return weights_; }
  std::int64_t largest_fan_in() const override { return largest_fan_in_; }

  std::shared_ptr<const Connectivity> with_weights(std::vector<float> weights) const override {
    auto changed = std::make_shared<Random>(*this);
    changed->weights_ = std::move(weights);
    return changed;
  }

  std::vector<Range> sources_of(const NeuronSet& targets) const override {
    const Range span = span_of(targets);
    const auto misses = [&](std::int64_t target, std::uint32_t /*weight*/) {
      return targets.find(target_shape().coord(target)) == NeuronSet::absent;
    };
    std::vector<Range> runs;
    for (std::int64_t source = 0; source < source_shape().size(); ++source) {
      if (!draw_.each(source, span, misses)) {
        append_run(runs, {source, source + 1});
      }
    }
    return runs;
  }

  std::int64_t count_synapses(const NeuronSet& targets) const override {
    std::int64_t synapses = 0;
    for (std::uint32_t local = 0; local < targets.size(); ++local) {
      synapses += fan_in_[targets.number(local)];
    }
    return synapses;
  }

  /// A core has no such generator, so it holds a list.
  SynapseStorage storage_for(const NeuronSet& targets) const override {
    const std::int64_t synapses = count_synapses(targets);
    return {.weights = weights_.size() == 1 ? 1 : synapses, .indices = synapses};
  }

  SliceSynapses lay_out(const NeuronSet& targets) const override {
    return {.kernel = std::make_unique<RandomKernel>(draw_, source_shape(), targets),
            .weights = weights_};
  }

 private:
  Draw draw_;
  std::vector<float> weights_;
  std::vector<std::uint32_t> fan_in_;
  std::int64_t largest_fan_in_ = 0;
};

}  // namespace

std::shared_ptr<const Connectivity> make_random(Shape source, Shape target,
                                                const RandomWiring& wiring,
                                                std::vector<float> weights) {
  const bool is_probability = wiring.probability > 0 && wiring.probability <= 1;
  if (weights.empty() || !is_probability) {
    throw std::invalid_argument(
        "random wiring needs a weight, and a probability above 0 and up to 1");
  }
  return std::make_shared<Random>(source, target, wiring, std::move(weights));
}

}  // namespace spikeloom
