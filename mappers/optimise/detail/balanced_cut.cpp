#include "mappers/optimise/detail/balanced_cut.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace spikeloom::optimise {
namespace {

constexpr double weighing_a_box = 120;

/// The share of a layer group's work that lies in a box.
double share_of_work(LayoutContext& context, std::size_t group, const Box& box, double evenness) {
  const LayerGroup& layers = context.groups[group];
  double input = 0;
  for (const Placement& slice : slices_in(layers, box, context.problem.network)) {
    input += context.work.share_of_input(slice.population, slice.neurons);
    context.operations += weighing_a_box;
  }
  return std::lerp(ratio(input, layers.layers.size()), ratio(box.size(), layers.shape.size()),
                   evenness);
}

/// The size among `sizes`, both ends included, whose first part comes nearest to `wanted`.
std::int64_t find_size(Range sizes, double wanted, const auto& work_of_size) {
  while (sizes.end - sizes.begin > 1) {
    const std::int64_t middle = (sizes.begin + sizes.end) / 2;
    (work_of_size(middle) < wanted ? sizes.begin : sizes.end) = middle;
  }
  const bool is_lower_nearer = sizes.begin == sizes.end || wanted - work_of_size(sizes.begin) <
                                                               work_of_size(sizes.end) - wanted;
  return is_lower_nearer ? sizes.begin : sizes.end;
}

std::vector<Box> cut_along(LayoutContext& context, std::size_t group, Box rest, Axis axis,
                           std::int64_t parts, double evenness) {
  const auto work_in = [&](const Box& box) { return share_of_work(context, group, box, evenness); };
  std::vector<Box> boxes;
  for (; parts > 1; --parts) {
    const std::int64_t size =
        find_size({1, (rest.*axis).size() - parts + 1}, work_in(rest) / static_cast<double>(parts),
                  [&](std::int64_t first) { return work_in(cut(rest, axis, first).first); });
    std::tie(boxes.emplace_back(), rest) = cut(rest, axis, size);
  }
  boxes.push_back(rest);
  return boxes;
}

}  // namespace

std::vector<Axis> divisible_axes(const LayoutContext& context, std::size_t group, const Box& box) {
  std::vector<Axis> axes = axes_to_cut(box);
  if (context.groups[group].competes) {
    std::erase(axes, &Box::channels);
  }
  return axes;
}

std::int64_t size_for_share(LayoutContext& context, std::size_t group, const Box& box, Axis axis,
                            double share) {
  const auto work_in = [&](const Box& part) { return share_of_work(context, group, part, 0.2); };
  return find_size({1, (box.*axis).size() - 1}, share * work_in(box),
                   [&](std::int64_t first) { return work_in(cut(box, axis, first).first); });
}

std::vector<Box> cut_balanced(LayoutContext& context, std::size_t group, const Shape& grid,
                              double evenness) {
  const Shape& shape = context.groups[group].shape;
  std::array<std::pair<Axis, std::int64_t>, 3> cuts{
      {{&Box::channels, grid.channels}, {&Box::rows, grid.rows}, {&Box::columns, grid.columns}}};
  // Each band is cut for itself, so the axis with the most places in a piece can even it out last.
  if (shape.rows * grid.columns > shape.columns * grid.rows) {
    std::swap(cuts[1], cuts[2]);
  }
  std::vector<Box> boxes{shape.box()};
  for (const auto& [axis, parts] : cuts) {
    for (const Box& band : std::exchange(boxes, {})) {
      std::ranges::copy(cut_along(context, group, band, axis, parts, evenness),
                        std::back_inserter(boxes));
    }
  }
  return boxes;
}

}  // namespace spikeloom::optimise
