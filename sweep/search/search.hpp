#pragma once

#include <cstdint>
#include <vector>

#include "sweep/point_keys.hpp"
#include "sweep/search/chooser.hpp"
#include "sweep/store.hpp"

namespace spikeloom::sweep {

struct SearchSettings {
  std::size_t budget = 0;
  std::uint64_t seed = 1;
  /// The fewest points to choose at a time. Later batches are larger.
  std::size_t least_batch = 2;
};

/// Grows a study's points batch by batch, each from the outcomes of those before. It keeps no state
/// on disk: given the same outcomes it chooses the same points again, and so resumes.
class Search {
 public:
  /// Both must outlive it. Throws InputError if a value of an axis is wrong.
  Search(const OpenStudy& open, const Store& store, SearchSettings settings);

  /// With the points that it has chosen so far, in that order.
  const Study& study() const { return study_; }
  /// Adds points to the study, and returns those. None are left once the budget is spent.
  std::vector<const Point*> next_batch();

 private:
  void check_values();
  void add_point(const Place& place);
  std::vector<Finding> list_findings() const;

  const Grid& grid_;
  const Store& store_;
  SearchSettings settings_;
  Study study_;
  std::vector<Place> places_;
  PointKeys keys_;
  PointChooser chooser_;
};

}  // namespace spikeloom::sweep
