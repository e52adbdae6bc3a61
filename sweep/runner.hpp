#pragma once

#include <functional>
#include <vector>
#include "sweep/store.hpp"

namespace spikeloom::sweep {

/// The points without a summary, each once. Those that failed are among them.
std::vector<const Point*> list_pending(const Study& study, const Store& store);
/// The same for some of a study's points.
std::vector<const Point*> list_pending_among(const std::vector<const Point*>& points,
                                             const Store& store);

/// Runs each in a process of its own, `jobs` at a time, and records what became of it. Points that
/// can be priced from one simulation share a process. Throws only if an outcome cannot be recorded.
void run_points(const std::vector<const Point*>& points, const Study& study, const Store& store,
                std::size_t jobs);
/// The same, and calls `on_outcome` whenever a process has ended.
void run_points_and_tell(const std::vector<const Point*>& points, const Study& study,
                         const Store& store, std::size_t jobs,
                         const std::function<void()>& on_outcome);

}  // namespace spikeloom::sweep
