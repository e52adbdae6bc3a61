// A spike reaches a rectangle of positions in a box of targets. The box is ordered by row, column
// and channel, and the weights are reordered to match, so that the whole rectangle is one weight
// block.

#include "network/connectivity/convolution_kernel.hpp"

namespace spikeloom {
namespace {

/// Where each tap of a window is stored. Neighbouring targets see one source through taps that are
/// a stride apart and descending, so such taps are stored side by side.
std::vector<std::int64_t> tap_slots(const Window& window) {
  std::vector<std::int64_t> slots(window.size);
  std::int64_t next = 0;
  for (std::int64_t last = window.size - 1; next < window.size; --last) {
    for (std::int64_t tap = last; tap >= 0; tap -= window.stride) {
      slots[tap] = next++;
    }
  }
  return slots;
}

/// What one source coordinate contributes to a weight block, as offsets that add up over the three
/// axes.
struct Reach {
  std::uint32_t targets = 0;
  std::uint32_t sum_offset = 0;
  std::uint32_t weight_offset = 0;
};

/// A `Reach` for each source coordinate near the box, along one axis.
class ReachTable {
 public:
  explicit ReachTable(Range sources)
      : first_(sources.begin), size_(sources.size()), entries_(size_) {}

  void set(std::int64_t source, std::int64_t targets, std::int64_t sum, std::int64_t weight) {
    entries_[source - first_] = {static_cast<std::uint32_t>(targets),
                                 static_cast<std::uint32_t>(sum),
                                 static_cast<std::uint32_t>(weight)};
  }

  /// Null for a source without a target in the box.
  const Reach* find(std::uint32_t source) const {
    const auto index = static_cast<std::uint64_t>(source - first_);
    return index < size_ && entries_[index].targets > 0 ? &entries_[index] : nullptr;
  }

 private:
  std::int64_t first_;
  std::size_t size_;
  std::vector<Reach> entries_;
};

ReachTable along_window(const Window& window, Range targets, std::int64_t extent,
                        std::int64_t sum_stride, std::int64_t weight_stride) {
  const std::vector<std::int64_t> slots = tap_slots(window);
  const Range sources = window.reach(targets).overlap({0, extent});
  ReachTable table(sources);
  for (std::int64_t source = sources.begin; source < sources.end; ++source) {
    const std::int64_t padded = source + window.padding;
    const std::int64_t first =
        padded < window.size ? 0 : (padded - window.size) / window.stride + 1;
    const Range reached = targets.overlap({first, padded / window.stride + 1});
    if (reached.size() > 0) {
      table.set(source, reached.size(), (reached.begin - targets.begin) * sum_stride,
                slots[padded - reached.begin * window.stride] * weight_stride);
    }
  }
  return table;
}

/// Weights are stored by source channel within its group, row slot, column slot and target channel.
class ConvolutionKernel : public SynapseKernel {
 public:
  ConvolutionKernel(const ConvolutionGeometry& geometry, const Box& targets)
      : window_columns_(geometry.columns.size),
        depth_(static_cast<std::uint32_t>(targets.channels.size())),
        strides_{static_cast<std::uint32_t>(targets.columns.size() * depth_),
                 static_cast<std::uint32_t>(geometry.columns.size * depth_)},
        rows_(along_window(geometry.rows, targets.rows, geometry.source.rows, strides_.sums,
                           strides_.weights)),
        columns_(along_window(geometry.columns, targets.columns, geometry.source.columns, depth_,
                              depth_)),
        channels_({0, geometry.source.channels}) {
    for (std::int64_t source = 0; source < geometry.source.channels; ++source) {
      const std::int64_t first =
          source / geometry.sources_per_group() * geometry.targets_per_group();
      const Range reached = targets.channels.overlap({first, first + geometry.targets_per_group()});
      const std::int64_t offset = reached.begin - targets.channels.begin;
      const std::int64_t filter = source % geometry.sources_per_group();
      channels_.set(source, reached.size(), offset,
                    filter * geometry.rows.size * strides_.weights + offset);
    }
  }

  WeightBlockStrides strides() const { return strides_; }

  bool is_self_contained() const override { return true; }

  IntegrationWork spread(std::span<const Spike> spikes,
                         WeightBlockList& weight_blocks) const override {
    IntegrationWork work;
    const std::uint32_t depth = depth_;
    WeightBlock* next = weight_blocks.extend(spikes.size() * window_columns_);
    for (const Spike& spike : spikes) {
      const Reach* channel = channels_.find(spike.at.channel);
      const Reach* row = rows_.find(spike.at.row);
      const Reach* column = columns_.find(spike.at.column);
      if (channel == nullptr || row == nullptr || column == nullptr) {
        continue;
      }
      const std::uint64_t positions = std::uint64_t{row->targets} * column->targets;
      work += {.events = 1, .runs = positions, .synapses = positions * channel->targets};

      const std::uint32_t sum = row->sum_offset + column->sum_offset + channel->sum_offset;
      const std::uint32_t weight =
          row->weight_offset + column->weight_offset + channel->weight_offset;
      // The columns run together only if the spike reaches every channel of the box.
      if (channel->targets == depth) {
        *next++ = {sum, weight, spike.value, column->targets * depth, row->targets};
        continue;
      }
      for (std::uint32_t offset = 0; offset < column->targets * depth; offset += depth) {
        *next++ = {sum + offset, weight + offset, spike.value, channel->targets, row->targets};
      }
    }
    weight_blocks.keep_until(next);
    return work;
  }

 private:
  std::size_t window_columns_;
  std::uint32_t depth_;
  WeightBlockStrides strides_;
  ReachTable rows_;
  ReachTable columns_;
  ReachTable channels_;
};

/// For a box with one channel, which hears one channel at a stride of 1.
class StencilKernel final : public ConvolutionKernel {
 public:
  StencilKernel(const ConvolutionGeometry& geometry, const Box& targets)
      : ConvolutionKernel(geometry, targets),
        stencil_{static_cast<std::uint32_t>(targets.rows.size()),
                 static_cast<std::uint32_t>(targets.columns.size()),
                 static_cast<std::uint32_t>(geometry.rows.size),
                 static_cast<std::uint32_t>(geometry.columns.size)},
        corner_{static_cast<std::uint32_t>(targets.channels.begin / geometry.targets_per_group()),
                static_cast<std::uint32_t>(geometry.rows.reach(targets.rows).begin),
                static_cast<std::uint32_t>(geometry.columns.reach(targets.columns).begin)},
        targets_by_row_(count_targets(stencil_.rows, stencil_.window_rows)),
        targets_by_column_(count_targets(stencil_.columns, stencil_.window_columns)) {}

  static bool suits(const ConvolutionGeometry& geometry, const Box& targets) {
    constexpr std::int64_t narrowest = 32;
    return targets.channels.size() == 1 && geometry.sources_per_group() == 1 &&
           geometry.rows.stride == 1 && geometry.columns.stride == 1 &&
           targets.columns.size() >= narrowest;
  }

  std::optional<Stencil> stencil() const override { return stencil_; }

  IntegrationWork paint(std::span<const Spike> spikes,
                        std::span<std::int16_t> plane) const override {
    const Coord corner = corner_;
    const std::span<const std::uint64_t> by_row = targets_by_row_;
    const std::span<const std::uint64_t> by_column = targets_by_column_;
    std::uint64_t events = 0;
    std::uint64_t synapses = 0;
    for (const Spike& spike : spikes) {
      // These wrap round, so the corner may lie in the padding and a spike before the corner.
      const std::uint32_t row = spike.at.row - corner.row;
      const std::uint32_t column = spike.at.column - corner.column;
      if (spike.at.channel == corner.channel && row < by_row.size() && column < by_column.size()) {
        std::int16_t& place = plane[row * by_column.size() + column];
        place = static_cast<std::int16_t>(place + spike.value);
        ++events;
        synapses += by_row[row] * by_column[column];
      }
    }
    return {.events = events, .runs = synapses, .synapses = synapses};
  }

 private:
  /// For each place of the plane along one axis.
  static std::vector<std::uint64_t> count_targets(std::uint64_t targets, std::uint64_t window) {
    std::vector<std::uint64_t> counts(targets + window - 1);
    for (std::uint64_t place = 0; place < counts.size(); ++place) {
      counts[place] = std::min({place + 1, counts.size() - place, targets, window});
    }
    return counts;
  }

  Stencil stencil_;
  Coord corner_;  ///< The source at the plane's first place.
  std::vector<std::uint64_t> targets_by_row_;
  std::vector<std::uint64_t> targets_by_column_;
};

std::vector<float> reorder(const ConvolutionGeometry& geometry, std::span<const float> weights,
                           Range channels) {
  const std::vector<std::int64_t> row_slots = tap_slots(geometry.rows);
  const std::vector<std::int64_t> column_slots = tap_slots(geometry.columns);
  std::vector<float> reordered(channels.size() * geometry.weights_per_target());
  std::int64_t next = channels.begin * geometry.weights_per_target();
  for (std::int64_t channel = 0; channel < channels.size(); ++channel) {
    for (std::int64_t filter = 0; filter < geometry.sources_per_group(); ++filter) {
      for (const std::int64_t row : row_slots) {
        for (const std::int64_t column : column_slots) {
          const std::int64_t tap =
              (filter * geometry.rows.size + row) * geometry.columns.size + column;
          reordered[tap * channels.size() + channel] = weights[next++];
        }
      }
    }
  }
  return reordered;
}

}  // namespace

SliceSynapses lay_out_windows(const ConvolutionGeometry& geometry, const Box& targets) {
  std::unique_ptr<ConvolutionKernel> kernel =
      StencilKernel::suits(geometry, targets)
          ? std::make_unique<StencilKernel>(geometry, targets)
          : std::make_unique<ConvolutionKernel>(geometry, targets);
  const WeightBlockStrides strides = kernel->strides();
  return {.kernel = std::move(kernel),
          .strides = strides,
          .run_length = std::min(targets.channels.size(), geometry.targets_per_group())};
}

SliceSynapses lay_out_convolution(const ConvolutionGeometry& geometry,
                                  std::span<const float> weights, const Box& targets) {
  SliceSynapses synapses = lay_out_windows(geometry, targets);
  synapses.weights = reorder(geometry, weights, targets.channels);
  return synapses;
}

}  // namespace spikeloom
