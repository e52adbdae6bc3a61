#include "workloads/pilotnet/frames.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <filesystem>

#include "base/arithmetic.hpp"
#include "importers/arrays/npz.hpp"
#include "importers/images.hpp"

namespace spikeloom::pilotnet {
namespace {

/// Maps black to -1 and white to 1, rounding towards zero.
std::int16_t from_pixel(double pixel) {
  return static_cast<std::int16_t>(128 * pixel / 255 - 64);
}

/// How far apart neighbours along each axis are in an array of frames.
struct Layout {
  std::int64_t frames;
  std::int64_t frame_stride;
  Shape strides;
};

Layout layout_of(const Array& array, Shape shape, const std::string& file) {
  using Extents = std::vector<std::int64_t>;
  const auto [channels, rows, columns] = shape;
  const std::int64_t count = array.size() / shape.size();
  Extents stored = array.shape();
  if (stored.size() == 3) {
    stored.insert(stored.begin(), 1);
  }
  if (count > 0 && stored == Extents{count, channels, rows, columns}) {
    return {count, shape.size(), {shape.positions(), columns, 1}};
  }
  if (count > 0 && stored == Extents{count, rows, columns, channels}) {
    return {count, shape.size(), {1, columns * channels, channels}};
  }
  if (count > 0 && stored == Extents{columns, rows, channels, count}) {  // Lava's order.
    return {count, 1, {count, channels * count, rows * channels * count}};
  }
  throw InputError({file},
                   fmt::format("the array is {}, but the network takes frames of {} x {} x {}",
                               describe_shape(array.shape()), channels, rows, columns),
                   "Store them by frame, channel, row and column, or with the channel last.");
}

Frame take_frame(const Array& array, const Layout& layout, std::int64_t index, Shape shape,
                 const std::string& file) {
  Frame frame;
  frame.reserve(shape.size());
  for (std::int64_t position = 0; position < shape.positions(); ++position) {
    const std::int64_t first = index * layout.frame_stride +
                               position / shape.columns * layout.strides.rows +
                               position % shape.columns * layout.strides.columns;
    for (std::int64_t channel = 0; channel < shape.channels; ++channel) {
      const double value = array[first + channel * layout.strides.channels];
      if (value != round_to_even(value) ||
          std::abs(value) > std::numeric_limits<std::int16_t>::max()) {
        throw InputError({file}, fmt::format("frame {} has the value {}", index, value),
                         "Store pixels as uint8, or the network's input as whole 64ths.");
      }
      frame.push_back(array.holds_bytes() ? from_pixel(value) : static_cast<std::int16_t>(value));
    }
  }
  return frame;
}

/// All the frames that a path holds, to be read one at a time.
struct Source {
  std::int64_t count = 0;
  std::function<Frame(std::int64_t)> frame;
  std::vector<double> steering;
};

Source open_folder(const FileName& folder, Shape shape, InputFiles& files) {
  if (shape.channels != 3) {
    throw InputError(
        folder.named_at,
        fmt::format("images have 3 channels, but the network takes {}", shape.channels),
        "Give the frames as an array.");
  }
  const std::vector<FileName> images = list_images(folder);
  return {std::ssize(images), [images, shape, &files](std::int64_t index) {
            const std::vector<std::uint8_t> pixels =
                read_image(files.read_bytes(images[index]), images[index].path,
                           static_cast<int>(shape.rows), static_cast<int>(shape.columns));
            Frame frame(pixels.size());
            std::ranges::transform(pixels, frame.begin(), from_pixel);
            return frame;
          }};
}

Source open_array(Array array, Shape shape, const std::string& file) {
  const Layout layout = layout_of(array, shape, file);
  return {layout.frames, [array = std::move(array), layout, shape, file](std::int64_t index) {
            return take_frame(array, layout, index, shape, file);
          }};
}

Source open_source(const FileName& file, Shape shape, InputFiles& files) {
  if (std::error_code missing; std::filesystem::is_directory(file.path, missing)) {
    return open_folder(file, shape, files);
  }
  const std::string bytes = files.read_bytes(file);
  if (!is_npz(bytes)) {
    return open_array(read_array(bytes, file.path, "npy"), shape, file.path);
  }
  std::map<std::string, Array> arrays = read_npz(bytes, file.path);
  if (!arrays.contains("frames")) {
    throw InputError({file.path}, "the archive has no array 'frames'",
                     "Save it with numpy.savez(file, frames=...).");
  }
  Source source = open_array(std::move(arrays.at("frames")), shape, file.path);
  if (arrays.contains("steering")) {
    source.steering = arrays.at("steering").to_vector<double>();
  }
  return source;
}

}  // namespace

void VideoSettings::declare(Schema& schema) {
  schema.file({"frames", "", "An .npy or .npz array of frames, or a folder of JPEG or PNG images"},
              frames);
  schema.file(
      {"steering", "", "The true angle of each frame in radians, as one column (CSV or .npy)"},
      steering);
  schema.integer({"first_frame", "0", "The frame to start from, with all neurons at rest"},
                 first_frame, {0, 100'000'000});
  schema.integer({"samples", "", "How many frames to run; all the rest if unset"}, samples,
                 {1, 100'000'000});
}

Video read_video(const VideoSettings& video, const Node& settings, Shape shape, InputFiles& files) {
  Source source = open_source(video.frames, shape, files);
  if (video.steering) {
    source.steering =
        load_array(video.steering, needs_size({source.count}), files).to_vector<double>();
  }
  if (!source.steering.empty() && std::ssize(source.steering) != source.count) {
    throw InputError(settings.where_is(video.steering ? "steering" : "frames"),
                     fmt::format("there are {} steering angles for {} frames",
                                 source.steering.size(), source.count),
                     "Give one number for each frame, and no other column.");
  }
  const std::int64_t end = video.samples ? video.first_frame + *video.samples
                                         : std::max(source.count, video.first_frame + 1);
  if (end > source.count) {
    throw InputError(settings.where_is(video.samples ? "samples" : "first_frame"),
                     fmt::format("frame {} is asked for, but the last of '{}' is {}", end - 1,
                                 video.frames.path, source.count - 1),
                     "Lower workload.first_frame or workload.samples; frames count from 0.");
  }
  Video chosen;
  for (std::int64_t index = video.first_frame; index < end; ++index) {
    chosen.frames.push_back(source.frame(index));
    if (!source.steering.empty()) {
      chosen.steering.push_back(source.steering[index]);
    }
  }
  return chosen;
}

}  // namespace spikeloom::pilotnet
