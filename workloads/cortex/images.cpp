#include "workloads/cortex/images.hpp"

#include <fmt/core.h>
#include <map>
#include <set>
#include "workloads/samples/detail/labels.hpp"

namespace spikeloom::cortex {

namespace {

double neighbours_of(std::span<const double> pixels, Shape image, Coord at) {
  double sum = -pixels[image.number(at)];
  const Range rows = Range{std::int64_t{at.row} - 1, at.row + 2}.overlap({0, image.rows});
  const Range columns =
      Range{std::int64_t{at.column} - 1, at.column + 2}.overlap({0, image.columns});
  for (std::int64_t row = rows.begin; row < rows.end; ++row) {
    for (std::int64_t column = columns.begin; column < columns.end; ++column) {
      sum += pixels[row * image.columns + column];
    }
  }
  return sum;
}

/// The images to train on, and then the rest.
std::vector<std::int64_t> order_of(const std::vector<std::int64_t>& labels,
                                   const ImageChoice& choice, std::size_t& training) {
  std::vector<std::int64_t> order;
  std::vector<std::int64_t> rest;
  std::map<std::int64_t, std::int64_t> seen;
  const std::int64_t classes = std::ssize(std::set(labels.begin(), labels.end()));
  for (std::int64_t image = 0; image < std::ssize(labels); ++image) {
    const bool is_trained_on = choice.picks_by_label ? ++seen[labels[image]] <= choice.per_class
                                                     : image < choice.per_class * classes;
    (is_trained_on ? order : rest).push_back(image);
  }
  training = order.size();
  order.insert(
      order.end(), rest.begin(),
      rest.begin() + std::min(choice.held_out.value_or(std::ssize(rest)), std::ssize(rest)));
  return order;
}

}  // namespace

std::vector<Spike> lgn_transform(std::span<const double> pixels, Shape image) {
  constexpr double contrast = 80;
  std::vector<Spike> spikes;
  for (Coord at; at.row < image.rows; ++at.row) {
    for (at.column = 0; at.column < image.columns; ++at.column) {
      const double difference = 8 * pixels[image.number(at)] - neighbours_of(pixels, image, at);
      if (std::abs(difference) > contrast) {
        spikes.push_back({{difference > 0 ? 0U : 1U, at.row, at.column}});
      }
    }
  }
  return spikes;
}

Examples read_examples(const ImageChoice& choice, InputFiles& files) {
  const auto is_images = [](const Array& array) { return array.shape().size() == 3; };
  const Array array = load_array(choice.images, {is_images}, files);
  const std::int64_t count = array.shape().empty() ? 0 : array.shape().front();
  const std::vector<std::int64_t> labels =
      read_labels(choice.labels, {.count = static_cast<std::uint64_t>(count)}, files);
  if (array.shape().size() != 3 || array.size() == 0 || std::ssize(labels) != count) {
    throw InputError(
        choice.images.named_at,
        fmt::format("the images are {}, and the labels {}", describe_shape(array.shape()),
                    labels.size()),
        "Give images by number, row and column, from 0 to 255, and one label for each.");
  }
  const Shape image{1, array.shape()[1], array.shape()[2]};
  Examples examples{.shape = {2, image.rows, image.columns}};
  std::vector<double> pixels(image.size());
  bool is_blank = true;
  for (const std::int64_t index : order_of(labels, choice, examples.training)) {
    for (std::int64_t pixel = 0; pixel < image.size(); ++pixel) {
      pixels[pixel] = array[index * image.size() + pixel];
    }
    is_blank &= examples.inputs.emplace_back(lgn_transform(pixels, image)).empty();
    examples.labels.push_back(labels[index]);
  }
  if (is_blank) {
    throw InputError({choice.images.path}, "no image has enough contrast to excite the LGN",
                     "Give pixels from 0 to 255.");
  }
  return examples;
}

Examples draw_patterns(std::size_t count, RandomStream random) {
  Examples examples{.shape = pattern_shape, .training = count};
  for (const std::size_t drawn : random.choose(count, (1U << pattern_shape.size()) - 1)) {
    std::vector<Spike>& spikes = examples.inputs.emplace_back();
    for (std::int64_t cell = 0; cell < pattern_shape.size(); ++cell) {
      if (((drawn + 1) >> cell & 1) != 0) {
        spikes.push_back({pattern_shape.coord(cell)});
      }
    }
    examples.labels.push_back(std::ssize(examples.labels));
  }
  return examples;
}

}  // namespace spikeloom::cortex
