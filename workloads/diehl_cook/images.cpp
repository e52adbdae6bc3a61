#include "workloads/diehl_cook/images.hpp"

#include <fmt/core.h>

#include <cmath>

#include "importers/arrays/array.hpp"
#include "workloads/samples/detail/labels.hpp"

namespace spikeloom::diehl_cook {
namespace {

Shape shape_of_an_image(const std::vector<std::int64_t>& extents) {
  if (extents.size() == 2) {
    return {extents[1]};
  }
  return extents.size() == 3 ? Shape{1, extents[1], extents[2]}
                             : Shape{extents[1], extents[2], extents[3]};
}

std::vector<Pixel> read_image(const Array& array, std::int64_t image, Shape shape,
                              const std::string& file) {
  const std::int64_t first = image * shape.size();
  double squares = 0;
  for (std::int64_t number = 0; number < shape.size(); ++number) {
    const double value = array[first + number];
    if (value < 0) {
      throw InputError({file}, fmt::format("image {} has a pixel of {:g}", image, value),
                       "A pixel sets a rate, so shift the images to make black 0.");
    }
    squares += value * value;
  }
  std::vector<Pixel> pixels;
  for (std::int64_t number = 0; number < shape.size(); ++number) {
    if (const double value = array[first + number]; value > 0) {
      pixels.push_back({shape.coord(number), static_cast<float>(value / std::sqrt(squares))});
    }
  }
  return pixels;
}

}  // namespace

LabelledImages read_images(const FileName& images, const FileName& labels, std::int64_t most,
                           InputFiles& files) {
  const auto holds_images = [](const Array& array) {
    return array.shape().size() >= 2 && array.shape().size() <= 4 && array.size() > 0;
  };
  const Array array = load_array(images, {holds_images}, files);
  if (!holds_images(array) || array.find_column({"label"})) {
    throw InputError({images.path},
                     fmt::format("this array of {} is no set of images without labels",
                                 describe_shape(array.shape())),
                     "Give one row or one matrix of pixels for each image, and put the labels in a "
                     "file of their own.");
  }
  const std::int64_t count = array.shape().front();
  LabelledImages set{
      .shape = shape_of_an_image(array.shape()),
      .labels = read_labels(labels, {.count = static_cast<std::uint64_t>(count)}, files)};
  if (std::ssize(set.labels) != count) {
    throw InputError(labels.named_at,
                     fmt::format("there are {} images, but {} labels", count, set.labels.size()),
                     "Give one label for each image.");
  }
  for (std::int64_t image = 0; image < std::min(count, most); ++image) {
    set.pixels.push_back(read_image(array, image, set.shape, images.path));
  }
  set.labels.resize(set.pixels.size());
  return set;
}

std::vector<Spike> draw_spikes(const std::vector<Pixel>& image, double intensity,
                               RandomStream& random) {
  std::vector<Spike> spikes;
  for (const auto& [at, brightness] : image) {
    if (random.chance(intensity * brightness)) {
      spikes.push_back({at});
    }
  }
  return spikes;
}

}  // namespace spikeloom::diehl_cook
