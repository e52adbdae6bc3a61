#pragma once

#include <optional>
#include <span>
#include <vector>
#include "base/random.hpp"
#include "network/neurons/neuron_model.hpp"

namespace spikeloom::cortex {

enum class Rule : std::uint8_t {
  exact,
  clustering,  ///< The graded rule at level 0, which reads no label.
  taught,      ///< The graded rule above level 0, which learns the labels.
  competitive,
};

struct Presentation {
  /// Ascending.
  std::span<const std::uint32_t> active;
  /// Given while training. Only the taught rule reads its value.
  std::optional<std::int32_t> label;
  /// For each minicolumn, what becomes of its output. Only `present` reads it.
  std::span<const LaneOutput> lanes;
  RandomStream random;
};

/// Minicolumns that compete for an input, and learn. docs/cortex.md has the rules.
class Hypercolumn {
 public:
  Hypercolumn(Rule rule, std::size_t inputs, std::size_t minicolumns, std::int64_t forget_after,
              RandomStream random);

  using Choice = std::optional<std::size_t>;

  /// Passes the weights through `filter`, now and whenever they change.
  void store_weights_through(WeightFilter filter);

  // The stages of a presentation. The first and last return how many synapses they have touched.
  std::uint64_t score(std::span<const std::uint32_t> active);
  /// 0 for a minicolumn that is not active. They may be changed as by a `ScoreFilter`.
  std::span<double> scores() { return scores_; }
  Choice select(const Presentation& presentation) const;
  std::uint64_t learn(const Presentation& presentation, Choice winner);

  /// All three stages. Returns the winner, and adds to `work`.
  Choice present(const Presentation& presentation, PlasticWork& work);

  static std::size_t saved_size(std::size_t inputs, std::size_t minicolumns) {
    return (inputs + 3) * minicolumns;
  }
  void save(std::vector<double>& state) const;
  void load(std::span<const double> state);

 private:
  struct Minicolumn {
    std::int64_t updates = 0;  ///< 0 while it is free.
    std::int64_t tag = -1;
    std::int64_t idle = 0;  ///< Training presentations since it last won.
    double total = 0;  ///< The sum of its weights under the exact rule, and otherwise their norm.
  };

  double& weight(std::size_t input, std::size_t minicolumn) {
    return weights_[input * minicolumns_.size() + minicolumn];
  }
  void set_free(std::size_t minicolumn, RandomStream& random);
  void refresh(std::size_t minicolumn);

  bool is_healthy(std::size_t minicolumn) const { return std::isfinite(scores_[minicolumn]); }
  Choice best(auto is_eligible) const;
  Choice random_firer(const Presentation& presentation) const;

  void learn_exactly(const Presentation& presentation, Choice winner);
  void cluster(const Presentation& presentation, Choice winner);
  void learn_label(const Presentation& presentation, std::int64_t label);
  void compete(const Presentation& presentation, Choice winner);
  /// The winner, or a random firer if the winner's score is below `vigilance`.
  Choice choose_learner(const Presentation& presentation, Choice winner, double vigilance) const;
  /// Frees the minicolumns that have gone too long without learning.
  void forget_idle(const Presentation& presentation, Choice learner);
  /// w += rate * (level * x - w)
  void move_towards(std::size_t minicolumn, std::span<const std::uint32_t> active, double rate,
                    double level = 1);
  /// w^2 += rate * (x - w^2)
  void move_squares_towards(std::size_t minicolumn, std::span<const std::uint32_t> active,
                            double rate);
  void weaken(std::size_t minicolumn, std::span<const std::uint32_t> active, double factor);

  Rule rule_;
  std::size_t inputs_;
  std::int64_t forget_after_;
  std::vector<double> weights_;  ///< By input, and then minicolumn.
  std::vector<Minicolumn> minicolumns_;
  std::vector<double> scores_;
  std::vector<double> misses_;
  std::uint64_t learned_ = 0;
  WeightFilter on_store_;
};

}  // namespace spikeloom::cortex
