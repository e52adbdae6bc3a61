#include "workloads/builtin/sample_sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "workloads/builtin/image_source.hpp"
#include "workloads/builtin/spike_source.hpp"
#include "workloads/connectivity/one_to_one.hpp"
#include "workloads/readers/doryta_spikes.hpp"

namespace spikeloom {
namespace {

std::vector<std::int64_t> read_labels(const FileName& file, InputFiles& files) {
  const bool is_bare = file.path.ends_with(".bin") || file.path.ends_with(".bin.gz");
  const Array table = read_array(files.read_bytes(file), file.path, is_bare ? "bytes" : "csv");
  const std::optional<std::int64_t> column = find_label_column(table);
  if (!column && (table.shape().empty() || table.size() != table.shape().front())) {
    throw InputError({file.path}, "the labels form an array of " + describe_shape(table.shape()),
                     "Give one class number for each sample, or name one column 'label'.");
  }
  return labels_in(table, column.value_or(0), file.path);
}

}  // namespace

Step Timeline::step_at(double time) const {
  return static_cast<Step>(std::min(time / step_time, static_cast<double>(never)));
}

Step Timeline::end_of(std::uint64_t sample) const {
  return static_cast<Step>(std::ceil(static_cast<double>(sample + 1) * sample_time / step_time)) -
         lead;
}

void InputSettings::declare(Schema& schema) {
  schema.file({"input", "", "Images (IDX, .npy or CSV) or a Doryta spike file; may be gzipped"},
              input);
  schema.file({"labels", "", "The class of each sample (IDX, .npy, CSV or bytes in a .bin file)"},
              labels);
  schema.integer({"samples", "", "How many samples to run, from the first; all if unset"}, samples,
                 {1, most_samples});
  schema.quantity({"input_threshold", "",
                   "A pixel spikes from this value on; if unset, 128, or 0.5 if none is above 1"},
                  input_threshold, Dimension::none, {-1e9, 1e9});
}

PopulationId add_stimulus(Network& network, PopulationId target, std::int64_t peak) {
  const Shape shape = network[target].shape;
  const PopulationId stimulus =
      network.add({.name = network[target].name + " stimulus", .shape = shape, .peak = peak});
  network.connect({stimulus, target, make_one_to_one(shape, {1}), 0});
  return stimulus;
}

SampleSource load_samples(const InputSettings& input, const Node& settings,
                          const Timeline& timeline, Network& network, InputFiles& files) {
  const std::string& path = input.input.path;
  const std::string bytes = files.read_bytes(input.input);
  const bool is_spikes = doryta::is_spike_file(bytes);
  if (is_spikes && input.input_threshold) {
    throw InputError(settings.where_is("input_threshold"),
                     "'input_threshold' is for images, but the input holds spikes",
                     "Remove it, or unset it with --set workload.input_threshold=null.");
  }
  SampleSource source = is_spikes ? make_spike_source(bytes, input, timeline, network)
                                  : make_image_source(bytes, input, timeline, network);
  if (input.labels) {
    source.labels = read_labels(input.labels, files);
    // A spike file does not say how many samples it holds, since the last ones may be silent.
    const bool agree =
        is_spikes ? source.labels.size() >= source.count : source.labels.size() == source.count;
    if (!agree) {
      throw InputError(input.labels.named_at,
                       fmt::format("'{}' has {} labels, but '{}' has {} {}s", input.labels.path,
                                   source.labels.size(), path, source.count, source.noun),
                       "Give the labels that belong to this input, or set workload.labels=null.");
    }
  }
  const std::uint64_t wanted = input.samples.value_or(source.count);
  if (wanted > source.count) {
    throw InputError(
        settings.where_is("samples"),
        fmt::format("{} samples are asked for, but '{}' has {}", wanted, path, source.count),
        fmt::format("Set workload.samples to {} or fewer.", source.count));
  }
  source.count = wanted;
  return source;
}

}  // namespace spikeloom
