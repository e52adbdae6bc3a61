// Cuts that give busy parts of a layer smaller boxes.
#pragma once

#include <vector>

#include "mappers/optimise/detail/layout_context.hpp"
#include "mappers/packer.hpp"

namespace spikeloom::optimise {

/// The axes along which a box of a layer group may be cut.
std::vector<Axis> divisible_axes(const LayoutContext& context, std::size_t group, const Box& box);

/// How many places along `axis` hold about `share` of a box's work. It leaves neither side empty.
std::int64_t size_for_share(LayoutContext& context, std::size_t group, const Box& box, Axis axis,
                            double share);

/// The boxes of a grid. With an `evenness` of 0 they have equal work, and with 1 equal sizes.
std::vector<Box> cut_balanced(LayoutContext& context, std::size_t group, const Shape& grid,
                              double evenness);

}  // namespace spikeloom::optimise
