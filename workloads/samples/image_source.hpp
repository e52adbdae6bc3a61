#pragma once

#include "importers/arrays/array.hpp"
#include "importers/arrays/label_column.hpp"
#include "workloads/samples/sample_sources.hpp"

namespace spikeloom {

/// An array as rows of pixels, with one column of labels perhaps among them.
struct Images {
  Array array;
  Shape shape;
  std::optional<std::int64_t> label_column;

  std::int64_t row_length() const { return shape.size() + (label_column ? 1 : 0); }
  std::int64_t count() const { return array.size() / row_length(); }
  double pixel(std::int64_t image, std::int64_t number) const {
    const bool is_after_label = label_column && number >= *label_column;
    return array[image * row_length() + number + (is_after_label ? 1 : 0)];
  }
};

/// Throws InputError unless the array holds images of this shape.
Images read_images(std::string_view bytes, const std::string& file, Shape shape);

/// One sample for each image of an array. Each bright pixel spikes once, at the sample's start.
SampleSource make_image_source(std::string_view bytes, const InputSettings& input,
                               const Timeline& timeline, Network& network);

}  // namespace spikeloom
