#pragma once

#include <string>
#include <vector>
#include "importers/arrays/array.hpp"
#include "importers/events/events.hpp"
#include "network/driver.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// Input over time, for one or more samples.
struct Recordings {
  /// Each by step and then neuron, with at most one event for both.
  std::vector<std::vector<InputEvent>> samples;
  Step steps = 0;  ///< Of the longest.
  /// Each sample's file if it has its own, and its label if its file or its subfolder gives one.
  std::vector<std::string> file_names;
  std::vector<std::int64_t> labels;
  /// False if only the first few were read.
  bool is_whole = true;
  /// How many of sample and step were axes of an array. 0 for lists of events.
  int array_axes = 0;
  /// Whether an array that may be in Lava's order would fit with time as its last axis too.
  bool may_have_steps_last = false;
  /// Of a table whose rows are the samples.
  TableNotes notes;

  /// A warning, if over a tenth of the events come in or after step `end`.
  std::vector<std::string> warn_of_late_events(Step end) const;
};

/// Reads an array by step, a list of events, a file of any `EventFormat`, or a folder of any of
/// them, as input of this shape. It may stop after `most` samples.
Recordings read_recordings(const FileName& source, const std::vector<std::int64_t>& input,
                           const EventSettings& settings, std::int64_t most, InputFiles& files);

/// How recorded values travel as spikes.
class InputCoding {
 public:
  /// Whole numbers are sent as they are, and others as multiples of `resolution`.
  InputCoding(const Recordings& recordings, double resolution, const Location& where);

  double unit() const { return unit_; }
  Population make_stimulus(std::string name, Shape shape) const;
  /// The spikes of a run of events, which all have the same step.
  std::vector<Spike> encode(std::span<const InputEvent> events, Shape shape) const;

 private:
  double unit_ = 1;
  std::int64_t peak_ = 1;
  bool is_graded_ = false;
};

/// The events of one step.
std::span<const InputEvent> events_in(std::span<const InputEvent> sample, Step step);

}  // namespace spikeloom
