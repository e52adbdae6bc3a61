#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>
#include "base/input_files.hpp"
#include "base/random.hpp"
#include "network/spike.hpp"

namespace spikeloom::cortex {

/// Labelled inputs: those to train on, and then those that are held out.
struct Examples {
  Shape shape;
  std::vector<std::vector<Spike>> inputs;
  std::vector<std::int64_t> labels;
  std::size_t training = 0;
};

/// Channel 0 is on where a pixel stands out from its eight neighbours, and channel 1 where it falls
/// below them.
std::vector<Spike> lgn_transform(std::span<const double> pixels, Shape image);

struct ImageChoice {
  FileName images;
  FileName labels;
  /// The first so many of each class are trained on.
  std::int64_t per_class = 0;
  std::optional<std::int64_t> held_out;
  /// If false, the first `per_class` x classes images are trained on, whatever their labels.
  bool picks_by_label = true;
};

Examples read_examples(const ImageChoice& choice, InputFiles& files);

inline constexpr Shape pattern_shape{1, 3, 3};

/// Different non-empty patterns, each its own class.
Examples draw_patterns(std::size_t count, RandomStream random);

}  // namespace spikeloom::cortex
