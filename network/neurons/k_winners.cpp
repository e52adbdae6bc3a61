// The selector first asks for a histogram of the candidates' levels. If the k-th highest is tied,
// it then asks for the tie keys at that level, within a window around the last winner's likely key.

#include "network/neurons/k_winners.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace spikeloom {
namespace {

/// The places of the words in a query for tie keys.
enum TieQuery : std::uint8_t { tied_level, lowest_key, highest_key };
constexpr std::uint32_t last_tie_key = ~std::uint32_t{0};

class ThresholdSelector : public Selector {
 public:
  explicit ThresholdSelector(std::shared_ptr<const KWinners> rules) : rules_(std::move(rules)) {}

  bool decide(Step step, Reply& reply, std::vector<std::uint32_t>& query) override {
    if (!query.empty()) {
      return break_tie(reply.words, query);
    }
    histogram_ = reply.words;
    cutoff_ = find_cutoff(*rules_, step, histogram_);
    if (cutoff_.tied <= cutoff_.places) {
      query = {cutoff_.level, last_tie_key};
      return true;
    }
    // Keys are uniform, so the last winner's is all but sure to be within four standard deviations.
    const auto places = static_cast<double>(cutoff_.places);
    const double reach = 4 * std::sqrt(places) + 4;
    query = {cutoff_.level, expected_key(places - reach), expected_key(places + reach)};
    return false;
  }

  Selection last_selection() const override { return {histogram_, cutoff_.level}; }

 private:
  std::uint32_t expected_key(double rank) const {
    const double key = rank * ratio(rules_->neurons(), cutoff_.tied);
    return static_cast<std::uint32_t>(std::clamp<double>(key, 0, last_tie_key));
  }

  /// `reply` has the number of keys below the window, and then the keys in it.
  bool break_tie(std::span<std::uint32_t> reply, std::vector<std::uint32_t>& query) const {
    const std::span<std::uint32_t> keys = reply.subspan(1);
    const std::int64_t rank = cutoff_.places - reply.front() - 1;
    if (rank >= 0 && rank < std::ssize(keys)) {
      std::ranges::nth_element(keys, keys.begin() + rank);
      query = {cutoff_.level, keys[rank]};
      return true;
    }
    // If all keys are too few, a core has died since the histogram, and all that are left may fire.
    const bool has_all_keys = query[lowest_key] == 0 && query[highest_key] == last_tie_key;
    query = has_all_keys ? std::vector{cutoff_.level, last_tie_key}
                         : std::vector{cutoff_.level, 0U, last_tie_key};
    return has_all_keys;
  }

  std::shared_ptr<const KWinners> rules_;
  std::vector<std::uint32_t> histogram_;
  Cutoff cutoff_;
};

class CounterKernel : public NeuronKernel {
 public:
  CounterKernel(std::shared_ptr<const KWinners> rules, Range neurons)
      : rules_(std::move(rules)), neurons_(neurons) {}

  void start(const KernelContext& context) override {
    if (!context.host_memory.has_value()) {
      context.host_memory = std::shared_ptr<CounterMemory>(rules_->make_arena(context.seed));
    }
    memory_ = std::any_cast<std::shared_ptr<CounterMemory>>(context.host_memory);
    bank_ = memory_->make_shard(neurons_);
  }

  std::size_t score(Step /*step*/, const NeuronInputs& inputs) override {
    bank_->add(inputs.increments);
    histogram_ = bank_->tally();
    return candidates_ = std::accumulate(histogram_.begin(), histogram_.end(), std::size_t{0});
  }

  bool filter_scores(const ScoreFilter& filter) override {
    const bool has_filtered =
        bank_->filter_levels([&](std::span<const std::uint32_t> numbers, std::span<double> levels) {
          std::vector<std::uint32_t> neurons(numbers.size());
          std::ranges::transform(numbers, neurons.begin(),
                                 [this](std::uint32_t number) { return local(number); });
          filter(neurons, levels);
        });
    histogram_ = bank_->tally();
    return has_filtered;
  }

  std::uint64_t answer(Step step, std::span<const std::uint32_t> query, Reply& reply) override {
    if (query.empty()) {
      reply.words = histogram_;
      return candidates_;
    }
    std::vector<std::uint32_t>& keys = reply.words;
    bank_->list_tie_keys(query[tied_level], step, keys);
    const std::size_t tied = keys.size();
    const std::size_t below =
        std::erase_if(keys, [&](std::uint32_t key) { return key < query[lowest_key]; });
    std::erase_if(keys, [&](std::uint32_t key) { return key > query[highest_key]; });
    keys.insert(keys.begin(), static_cast<std::uint32_t>(below));
    reply.gathers = true;
    return tied;
  }

  std::size_t evaluate(Step step, const NeuronInputs& inputs, std::span<Firing> fired) override {
    winners_.clear();
    updates_ = bank_->settle({inputs.decision[0], inputs.decision[1]}, step, winners_);
    std::ranges::sort(winners_);
    std::ranges::transform(winners_, fired.begin(),
                           [this](std::uint32_t number) { return Firing{local(number)}; });
    return winners_.size();
  }

  /// A bank has leaked the losers' counters in the same pass in which it picked the winners.
  std::uint64_t learn(Step /*step*/, const NeuronInputs& /*inputs*/,
                      std::span<const Firing> /*fired*/) override {
    return updates_;
  }

 private:
  std::uint32_t local(std::uint32_t number) const {
    return static_cast<std::uint32_t>(number - neurons_.begin);
  }

  std::shared_ptr<const KWinners> rules_;
  Range neurons_;
  std::shared_ptr<CounterMemory> memory_;
  std::unique_ptr<CounterBank> bank_;
  std::vector<std::uint32_t> histogram_;
  std::vector<std::uint32_t> winners_;
  std::size_t candidates_ = 0;
  std::uint64_t updates_ = 0;
};

NeuronTraits counter_traits(const KWinners& rules, const NeuronModel* priced_as) {
  using enum Opcode;
  // An increment unpacks its counter, and saturates. A visit to a candidate unpacks it, and
  // compares or hashes.
  const NeuronWork work{
      .evaluation = {{load, 2}, {store, 1}, {shift_right, 1}, {both, 1}, {add, 1}, {greater, 1}},
      .spike = {{shift_right, 1}, {both, 1}, {greater, 1}, {shift_left, 1}, {add, 1}}};
  return {.name = "counter",
          .event_driven = false,
          .work = priced_as != nullptr ? priced_as->traits().work : work,
          .selects_globally = true,
          .counter_bits = rules.counter_bits()};
}

class CounterModel : public NeuronModel {
 public:
  CounterModel(std::shared_ptr<const KWinners> rules, const NeuronModel* priced_as)
      : NeuronModel(counter_traits(*rules, priced_as)), rules_(std::move(rules)) {}

  std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& /*parameters*/,
                                            const NeuronSet& neurons) const override {
    return std::make_unique<CounterKernel>(rules_, neurons.bounds().channels);
  }
  std::unique_ptr<Selector> make_selector() const override {
    return std::make_unique<ThresholdSelector>(rules_);
  }

 private:
  std::shared_ptr<const KWinners> rules_;
};

/// Its packets name their targets, so a target's core holds no synapses and needs no input lines.
class ListedTargets : public Connectivity {
 public:
  explicit ListedTargets(std::shared_ptr<const KWinners> rules)
      : Connectivity({rules->neurons()}, {rules->neurons()}), rules_(std::move(rules)) {}

  std::string_view name() const override { return "sparse"; }
  bool is_addressed() const override { return true; }
  void append_targets(std::span<const std::uint32_t> sources,
                      std::vector<std::uint32_t>& targets) const override {
    rules_->append_targets(sources, targets);
  }
  std::int64_t count_targets(Range sources) const override {
    return rules_->count_connections(sources);
  }

  std::span<const float> weights() const override { return {}; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> /*weights*/) const override {
    return std::make_shared<ListedTargets>(rules_);
  }
  std::int64_t largest_fan_in() const override { return 0; }
  std::vector<Range> sources_of(const NeuronSet& /*targets*/) const override { return {}; }
  SynapseStorage storage_for(const NeuronSet& /*targets*/) const override { return {}; }
  SliceSynapses lay_out(const NeuronSet& /*targets*/) const override { return {}; }

  void for_each_synapse(const std::function<void(const Synapse&)>& visit) const override {
    std::vector<std::uint32_t> targets;
    for (std::int64_t source = 0; source < rules_->neurons(); ++source) {
      targets.clear();
      append_targets(std::array{static_cast<std::uint32_t>(source)}, targets);
      for (const std::uint32_t target : targets) {
        visit({source, target, 1});
      }
    }
  }

 private:
  std::shared_ptr<const KWinners> rules_;
};

}  // namespace

Cutoff find_cutoff(const KWinners& rules, Step step, std::span<const std::uint32_t> histogram) {
  Cutoff cutoff{std::max(static_cast<std::uint32_t>(histogram.size()), rules.floor()), 0,
                rules.places(step)};
  for (;; --cutoff.level) {
    cutoff.tied = cutoff.level <= histogram.size() ? histogram[cutoff.level - 1] : 0;
    if (cutoff.tied >= cutoff.places || cutoff.level == rules.floor()) {
      return cutoff;
    }
    cutoff.places -= cutoff.tied;
  }
}

std::shared_ptr<const NeuronModel> make_k_winners_model(std::shared_ptr<const KWinners> rules,
                                                        const NeuronModel* priced_as) {
  return std::make_shared<CounterModel>(std::move(rules), priced_as);
}

std::shared_ptr<const Connectivity> make_k_winners_wiring(std::shared_ptr<const KWinners> rules) {
  return std::make_shared<ListedTargets>(std::move(rules));
}

}  // namespace spikeloom
