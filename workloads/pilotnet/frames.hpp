#pragma once

#include <optional>
#include <vector>

#include "base/input_files.hpp"
#include "base/settings/schema.hpp"
#include "network/geometry.hpp"

namespace spikeloom::pilotnet {

/// Pixels in 64ths, by row, column and channel.
using Frame = std::vector<std::int16_t>;

struct Video {
  std::vector<Frame> frames;
  /// The true angle for each frame, or nothing.
  std::vector<double> steering;
};

struct VideoSettings {
  FileName frames;
  FileName steering;
  std::int64_t first_frame = 0;
  std::optional<std::int64_t> samples;

  void declare(Schema& schema);
};

/// Reads the chosen frames from an array, an .npz archive or a folder of images. `settings` says
/// where each setting was written.
Video read_video(const VideoSettings& video, const Node& settings, Shape shape, InputFiles& files);

}  // namespace spikeloom::pilotnet
