#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mappers/optimise/detail/layout_context.hpp"

namespace spikeloom::optimise {

/// A way to draft a mapping.
struct Start {
  std::string mapper;
  std::optional<std::int64_t> cores{};   ///< The most that it may use.
  const Site* like = nullptr;            ///< If given, layers keep to such cores where they can.
  std::optional<Objective> objective{};  ///< In place of the problem's.

  std::string describe() const;
  /// Of a draft with so many slices, as `effort` counts it.
  double effort(const MappingProblem& problem, std::size_t slices) const;
  /// Nothing if the network does not fit so. The draft is not annealed, and not checked.
  std::optional<Mapping> draft(const MappingProblem& problem) const;
};

/// The starts besides the first draft, which has taken `cores` cores.
std::vector<Start> list_starts(const LayoutContext& context, std::size_t cores);

}  // namespace spikeloom::optimise
