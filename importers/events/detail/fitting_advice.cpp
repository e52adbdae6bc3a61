#include "importers/events/detail/fitting_advice.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "base/arithmetic.hpp"
#include "base/text.hpp"

namespace spikeloom::events {
namespace {

/// The grid of so many channels and inputs whose shape is nearest to that of the region.
Grid nearest_grid(std::int64_t channels, std::int64_t size, const SensorCrop& region) {
  const std::int64_t area = size / channels;
  const bool is_upright = region.height > region.width;
  const std::int64_t long_side = std::max(region.width, region.height);
  const std::int64_t short_side = std::min(region.width, region.height);
  Grid best{channels, 1, area};
  for (std::int64_t side = 1; side * side <= area; ++side) {
    // A side may be one longer than in proportion, since a last block need not be whole.
    if (area % side == 0 && (side - 1) * long_side <= area / side * short_side) {
      best = {channels, side, area / side};
    }
  }
  return is_upright ? Grid{channels, best.width, best.height} : best;
}

/// What an input of one axis is likeliest to be the flattened form of.
Grid guess_flattened_grid(const Misfit& misfit, const EventSettings& settings, std::int64_t size) {
  const Grid single = nearest_grid(1, size, misfit.region);
  if (size % 2 != 0 || !misfit.sensor.has_polarity || settings.polarity != PolarityUse::separate) {
    return single;
  }
  const auto distortion = [&](const Grid& grid) {
    const auto stretch = static_cast<double>(grid.width * misfit.region.height) /
                         static_cast<double>(grid.height * misfit.region.width);
    return std::max(stretch, 1 / stretch);
  };
  const Grid paired = nearest_grid(2, size, misfit.region);
  return distortion(single) < distortion(paired) ? single : paired;
}

std::string crop_key(const SensorCrop& crop, bool has_rows) {
  return has_rows ? fmt::format("'crop: [{}, {}, {}, {}]'", crop.x, crop.y, crop.width, crop.height)
                  : fmt::format("'crop: [{}, {}]'", crop.x, crop.width);
}

std::string pool_key(std::int64_t x, std::int64_t y, bool has_rows) {
  return has_rows && x != y ? fmt::format("'pool: [{}, {}]'", x, y) : fmt::format("'pool: {}'", x);
}

std::vector<std::string> keys_to_keep_all(const Misfit& misfit, const EventSettings& settings,
                                          bool needs_crop) {
  const auto& [sensor, region, polarities, grid] = misfit;
  const bool has_rows = sensor.layout == Sensor::Layout::pixels;
  const std::int64_t x = divide_up(region.width, grid.width);
  const std::int64_t y = divide_up(region.height, grid.height);
  std::vector<std::string> keys;
  if (needs_crop) {
    keys.push_back(crop_key({region.x, region.y, x * grid.width, y * grid.height}, has_rows));
  }
  const bool is_pooled_enough = x <= settings.pool.first && y <= settings.pool.second;
  if (needs_crop ? std::pair(x, y) != settings.pool : !is_pooled_enough) {
    keys.push_back(pool_key(x, y, has_rows));
  }
  return keys;
}

/// Empty if that would leave nothing out.
std::vector<std::string> keys_to_keep_middle(const Misfit& misfit) {
  const auto& [sensor, region, polarities, grid] = misfit;
  const bool has_rows = sensor.layout == Sensor::Layout::pixels;
  const std::int64_t across = region.width / grid.width;
  const std::int64_t pool =
      std::max<std::int64_t>(1, has_rows ? std::min(across, region.height / grid.height) : across);
  SensorCrop crop{.width = pool * grid.width, .height = pool * grid.height};
  if (crop.width >= region.width && crop.height >= region.height) {
    return {};
  }
  crop.x = region.x + std::max<std::int64_t>(0, region.width - crop.width) / 2;
  crop.y = region.y + std::max<std::int64_t>(0, region.height - crop.height) / 2;
  return {crop_key(crop, has_rows), pool_key(pool, pool, has_rows)};
}

}  // namespace

std::string advise_on_fit(const Misfit& misfit, const EventSettings& settings,
                          const std::vector<std::int64_t>& input) {
  const bool needs_crop = is_flattened(misfit.sensor, input);
  Misfit aim = misfit;
  if (needs_crop) {
    aim.grid = guess_flattened_grid(misfit, settings, size_of(input));
  }
  if (aim.grid.channels > 1 && aim.polarities > aim.grid.channels) {
    return fmt::format("Number the polarities from 0 to {}.", aim.grid.channels - 1);
  }
  std::vector<std::string> sentences;
  if (const auto all = keys_to_keep_all(aim, settings, needs_crop); !all.empty()) {
    const std::vector<std::string> middle = keys_to_keep_middle(aim);
    sentences.push_back(
        fmt::format("If this is the right input, set {} to keep all of it{}.", join(all, " and "),
                    middle.empty() ? "" : ", or " + join(middle, " and ") + " to keep its middle"));
  }
  if (aim.polarities > aim.grid.channels) {
    sentences.emplace_back("The input has one channel, so set 'polarity: merge'.");
  }
  return join(sentences, " ");
}

}  // namespace spikeloom::events
