#include "workloads/samples/image_source.hpp"

#include <fmt/core.h>

#include <memory>

namespace spikeloom {
namespace {

/// The same count of values is not enough: channels last would be misread silently.
bool holds_images(const Array& array, Shape shape) {
  const auto [channels, rows, columns] = shape;
  const std::int64_t row_length = shape.size() + (find_label_column(array) ? 1 : 0);
  const std::vector<std::int64_t>& stored = array.shape();
  const auto is_image = [&](const std::vector<std::int64_t>& extents) {
    const bool order_is_plain = rows * columns == 1 || without_ones(extents).size() <= 1;
    return size_of(extents) == row_length &&
           (order_is_plain || without_ones(extents) == without_ones({channels, rows, columns}));
  };
  return array.size() > 0 &&
         (is_image(stored) || (!stored.empty() && is_image({stored.begin() + 1, stored.end()})));
}

void check_shape(const Images& images, const std::string& file) {
  if (holds_images(images.array, images.shape)) {
    return;
  }
  if (images.label_column) {
    throw InputError(
        {file},
        fmt::format("the table has {} columns beside its labels, but each of the "
                    "network's samples has {} values",
                    images.array.shape().back() - 1, images.shape.size()),
        "Give one column for each value, in the order in which the network takes them.");
  }
  const auto [channels, rows, columns] = images.shape;
  const std::vector<std::int64_t> extents =
      rows * columns == 1 ? std::vector{channels} : without_ones({channels, rows, columns});
  throw InputError(
      {file},
      fmt::format("the array is {}, but each of the network's samples is {}",
                  describe_shape(images.array.shape()), describe_shape(extents)),
      fmt::format(
          "Give {} values for each sample, and transpose it if its axes are in another order. In a "
          "CSV file, a column of labels needs the header 'label'.",
          images.shape.size()));
}

/// Half of full scale, which is 255 unless no pixel is above 1.
double middle_grey(const Images& images) {
  for (std::int64_t image = 0; image < images.count(); ++image) {
    for (std::int64_t number = 0; number < images.shape.size(); ++number) {
      if (images.pixel(image, number) > 1) {
        return 128;
      }
    }
  }
  return 0.5;
}

std::vector<Spike> bright_pixels(const Images& images, std::int64_t image, double threshold) {
  std::vector<Spike> spikes;
  for (std::int64_t number = 0; number < images.shape.size(); ++number) {
    if (images.pixel(image, number) >= threshold) {
      spikes.push_back({images.shape.coord(number)});
    }
  }
  return spikes;
}

}  // namespace

Images read_images(std::string_view bytes, const std::string& file, Shape shape) {
  const ArrayNeeds needs{.fits = [shape](const Array& array) { return holds_images(array, shape); },
                         .rows_are_samples = true};
  Images images{read_array_for(needs, bytes, file), shape};
  images.label_column = find_label_column(images.array);
  check_shape(images, file);
  return images;
}

SampleSource make_image_source(std::string_view bytes, const InputSettings& input,
                               const Timeline& timeline, Network& network) {
  const std::string& file = input.input.path;
  const PopulationId first_layer(0);
  auto images = std::make_shared<Images>(read_images(bytes, file, network[first_layer].shape));

  const double threshold = input.input_threshold ? *input.input_threshold : middle_grey(*images);
  const PopulationId stimulus = add_stimulus(network, first_layer, 1);
  SampleSource source{.count = static_cast<std::uint64_t>(images->count()),
                      .noun = "image",
                      .notes = images->array.notes()};
  if (const std::optional<std::int64_t> column = images->label_column) {
    source.labels = labels_in(images->array, *column, file);
  }
  source.sample = [=](std::uint64_t index) {
    const Step step = timeline.step_at(static_cast<double>(index) * timeline.sample_time);
    Sample sample{.end = timeline.end_of(index)};
    sample.stimuli.push_back(
        {stimulus, step, bright_pixels(*images, static_cast<std::int64_t>(index), threshold)});
    return sample;
  };
  return source;
}

}  // namespace spikeloom
