#include "workloads/samples/sample_sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "importers/doryta/doryta_spikes.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "workloads/samples/detail/labels.hpp"
#include "workloads/samples/image_source.hpp"
#include "workloads/samples/spike_source.hpp"

namespace spikeloom {

Step Timeline::step_at(double time) const {
  return static_cast<Step>(std::min(time / step_time, static_cast<double>(never)));
}

Step Timeline::end_of(std::uint64_t sample) const {
  return static_cast<Step>(std::ceil(static_cast<double>(sample + 1) * sample_time / step_time)) -
         lead;
}

void InputSettings::declare_files(Schema& schema, const char* input_help) {
  schema.file({"input", "", input_help}, input);
  schema.file({"labels", "", "The class of each sample (IDX, .npy, CSV or bytes in a .bin file)"},
              labels);
  schema.integer({"samples", "", "How many samples to run, from the first; all if unset"}, samples,
                 {1, most_samples});
}

void InputSettings::declare(Schema& schema) {
  declare_files(schema, "Images (IDX, .npy or CSV) or a Doryta spike file; may be gzipped");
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
  const std::string bytes = files.read_bytes(input.input);
  const bool is_spikes = doryta::is_spike_file(bytes);
  if (is_spikes && input.input_threshold) {
    throw InputError(settings.where_is("input_threshold"),
                     "'input_threshold' is for images, but the input holds spikes",
                     "Remove it, or unset it with --set workload.input_threshold=null.");
  }
  SampleSource source = is_spikes ? make_spike_source(bytes, input, timeline, network)
                                  : make_image_source(bytes, input, timeline, network);
  // A spike file does not say how many samples it holds, since the last ones may be silent.
  source.is_open_ended = is_spikes;
  label_and_limit(source, input, settings, files);
  return source;
}

std::string SampleSource::explain_count() const {
  return label_advice + (notes.warnings.empty() ? "" : " " + join(notes.warnings, " "));
}

void label_and_limit(SampleSource& source, const InputSettings& input, const Node& settings,
                     InputFiles& files) {
  const std::string& path = input.input.path;
  files.add_warnings(source.notes.warnings);
  if (input.labels) {
    source.labels = read_labels(input.labels, source, files);
    if (!source.takes_labels(source.labels.size())) {
      throw InputError(input.labels.named_at,
                       fmt::format("'{}' has {} labels, but '{}' has {} {}s", input.labels.path,
                                   source.labels.size(), path, source.count, source.noun),
                       "Give the labels that belong to this input, or set workload.labels=null." +
                           source.explain_count());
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
}

}  // namespace spikeloom
