#include "noc/detail/flat_routes.hpp"

namespace spikeloom {

const FlatRoutes::Part& FlatRoutes::from_branch(RouteId id, std::uint32_t branch) {
  const auto [known, is_new] = from_branch_.try_emplace({id, branch});
  if (is_new) {
    const Branch& entry = routes_[id].branches[branch];
    known->second = flatten(routes_[id], entry.first_child, entry.children);
  }
  return known->second;
}

/// Breadth first, which is the order in which a burst reserves the links.
FlatRoutes::Part FlatRoutes::flatten(const Route& route, std::uint32_t first_branch,
                                     std::uint32_t branches) {
  Part part{.first_segment = static_cast<std::uint32_t>(segments_.size()),
            .first_end = static_cast<std::uint32_t>(ends_.size())};
  std::vector<std::uint32_t> branch_of_segment{0};
  const auto add_segments = [&](std::uint32_t first, std::uint32_t count, std::uint32_t after) {
    for (std::uint32_t branch = first; branch < first + count; ++branch) {
      segments_.push_back({links_.place_of(route.branches[branch].link), after});
      branch_of_segment.push_back(branch);
    }
  };
  add_segments(first_branch, branches, 0);
  std::vector<End> exits;
  for (std::uint32_t segment = 1; segment < branch_of_segment.size(); ++segment) {
    const Branch& branch = route.branches[branch_of_segment[segment]];
    if (branch.joins_chips) {
      exits.push_back({segment, branch_of_segment[segment]});
    } else if (branch.children == 0) {
      ends_.push_back({segment, routes_.topology().tile_of(branch.link).value()});
    } else {
      add_segments(branch.first_child, branch.children, segment);
    }
  }
  part.segments = static_cast<std::uint32_t>(branch_of_segment.size() - 1);
  part.tiles = static_cast<std::uint32_t>(ends_.size() - part.first_end);
  part.exits = static_cast<std::uint32_t>(exits.size());
  ends_.insert(ends_.end(), exits.begin(), exits.end());
  return part;
}

}  // namespace spikeloom
