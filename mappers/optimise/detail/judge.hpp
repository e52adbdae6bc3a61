#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mappers/optimise/detail/forecast.hpp"

namespace spikeloom::optimise {

struct Contender {
  std::string origin;  ///< For the log.
  Mapping mapping;
  Layout layout;
  Forecast forecast;
};

/// Whether a run would accept it.
bool is_valid(const MappingProblem& problem, const Mapping& mapping);

/// Simulates mappings on the same first steps of the run, and keeps the best.
class Judge {
 public:
  /// It picks as many steps as let it try several mappings like `typical` for `operations`.
  Judge(const LayoutContext& context, const Contender& typical, double operations);

  /// Whether it can compare any mappings at all.
  bool can_compare() const { return end_ > 0; }
  /// Tries them in their order while its effort lasts, but for those whose forecast is worse than
  /// the best one's by more than the factor `margin`.
  void choose_among(const std::vector<Contender>& ranked, double margin);
  /// Returns whether it is the best so far. One that is not valid, or too costly to try, is not.
  bool try_out(const Contender& contender);

  const std::optional<Contender>& best() const { return best_; }
  const std::vector<PathShare>& critical_path() const { return critical_path_; }
  /// Whether it knows the best one's critical path, and could try another like it.
  bool can_follow_path() const;
  /// Simulates the best on all the measured samples, if it might miss a deadline among them.
  /// Returns the share of its slowest sample's time that would have been soon enough, or 1.
  double check_deadlines() const;

 private:
  double effort_of(const Contender& contender) const;
  double deadline_s() const;
  void correct(const Forecast& forecast, Trial& trial) const;

  const MappingProblem& problem_;
  const Variation& variation_;
  double too_slow_s_;
  double operations_left_;
  Step end_ = 0;
  double samples_ = 0;  ///< Before `end_`. It is a fraction only if it is less than 1.
  bool finds_paths_ = false;
  std::optional<Contender> best_;
  Score best_score_;
  std::vector<PathShare> critical_path_;
};

}  // namespace spikeloom::optimise
