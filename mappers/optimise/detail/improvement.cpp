#include "mappers/optimise/detail/improvement.hpp"

#include <algorithm>
#include <deque>
#include <limits>
#include <string>

#include "mappers/detail/effort.hpp"
#include "mappers/eligible_cores.hpp"
#include "mappers/optimise/annealer.hpp"
#include "mappers/optimise/detail/judge.hpp"
#include "mappers/optimise/detail/refiner.hpp"
#include "mappers/optimise/detail/starts.hpp"
#include "mappers/pinned_cores.hpp"

namespace spikeloom::optimise {
namespace {

// The shares of the effort. Measuring the activity has the rest.
constexpr double drafting_share = 0.12;
constexpr double refining_share = 0.38;
constexpr double judging_share = 0.32;

bool has_all_cores_pinned(const MappingProblem& problem) {
  return std::ranges::all_of(problem.layers(), [&](PopulationId layer) {
    return pinned_cores(problem, layer).has_value();
  });
}

/// The forecast and the moves know nothing of passes, or of how many cores a pin gives a layer.
bool may_rearrange(const MappingProblem& problem, const Mapping& mapping) {
  const auto is_pinned = [&](PopulationId layer) {
    return pinned_cores(problem, layer) || pinned_pass(problem, layer);
  };
  return count_passes(mapping) == 1 && std::ranges::none_of(problem.layers(), is_pinned);
}

/// What is left once the first draft is made. It is nothing if one more draft would take it all.
double effort_to_improve(const MappingProblem& problem, const Mapping& draft) {
  const double allowed =
      effort::allowed(problem.settings.effort, problem.network, count_cores(problem.homes));
  const double drafting = Start{"optimise"}.effort(problem, draft.size());
  constexpr double annealed_and_checked = 5;
  return drafting > allowed ? 0 : std::max(allowed - annealed_and_checked * drafting, allowed / 4);
}

class Improvement {
 public:
  Improvement(const MappingProblem& problem, const Mapping& draft, double too_slow_s)
      : problem_(problem),
        allowed_(effort_to_improve(problem, draft)),
        rearranges_(may_rearrange(problem, draft)),
        activity_(problem.activity()),
        context_(problem, activity_),
        forecaster_(context_) {
    context_.too_slow_s = too_slow_s;
    enter("the first draft", draft);
  }

  /// After `run`, if its mapping misses a deadline: the forecast that another has to beat.
  std::optional<double> too_slow_s() const { return too_slow_s_; }

  /// Nothing if the draft is to stay.
  std::optional<Mapping> run() {
    const bool can_judge = make_judge().can_compare();
    if (!rearranges_ && !can_judge) {
      return std::nullopt;
    }
    draft_others();
    if (rearranges_) {
      refine_the_best(allowed_ * (refining_share + (can_judge ? 0 : judging_share / 2)));
    }
    Judge judge = make_judge();
    if (!judge.can_compare()) {
      const auto best = std::ranges::find_if(ranked_, [&](const Contender& contender) {
        return is_valid(problem_, contender.mapping);
      });
      return rearranges_ && best != ranked_.end() ? std::optional(best->mapping) : std::nullopt;
    }
    judge.choose_among(ranked_, margin_of_error());
    follow_critical_path(judge);
    const std::optional<Contender>& winner = judge.best();
    if (!winner) {
      return std::nullopt;
    }
    if (const double share = judge.check_deadlines(); share < 1) {
      // Lateness adds up over samples, so it overstates a large miss.
      constexpr double largest_cut = 0.8;
      too_slow_s_ = std::max(share, largest_cut) * winner->forecast.seconds_by_sample.maxCoeff();
    }
    return winner->mapping;
  }

 private:
  Judge make_judge() const { return {context_, ranked_.front(), judging_share * allowed_}; }

  /// The factor by which a contender's forecast may be behind the best one's, and it could still
  /// win.
  double margin_of_error() const {
    if (!rearranges_) {
      return std::numeric_limits<double>::infinity();
    }
    return problem_.noc.has_bounded_queues ? 2 : 1.35;
  }

  Contender describe(std::string origin, Mapping mapping) {
    Layout layout(context_, mapping);
    const Forecast forecast = forecaster_.forecast(layout);
    return {std::move(origin), std::move(mapping), std::move(layout), forecast};
  }

  /// A mapping with the same forecast as another is taken to be the same.
  void enter(std::string origin, Mapping mapping) {
    Contender contender = describe(std::move(origin), std::move(mapping));
    const auto score = [](const Contender& other) { return other.forecast.score; };
    if (std::ranges::count(ranked_, score(contender), score) == 0) {
      const auto place = rearranges_
                             ? std::ranges::lower_bound(ranked_, score(contender), {}, score)
                             : ranked_.end();
      ranked_.insert(place, std::move(contender));
    }
  }

  void draft_others() {
    const double limit = context_.operations + drafting_share * allowed_;
    const std::int64_t all_cores = count_cores(problem_.homes);
    for (const Start& start : list_starts(context_, ranked_.front().forecast.cores)) {
      // The result should never be worse than a simple mapper's, so those have no common limit.
      const double left = start.mapper == "optimise"
                              ? limit - context_.operations
                              : effort::allowed(1, problem_.network, all_cores) / 4;
      const std::size_t likely_slices = 2 * start.cores.value_or(all_cores);
      if (start.effort(problem_, likely_slices) > left) {
        continue;
      }
      std::optional<Mapping> mapping = start.draft(problem_);
      if (mapping && (!rearranges_ || count_passes(*mapping) == 1)) {
        context_.operations += start.effort(problem_, mapping->size());
        enter(start.describe(), std::move(*mapping));
      }
    }
  }

  /// Several drafts get a little effort each, and the best of them the rest.
  void refine_the_best(double operations) {
    constexpr std::size_t most_runners = 3;
    constexpr double share_of_each = 0.12;
    const double moves_per_piece = 40 * problem_.settings.effort;
    const CutChooser& chooser = chooser_.emplace(problem_, activity_, context_.groups);
    std::deque<Refiner> refiners;
    std::vector<std::string> origins;
    for (std::size_t rank = 0; rank < std::min(most_runners, ranked_.size()); ++rank) {
      origins.push_back(ranked_[rank].origin + ", refined");
      refiners.emplace_back(context_, forecaster_, chooser, ranked_[rank].layout, rank);
      refiners.back().refine(share_of_each * operations, moves_per_piece);
    }
    const auto leader = std::ranges::min_element(
        refiners, {}, [](const Refiner& refiner) { return refiner.forecast().score; });
    const std::string& origin = origins[leader - refiners.begin()];
    enter(origin + " briefly", leader->best().mapping());
    leader->refine(operations * (1 - share_of_each * static_cast<double>(refiners.size())),
                   4 * moves_per_piece);
    for (std::size_t rank = 0; rank < refiners.size(); ++rank) {
      enter(origins[rank], refiners[rank].best().mapping());
    }
    if (Start{"optimise"}.effort(problem_, 0) < operations / 4) {
      anneal_the_best();
    }
  }

  /// The forecast does not see what that gains in the mesh, so it only has to be no clear loss.
  void anneal_the_best() {
    constexpr double clear_loss = 1.01;
    Contender& best = ranked_.front();
    Contender annealed =
        describe(best.origin + " and annealed", anneal_cores(problem_, activity_, best.mapping));
    if (annealed.forecast.score < best.forecast.score.times(clear_loss) &&
        is_valid(problem_, annealed.mapping)) {
      best = std::move(annealed);
    }
  }

  void follow_critical_path(Judge& judge) {
    const std::optional<Contender>& best = judge.best();
    if (!chooser_ || !best) {
      return;
    }
    const double patience = 8 * problem_.settings.effort;
    Refiner refiner(context_, forecaster_, *chooser_, best->layout, ranked_.size());
    for (int failures = 0; failures < patience && judge.can_follow_path(); ++failures) {
      if (const std::optional<Layout> changed =
              refiner.relieve(best->layout, judge.critical_path());
          changed && judge.try_out({"a change on the critical path", changed->mapping(), *changed,
                                    forecaster_.forecast(*changed)})) {
        failures = -1;
      }
    }
  }

  const MappingProblem& problem_;
  double allowed_;
  bool rearranges_;
  NetworkActivity activity_;
  LayoutContext context_;
  Forecaster forecaster_;
  std::optional<CutChooser> chooser_;
  std::vector<Contender> ranked_;  ///< By their forecasts, where those can be trusted.
  std::optional<double> too_slow_s_;
};

}  // namespace

Mapping improve_mapping(const MappingProblem& problem, Mapping draft) {
  if (effort_to_improve(problem, draft) == 0 || has_all_cores_pinned(problem)) {
    return draft;
  }
  constexpr int most_rounds = 4;
  std::optional<double> too_slow_s = std::numeric_limits<double>::infinity();
  std::optional<Mapping> best;
  for (int round = 0; too_slow_s && round < most_rounds; ++round) {
    Improvement improvement(problem, draft, *too_slow_s);
    best = improvement.run();
    too_slow_s = improvement.too_slow_s();
  }
  return best.value_or(std::move(draft));
}

}  // namespace spikeloom::optimise
