#include "network/connectivity/convolution.hpp"

#include <stdexcept>

#include "network/connectivity/convolution_kernel.hpp"
#include "network/connectivity/scattered_kernel.hpp"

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

class Convolution : public Connectivity {
 public:
  Convolution(const ConvolutionGeometry& geometry, std::vector<float> weights)
      : Connectivity(geometry.source, geometry.target),
        geometry_(geometry),
        weights_(std::move(weights)) {}

  std::string_view name() const override {
    return geometry_.groups > 1 && geometry_.sources_per_group() == 1 ? "pooling" : "convolution";
  }
  const ConvolutionGeometry* geometry() const override { return &geometry_; }
  std::span<const float> weights() const override { return weights_; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> weights) const override {
    return make_convolution(geometry_, std::move(weights));
  }
  SharedTargets shared_targets() const override {
    return geometry_.groups == 1 ? SharedTargets::same_position : SharedTargets::none;
  }
  std::int64_t largest_fan_in() const override { return geometry_.weights_per_target(); }

  bool keeps_position() const override {
    return geometry_.rows.stride == 1 && geometry_.columns.stride == 1 &&
           source_shape().rows == target_shape().rows &&
           source_shape().columns == target_shape().columns;
  }

  std::vector<Range> sources_of(const NeuronSet& targets) const override {
    if (targets.is_box()) {
      return sources_of_box(targets.bounds());
    }
    // Targets at one position in one group read the same sources, so one of them stands for all.
    const Shape places{geometry_.groups, target_shape().rows, target_shape().columns};
    std::vector<std::int64_t> distinct;
    for (std::uint32_t local = 0; local < targets.size(); ++local) {
      Coord at = targets.at(local);
      at.channel /= geometry_.targets_per_group();
      distinct.push_back(places.number(at));
    }
    std::vector<Range> all;
    for (Range run : to_runs(std::move(distinct))) {
      while (run.size() > 0) {
        const Coord at = places.coord(run.begin);
        const std::int64_t channel = at.channel * geometry_.targets_per_group();
        const Range columns{at.column, std::min(at.column + run.size(), places.columns)};
        std::ranges::copy(sources_of_box({{channel, channel + 1}, {at.row, at.row + 1}, columns}),
                          std::back_inserter(all));
        run.begin += columns.size();
      }
    }
    return merge_runs(std::move(all));
  }

  std::int64_t count_sources(const NeuronSet& targets) const override {
    if (!targets.is_box()) {
      return Connectivity::count_sources(targets);
    }
    const Box& box = targets.bounds();
    return channels_read_by(box.channels).size() *
           count_along(geometry_.rows, box.rows, source_shape().rows) *
           count_along(geometry_.columns, box.columns, source_shape().columns);
  }

  std::int64_t count_synapses(const NeuronSet& targets) const override {
    std::int64_t taps = 0;
    for (std::uint32_t local = 0; local < targets.size(); ++local) {
      const Coord at = targets.at(local);
      taps += count_along(geometry_.rows, {at.row, at.row + 1}, source_shape().rows) *
              count_along(geometry_.columns, {at.column, at.column + 1}, source_shape().columns);
    }
    return taps * geometry_.sources_per_group();
  }

  SynapseStorage storage_for(const NeuronSet& targets) const override {
    const std::int64_t channels = std::min(targets.bounds().channels.size(), targets.size());
    return {.weights = channels * geometry_.weights_per_target()};
  }

  SliceSynapses lay_out(const NeuronSet& targets) const override {
    SliceSynapses boxed = lay_out_convolution(geometry_, weights_, targets.bounds());
    return targets.is_box() ? std::move(boxed) : scatter(std::move(boxed), targets);
  }

 private:
  Range channels_read_by(Range targets) const {
    const std::int64_t first_group = targets.begin / geometry_.targets_per_group();
    const std::int64_t last_group = (targets.end - 1) / geometry_.targets_per_group();
    return {first_group * geometry_.sources_per_group(),
            (last_group + 1) * geometry_.sources_per_group()};
  }

  std::vector<Range> sources_of_box(const Box& targets) const {
    const Shape& source = source_shape();
    const Range channels = channels_read_by(targets.channels);
    const std::vector<Range> rows = read_along(geometry_.rows, targets.rows, source.rows);
    const std::vector<Range> columns =
        read_along(geometry_.columns, targets.columns, source.columns);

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

  ConvolutionGeometry geometry_;
  std::vector<float> weights_;
};

bool is_valid(const Window& window) {
  return window.size >= 1 && window.stride >= 1 && window.padding >= 0;
}

}  // namespace

std::shared_ptr<const Connectivity> make_convolution(const ConvolutionGeometry& geometry,
                                                     std::vector<float> weights) {
  if (!is_valid(geometry.rows) || !is_valid(geometry.columns) || geometry.groups < 1 ||
      geometry.source.channels % geometry.groups != 0 ||
      geometry.target.channels % geometry.groups != 0 ||
      std::ssize(weights) != geometry.target.channels * geometry.weights_per_target()) {
    throw std::invalid_argument("a convolution's windows, groups and weights do not agree");
  }
  return std::make_shared<Convolution>(geometry, std::move(weights));
}

std::shared_ptr<const Connectivity> make_pooling(Shape source, Window rows, Window columns,
                                                 float weight) {
  const Shape target{source.channels, rows.targets_over(source.rows),
                     columns.targets_over(source.columns)};
  return make_convolution({source, target, rows, columns, source.channels},
                          std::vector<float>(source.channels * rows.size * columns.size, weight));
}

}  // namespace spikeloom
