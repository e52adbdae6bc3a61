#include "workloads/described/samples.hpp"

#include <fmt/core.h>

#include "importers/arrays/array.hpp"

namespace spikeloom::described {

std::int64_t SampleCount::agree_on(std::int64_t available, const Location& where) {
  if (wanted_ && available < *wanted_) {
    throw InputError(where,
                     fmt::format("this has {} samples, but {} are asked for", available, *wanted_),
                     fmt::format("Set workload.samples to {} or fewer.", available));
  }
  if (!wanted_ && count_ && available != *count_) {
    throw InputError(
        where, fmt::format("this has {} samples, but an earlier input has {}", available, *count_),
        "Give all as many, or run the first few with workload.samples.");
  }
  count_ = wanted_.value_or(available);
  return *count_;
}

std::vector<NeuronValues> read_per_sample(const Node& given, Shape shape, SampleCount& samples,
                                          InputFiles& files) {
  const auto has_rows_that_fit = [shape](const Array& array) {
    const std::int64_t each =
        array.size() == 0 || array.shape().empty() ? 0 : array.size() / array.shape().front();
    return each == 1 || each == shape.channels || each == shape.size();
  };
  const auto [extents, values] = read_numbers_for({has_rows_that_fit}, given, given.key, files);
  const std::int64_t each = extents.empty() || values.empty() ? 0 : std::ssize(values) / extents[0];
  // The same count of values is not enough: channels last would be misread silently.
  const bool is_transposed = extents.size() == 4 && shape.positions() > 1 && shape.channels > 1 &&
                             Shape{extents[1], extents[2], extents[3]} != shape &&
                             each == shape.size();
  if ((each != 1 && each != shape.channels && each != shape.size()) || is_transposed) {
    throw InputError(
        given.where,
        fmt::format("'{}' is {}, but the population is {}", given.key,
                    extents.empty() ? "one number" : describe_shape(extents),
                    describe_shape({shape.channels, shape.rows, shape.columns})),
        "Give a row for each sample, with one value for all, one for each channel, or one for each "
        "neuron by channel, row and column.");
  }
  std::vector<NeuronValues> all;
  const std::int64_t count = samples.agree_on(extents[0], given.where);
  for (auto first = values.begin(); std::ssize(all) < count; first += each) {
    all.emplace_back(shape, std::vector(first, first + each));
  }
  return all;
}

}  // namespace spikeloom::described
