#pragma once

#include <cstdint>
#include <vector>

#include "base/input_files.hpp"
#include "base/random.hpp"
#include "network/geometry.hpp"
#include "network/spike.hpp"

namespace spikeloom::diehl_cook {

struct Pixel {
  Coord at;
  float brightness = 0;
};

/// Images without their black pixels, each scaled to a Euclidean length of 1.
struct LabelledImages {
  Shape shape;
  std::vector<std::vector<Pixel>> pixels;
  std::vector<std::int64_t> labels;
};

/// The first `most` of a file's.
LabelledImages read_images(const FileName& images, const FileName& labels, std::int64_t most,
                           InputFiles& files);

/// The spikes of one step. A pixel fires with a chance of its brightness times `intensity`.
std::vector<Spike> draw_spikes(const std::vector<Pixel>& image, double intensity,
                               RandomStream& random);

}  // namespace spikeloom::diehl_cook
