#pragma once

#include <memory>
#include "importers/events/recordings.hpp"
#include "workloads/samples/sample_sources.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

/// Recordings as the input of an imported spiking network.
struct RecordedInput {
  std::shared_ptr<const Recordings> recordings;
  Step steps = 1;       ///< Of a sample.
  Step held_steps = 1;  ///< For which each recorded step is repeated.
  double scale = 1;     ///< What a recorded 1 stands for.
  std::vector<std::string> warnings;

  /// The largest magnitude that each of so many inputs has in the file.
  std::vector<double> largest_values(std::int64_t inputs) const;
  /// The inputs are dealt over `stimuli`, in turn.
  SampleSource play(const InputCoding& coding, const Network& network,
                    const std::vector<PopulationId>& stimuli) const;
  /// Adds the warnings, and a sample's steps to the headline, where a wrong layout then shows.
  void describe_in(Workload& workload) const;
};

class RecordedInputSettings {
 public:
  void declare(Schema& schema);
  /// `extents` are those of one step. `usual` is the order of axes unless a key gives one.
  RecordedInput read(const Node& settings, const std::vector<std::int64_t>& extents,
                     ArrayOrder usual, InputFiles& input_files) const;

  InputSettings files;

 private:
  std::vector<std::string> warn_of_layout(const Recordings& recordings,
                                          ArrayOrder::Axes axes) const;

  std::optional<Step> steps_;
  std::optional<Step> hold_;
  std::optional<ArrayOrder::Axes> order_;
  double scale_ = 1;
  EventSettings events_;
};

}  // namespace spikeloom
