#include "workloads/samples/sample_sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <filesystem>
#include <map>
#include "base/csv_text.hpp"
#include "base/text.hpp"
#include "importers/doryta/doryta_spikes.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "workloads/samples/image_source.hpp"
#include "workloads/samples/spike_source.hpp"

namespace spikeloom {
namespace {

/// By the file's name without its folder and extension. Empty unless there are the columns `file`
/// and `label`.
std::map<std::string, std::int64_t> read_labels_by_file(std::string_view bytes,
                                                        const std::string& file) {
  std::map<std::string, std::int64_t> labels;
  CsvText table(bytes, file);
  std::vector<std::string> header;
  const auto column = [&](const char* name) {
    return static_cast<std::size_t>(std::ranges::find(header, name, lower_case) - header.begin());
  };
  const auto file_column = [&] {
    return std::min({column("file"), column("filename"), column("path")});
  };
  while (table.next_row()) {
    const std::vector<std::string>& cells = table.cells();
    const std::size_t last = std::max(file_column(), column("label"));
    if (last == header.size()) {
      header = cells;
      continue;
    }
    const std::int64_t label =
        last < cells.size() ? parse_integer(cells[column("label")]).value_or(-1) : -1;
    if (label < 0 ||
        !labels.emplace(std::filesystem::path(cells[file_column()]).stem(), label).second) {
      throw InputError(table.where(), "this row has no class number, or repeats a file",
                       "Give each file once, with a label from 0.");
    }
  }
  return labels;
}

std::vector<std::int64_t> look_up(const std::map<std::string, std::int64_t>& known,
                                  const std::vector<std::string>& names, const std::string& file) {
  std::vector<std::int64_t> labels;
  for (const std::string& name : names) {
    const auto found = known.find(std::filesystem::path(name).stem());
    if (found == known.end()) {
      throw InputError({file}, "there is no label for " + quote(name), "Add a row for it.");
    }
    labels.push_back(found->second);
  }
  return labels;
}

std::vector<std::int64_t> read_labels(const FileName& file, const std::vector<std::string>& names,
                                      InputFiles& files) {
  const std::string bytes = files.read_bytes(file);
  if (!names.empty() && lower_case(file.path).ends_with(".csv")) {
    if (const auto known = read_labels_by_file(bytes, file.path); !known.empty()) {
      return look_up(known, names, file.path);
    }
  }
  const bool is_bare = file.path.ends_with(".bin") || file.path.ends_with(".bin.gz");
  const Array table = read_array(bytes, file.path, is_bare ? "bytes" : "csv");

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

void label_and_limit(SampleSource& source, const InputSettings& input, const Node& settings,
                     InputFiles& files) {
  const std::string& path = input.input.path;
  if (input.labels) {
    source.labels = read_labels(input.labels, source.file_names, files);
    const bool agree = source.is_open_ended ? source.labels.size() >= source.count
                                            : source.labels.size() == source.count;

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
}

}  // namespace spikeloom
