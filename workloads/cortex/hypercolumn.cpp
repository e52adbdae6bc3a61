#include "workloads/cortex/hypercolumn.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include "base/arithmetic.hpp"

namespace spikeloom::cortex {

namespace {

constexpr double stuck_score = std::numeric_limits<double>::infinity();
constexpr double largest_free_weight = 0.01;
constexpr double random_firing = 0.05;
/// The match above which a minicolumn knows an input, under the exact and competitive rules.
constexpr double tolerance = 0.95;

// The exact rule.
constexpr double gain = 10;
constexpr double least_activity = 0.7;
constexpr double learned_weight = 2;
constexpr double mismatch = -2;

// The graded rule.
constexpr double least_match = 0.5;
constexpr double margin = 0.03;
constexpr double least_rate = 0.002;
constexpr double rival_factor = 0.95;

// The competitive rule. With a least rate, a level keeps up with changes in the one below.
constexpr double least_competitive_rate = 0.02;

// Weights that only decay would become subnormal, which is slow.
constexpr double negligible = 1e-100;

double exact_score(double sum, double total, double misses) {
  // With a mismatch the sum is below the tolerance whatever the rest, so it is not taken apart.
  const double match = misses > 0 ? mismatch * misses : ratio(sum, total);
  const double output =
      match > tolerance ? 1 / (1 + std::exp(-gain * total * (match - tolerance))) : 0;
  return output > least_activity ? output : 0;
}

}  // namespace

Hypercolumn::Hypercolumn(Rule rule, std::size_t inputs, std::size_t minicolumns,
                         std::int64_t forget_after, RandomStream random)
    : rule_(rule),
      inputs_(inputs),
      forget_after_(forget_after),
      weights_(inputs * minicolumns),
      minicolumns_(minicolumns),
      scores_(minicolumns),
      misses_(minicolumns) {
  for (std::size_t minicolumn = 0; minicolumn < minicolumns; ++minicolumn) {
    set_free(minicolumn, random);
  }
}

void Hypercolumn::set_free(std::size_t minicolumn, RandomStream& random) {
  for (std::size_t input = 0; input < inputs_; ++input) {
    weight(input, minicolumn) = largest_free_weight * random.fraction();
  }
  minicolumns_[minicolumn] = {};
  refresh(minicolumn);
}

void Hypercolumn::store_weights_through(WeightFilter filter) {
  on_store_ = std::move(filter);
  for (std::size_t minicolumn = 0; minicolumn < minicolumns_.size(); ++minicolumn) {
    refresh(minicolumn);
  }
}

/// Call it whenever a minicolumn's weights have been written.
void Hypercolumn::refresh(std::size_t minicolumn) {
  if (on_store_) {
    for (std::size_t input = 0; input < inputs_; ++input) {
      on_store_({&weight(input, minicolumn), 1}, rule_ == Rule::exact ? learned_weight : 1);
    }
  }
  double total = 0;
  for (std::size_t input = 0; input < inputs_; ++input) {
    const double value = weight(input, minicolumn);
    total += rule_ == Rule::exact ? value : value * value;
  }
  minicolumns_[minicolumn].total = rule_ == Rule::exact ? total : std::sqrt(total);
}

std::uint64_t Hypercolumn::score(std::span<const std::uint32_t> active) {
  const std::size_t count = minicolumns_.size();
  std::ranges::fill(scores_, 0);
  std::ranges::fill(misses_, 0);
  for (const std::uint32_t input : active) {
    const double* row = &weight(input, 0);
    double* __restrict sums = scores_.data();
    for (std::size_t m = 0; m < count; ++m) {
      sums[m] += row[m];
    }
    for (std::size_t m = 0; rule_ == Rule::exact && m < count; ++m) {
      misses_[m] += row[m] < 1 ? 1 : 0;
    }
  }
  const double length = std::sqrt(static_cast<double>(active.size()));
  for (std::size_t m = 0; m < count; ++m) {
    const double total = minicolumns_[m].total;
    if (rule_ == Rule::exact) {
      scores_[m] = exact_score(scores_[m], total, misses_[m]);
    } else {
      scores_[m] = minicolumns_[m].updates > 0 ? ratio(scores_[m], total * length) : 0;
    }
  }
  return active.size() * count;
}

/// A tie goes to the lowest.
Hypercolumn::Choice Hypercolumn::best(auto is_eligible) const {
  Choice found;
  for (std::size_t m = 0; m < minicolumns_.size(); ++m) {
    if (is_healthy(m) && is_eligible(m) && (!found || scores_[m] > scores_[*found])) {
      found = m;
    }
  }
  return found;
}

Hypercolumn::Choice Hypercolumn::random_firer(const Presentation& presentation) const {
  RandomStream random = presentation.random;
  Choice drawn;
  std::uint64_t volunteers = 0;
  for (std::size_t m = 0; m < minicolumns_.size(); ++m) {
    const bool may = minicolumns_[m].updates == 0 && is_healthy(m);
    if (may && random.chance(random_firing) && random.below(++volunteers) == 0) {
      drawn = m;
    }
  }
  return drawn;
}

Hypercolumn::Choice Hypercolumn::select(const Presentation& presentation) const {
  if (const auto stuck = std::ranges::find(scores_, stuck_score); stuck != scores_.end()) {
    return stuck - scores_.begin();
  }
  const Choice winner = best([this](std::size_t m) { return scores_[m] > 0; });
  const bool may_fire_at_random =
      rule_ == Rule::exact && presentation.label && !presentation.active.empty();
  return !winner && may_fire_at_random ? random_firer(presentation) : winner;
}

std::uint64_t Hypercolumn::learn(const Presentation& presentation, Choice winner) {
  if (!presentation.label || (winner && !is_healthy(*winner))) {
    return 0;
  }
  // Only under the exact rule does an empty input count towards forgetting.
  if (presentation.active.empty() && rule_ != Rule::exact) {
    return 0;
  }
  switch (rule_) {
    case Rule::exact:
      learn_exactly(presentation, winner);
      break;
    case Rule::clustering:
      cluster(presentation, winner);
      break;
    case Rule::taught:
      learn_label(presentation, *presentation.label);
      break;
    case Rule::competitive:
      compete(presentation, winner);
      break;
  }
  return std::exchange(learned_, 0);
}

Hypercolumn::Choice Hypercolumn::present(const Presentation& presentation, PlasticWork& work) {
  work.scored += score(presentation.active);
  for (std::size_t m = 0; m < scores_.size(); ++m) {
    scores_[m] = score_through(presentation.lanes[m], scores_[m]);
  }
  const Choice winner = select(presentation);
  work.learned += learn(presentation, winner);
  return winner;
}

void Hypercolumn::learn_exactly(const Presentation& presentation, Choice winner) {
  for (std::size_t m = 0; m < minicolumns_.size(); ++m) {
    if (m == winner) {
      ++minicolumns_[m].updates;
      move_towards(m, presentation.active, 1, learned_weight);
    } else if (is_healthy(m) && minicolumns_[m].updates > 0 && scores_[m] > 0) {
      weaken(m, presentation.active, 0.5);
    }
  }
  forget_idle(presentation, winner);
}

void Hypercolumn::forget_idle(const Presentation& presentation, Choice learner) {
  RandomStream random = presentation.random.branch(1);
  for (std::size_t m = 0; m < minicolumns_.size(); ++m) {
    Minicolumn& minicolumn = minicolumns_[m];
    if (m == learner) {
      minicolumn.idle = 0;
    } else if (is_healthy(m) && minicolumn.updates > 0 && ++minicolumn.idle >= forget_after_) {
      set_free(m, random);
      learned_ += inputs_;
    }
  }
}

Hypercolumn::Choice Hypercolumn::choose_learner(const Presentation& presentation, Choice winner,
                                                double vigilance) const {
  const Choice firer =
      !winner || scores_[*winner] < vigilance ? random_firer(presentation) : std::nullopt;
  return firer ? firer : winner;
}

void Hypercolumn::cluster(const Presentation& presentation, Choice winner) {
  if (const Choice learner = choose_learner(presentation, winner, least_match)) {
    move_towards(*learner, presentation.active, ratio(1, ++minicolumns_[*learner].updates));
  }
}

void Hypercolumn::compete(const Presentation& presentation, Choice winner) {
  const Choice learner = choose_learner(presentation, winner, tolerance);
  if (learner) {
    const double rate = ratio(1, ++minicolumns_[*learner].updates);
    move_squares_towards(*learner, presentation.active, std::max(rate, least_competitive_rate));
  }
  forget_idle(presentation, learner);
}

void Hypercolumn::learn_label(const Presentation& presentation, std::int64_t label) {
  const Choice right = best([&](std::size_t m) { return minicolumns_[m].tag == label; });
  const Choice rival = best(
      [&](std::size_t m) { return minicolumns_[m].updates > 0 && minicolumns_[m].tag != label; });
  if (!right) {
    if (const Choice firer = random_firer(presentation)) {
      minicolumns_[*firer] = {.updates = 1, .tag = label};
      move_towards(*firer, presentation.active, 0.5);
    }
  } else if (!rival || scores_[*right] - scores_[*rival] < margin) {
    move_towards(*right, presentation.active,
                 std::max(ratio(1, ++minicolumns_[*right].updates), least_rate));
    if (rival) {
      weaken(*rival, presentation.active, rival_factor);
    }
  }
}

void Hypercolumn::move_towards(std::size_t minicolumn, std::span<const std::uint32_t> active,
                               double rate, double level) {
  for (std::size_t input = 0; input < inputs_; ++input) {
    double& value = weight(input, minicolumn);
    value = value > negligible ? value * (1 - rate) : 0;
  }
  for (const std::uint32_t input : active) {
    weight(input, minicolumn) += rate * level;
  }
  learned_ += inputs_;
  refresh(minicolumn);
}

/// A weight becomes the root of how often its input is active, so that the inputs which are nearly
/// always active do not drown the others.
void Hypercolumn::move_squares_towards(std::size_t minicolumn,
                                       std::span<const std::uint32_t> active, double rate) {
  const double kept = std::sqrt(1 - rate);
  for (std::size_t input = 0; input < inputs_; ++input) {
    double& value = weight(input, minicolumn);
    value = value > negligible ? value * kept : 0;
  }
  for (const std::uint32_t input : active) {
    double& value = weight(input, minicolumn);
    value = std::sqrt(value * value + rate);
  }
  learned_ += inputs_;
  refresh(minicolumn);
}

void Hypercolumn::weaken(std::size_t minicolumn, std::span<const std::uint32_t> active,
                         double factor) {
  for (const std::uint32_t input : active) {
    weight(input, minicolumn) *= factor;
  }
  learned_ += active.size();
  refresh(minicolumn);
}

void Hypercolumn::save(std::vector<double>& state) const {
  state.insert(state.end(), weights_.begin(), weights_.end());
  for (const Minicolumn& minicolumn : minicolumns_) {
    for (const std::int64_t count : {minicolumn.updates, minicolumn.tag, minicolumn.idle}) {
      state.push_back(static_cast<double>(count));
    }
  }
}

void Hypercolumn::load(std::span<const double> state) {
  std::ranges::copy(state.first(weights_.size()), weights_.begin());
  for (std::size_t m = 0; m < minicolumns_.size(); ++m) {
    const auto count = [&](std::size_t field) {
      return static_cast<std::int64_t>(state[weights_.size() + 3 * m + field]);
    };
    minicolumns_[m] = {count(0), count(1), count(2)};
    refresh(m);
  }
}

}  // namespace spikeloom::cortex
