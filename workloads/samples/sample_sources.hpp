#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "base/settings/schema.hpp"
#include "importers/arrays/array.hpp"
#include "network/driver.hpp"
#include "network/network.hpp"

namespace spikeloom {

inline constexpr std::int64_t most_samples = 100'000'000;

/// How samples and input times fall on steps, in a model's own unit of time.
struct Timeline {
  double step_time = 1;
  double sample_time = 1;
  /// Steps by which a sample ends early. Doryta assigns a spike to the time at the end of its step.
  Step lead = 0;

  Step step_at(double time) const;
  Step end_of(std::uint64_t sample) const;
};

/// The settings of a workload that reads its samples from files.
struct InputSettings {
  FileName input;
  FileName labels;
  std::optional<std::int64_t> samples;
  std::optional<double> input_threshold;

  void declare(Schema& schema);
  /// All but `input_threshold`.
  void declare_files(Schema& schema, const char* input_help);
};

struct SampleSource {
  std::uint64_t count = 0;
  std::string noun;
  std::function<Sample(std::uint64_t)> sample;
  /// Empty, or at least one for each sample.
  std::vector<std::int64_t> labels;
  /// Whether the input may have more samples than `count`, so that more labels are no mistake.
  bool is_open_ended = false;
  /// Each sample's file, if it has its own.
  std::vector<std::string> file_names;
  /// Of the table that the samples come from.
  TableNotes notes{};
  /// Follows the usual remedy if the labels do not match the samples.
  std::string label_advice{};

  bool takes_labels(std::uint64_t number) const {
    return is_open_ended ? number >= count : number == count;
  }
  /// Why there may be more or fewer samples than the user thinks, as sentences after a space.
  std::string explain_count() const;
};

/// Applies the settings' `labels` and `samples`, and passes the source's warnings on to `files`.
void label_and_limit(SampleSource& source, const InputSettings& input, const Node& settings,
                     InputFiles& files);

/// Adds a stimulus that delivers a current of 1 to a neuron of `target` for each of its spikes, at
/// most `peak` times in a step.
PopulationId add_stimulus(Network& network, PopulationId target, std::int64_t peak);

/// Reads images or a Doryta spike file, and the labels. It adds to `network` the stimuli that
/// deliver them; images go to its first population. `settings` says where each setting was written.
SampleSource load_samples(const InputSettings& input, const Node& settings,
                          const Timeline& timeline, Network& network, InputFiles& files);

}  // namespace spikeloom
