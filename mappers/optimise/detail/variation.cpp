#include "mappers/optimise/detail/variation.hpp"

#include <algorithm>

#include "base/arithmetic.hpp"

namespace spikeloom::optimise {
namespace {

constexpr auto kept_samples = static_cast<std::size_t>(BySample::SizeAtCompileTime);

/// The numbers of the kept samples, and after them the end.
std::vector<std::size_t> pick_samples(std::size_t measured) {
  const std::size_t count = std::min(measured, kept_samples);
  const std::size_t first = std::min(count, Variation::first_samples);
  std::vector<std::size_t> picked;
  for (std::size_t place = 0; place <= count; ++place) {
    picked.push_back(
        place <= first ? place : first + (place - first) * (measured - first) / (count - first));
  }
  return picked;
}

std::vector<BySample> sum_over_area(const LayerActivity& activity, const Shape& shape,
                                    const std::vector<std::size_t>& picked) {
  const bool has_positions = std::ssize(*activity.samples.front().spikes) == shape.positions();
  const std::int64_t rows = has_positions ? shape.rows : 1;
  const std::int64_t columns = has_positions ? shape.columns : 1;
  std::vector<BySample> sums((rows + 1) * (columns + 1), BySample::Zero());
  for (std::int64_t row = 0; row < rows; ++row) {
    BySample in_row = BySample::Zero();
    for (std::int64_t column = 0; column < columns; ++column) {
      for (std::size_t place = 0; place + 1 < picked.size(); ++place) {
        in_row[place] += (*activity.samples[picked[place]].spikes)[row * columns + column];
      }
      const std::int64_t above = row * (columns + 1) + column + 1;
      sums[above + columns + 1] = sums[above] + in_row;
    }
  }
  return sums;
}

}  // namespace

Variation::Variation(const Network& network, const NetworkActivity& activity)
    : network_(network), summed_(activity.size()) {
  const std::vector<SampleActivity>& samples = activity.begin()->samples;
  if (samples.empty()) {
    weights_[0] = 1;
    return;
  }
  const std::vector<std::size_t> picked = pick_samples(samples.size());
  for (std::size_t place = 0; place + 1 < picked.size(); ++place) {
    for (std::size_t sample = picked[place]; sample < picked[place + 1]; ++sample) {
      weights_[place] += static_cast<float>(samples[sample].weight);
    }
  }
  for (const PopulationId layer : activity.ids()) {
    summed_[layer] = sum_over_area(activity[layer], network[layer].shape, picked);
  }
}

BySample Variation::spikes_around(PopulationId layer, const Box& box) const {
  const std::vector<BySample>& sums = summed_[layer];
  const Shape& shape = network_[layer].shape;
  if (sums.empty()) {
    return BySample::Ones();
  }
  if (std::ssize(sums) != (shape.rows + 1) * (shape.columns + 1) || box.size() == 0) {
    return sums.back();
  }
  const auto at = [&](std::int64_t row, std::int64_t column) -> const BySample& {
    return sums[row * (shape.columns + 1) + column];
  };
  return (at(box.rows.end, box.columns.end) - at(box.rows.begin, box.columns.end)) -
         (at(box.rows.end, box.columns.begin) - at(box.rows.begin, box.columns.begin));
}

BySample Variation::against_mean(PopulationId layer, const Box& box) const {
  const Shape& shape = network_[layer].shape;
  const double area = ratio(box.rows.size() * box.columns.size(), shape.positions());
  const BySample spikes =
      static_cast<float>(1 - LayerActivity::doubt) * spikes_around(layer, box) +
      static_cast<float>(LayerActivity::doubt * area) * spikes_around(layer, shape.box());
  const auto usual = static_cast<float>(mean(spikes));
  return usual > 0 ? BySample(spikes / usual) : BySample::Ones();
}

bool Variation::are_telling(std::size_t samples) const {
  constexpr double least_share = 0.2;
  BySample spikes = BySample::Zero();
  for (const PopulationId layer : summed_.ids()) {
    spikes += spikes_around(layer, network_[layer].shape.box());
  }
  return plain_mean(spikes, samples) >= least_share * mean(spikes);
}

double Variation::plain_mean(const BySample& figures, std::size_t samples) {
  return figures.head(samples).mean();
}

double Variation::mean_if_typical(const BySample& figures, std::size_t samples) const {
  if (samples == 1) {
    return figures[0];
  }
  return weights_[0] * figures[0] + (1 - weights_[0]) * figures.segment(1, samples - 1).mean();
}

}  // namespace spikeloom::optimise
