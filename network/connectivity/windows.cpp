#include "network/connectivity/windows.hpp"

#include <algorithm>
#include <iterator>

namespace spikeloom {
namespace {

/// The sources that `targets` read along one axis. A stride wider than the window leaves gaps.
std::vector<Range> read_along(const Window& window, Range targets, std::int64_t sources) {
  std::vector<Range> runs;
  for (std::int64_t target = targets.begin; target < targets.end; ++target) {
    append_run(runs, window.reach({target, target + 1}).overlap({0, sources}));
  }
  return runs;
}

std::int64_t count_along(const Window& window, Range targets, std::int64_t sources) {
  const bool has_gaps = window.stride > window.size;
  return has_gaps ? total_size(read_along(window, targets, sources))
                  : window.reach(targets).overlap({0, sources}).size();
}

std::int64_t count_taps(const Window& window, Range targets, std::int64_t sources) {
  std::int64_t taps = 0;
  for (std::int64_t target = targets.begin; target < targets.end; ++target) {
    taps += window.reach({target, target + 1}).overlap({0, sources}).size();
  }
  return taps;
}

Range channels_read_by(const ConvolutionGeometry& geometry, Range targets) {
  const std::int64_t first_group = targets.begin / geometry.targets_per_group();
  const std::int64_t last_group = (targets.end - 1) / geometry.targets_per_group();
  return {first_group * geometry.sources_per_group(),
          (last_group + 1) * geometry.sources_per_group()};
}

std::vector<Range> sources_of_box(const ConvolutionGeometry& geometry, const Box& targets) {
  const Shape& source = geometry.source;
  const Range channels = channels_read_by(geometry, targets.channels);
  const std::vector<Range> rows = read_along(geometry.rows, targets.rows, source.rows);
  const std::vector<Range> columns = read_along(geometry.columns, targets.columns, source.columns);

  std::vector<Range> runs;
  for (std::int64_t channel = channels.begin; channel < channels.end; ++channel) {
    for (const Range band : rows) {
      for (std::int64_t row = band.begin; row < band.end; ++row) {
        const std::int64_t start = (channel * source.rows + row) * source.columns;
        for (const Range part : columns) {
          append_run(runs, {start + part.begin, start + part.end});
        }
      }
    }
  }
  return runs;
}

}  // namespace

std::vector<Range> window_sources(const ConvolutionGeometry& geometry, const NeuronSet& targets) {
  if (targets.is_box()) {
    return sources_of_box(geometry, targets.bounds());
  }
  // Targets at one position in one group read the same sources, so one of them stands for all.
  const Shape places{geometry.groups, geometry.target.rows, geometry.target.columns};
  std::vector<std::int64_t> distinct;
  for (std::uint32_t local = 0; local < targets.size(); ++local) {
    Coord at = targets.at(local);
    at.channel /= geometry.targets_per_group();
    distinct.push_back(places.number(at));
  }
  std::vector<Range> all;
  for (Range run : to_runs(std::move(distinct))) {
    while (run.size() > 0) {
      const Coord at = places.coord(run.begin);
      const std::int64_t channel = at.channel * geometry.targets_per_group();
      const Range columns{at.column, std::min(at.column + run.size(), places.columns)};
      std::ranges::copy(
          sources_of_box(geometry, {{channel, channel + 1}, {at.row, at.row + 1}, columns}),
          std::back_inserter(all));
      run.begin += columns.size();
    }
  }
  return merge_runs(std::move(all));
}

std::int64_t count_window_sources(const ConvolutionGeometry& geometry, const NeuronSet& targets) {
  if (!targets.is_box()) {
    return total_size(window_sources(geometry, targets));
  }
  const Box& box = targets.bounds();
  return channels_read_by(geometry, box.channels).size() *
         count_along(geometry.rows, box.rows, geometry.source.rows) *
         count_along(geometry.columns, box.columns, geometry.source.columns);
}

std::int64_t count_window_synapses(const ConvolutionGeometry& geometry, const NeuronSet& targets) {
  const auto taps_into = [&](Range rows, Range columns) {
    return count_taps(geometry.rows, rows, geometry.source.rows) *
           count_taps(geometry.columns, columns, geometry.source.columns);
  };
  if (const Box& box = targets.bounds(); targets.is_box()) {
    return taps_into(box.rows, box.columns) * box.channels.size() * geometry.sources_per_group();
  }
  std::int64_t taps = 0;
  for (std::uint32_t local = 0; local < targets.size(); ++local) {
    const Coord at = targets.at(local);
    taps += taps_into({at.row, at.row + 1}, {at.column, at.column + 1});
  }
  return taps * geometry.sources_per_group();
}

}  // namespace spikeloom
