#pragma once

#include <optional>
#include <string>
#include <vector>
#include "base/settings/schema.hpp"
#include "importers/arrays/array.hpp"
#include "network/spike.hpp"

namespace spikeloom {

/// Input for one neuron in one step.
struct InputEvent {
  std::uint32_t step = 0;
  std::uint32_t neuron = 0;
  float value = 1;
};

inline constexpr Step most_recorded_steps = 1'000'000'000;

/// How an array of input by step is laid out.
struct ArrayOrder {
  enum class Axes : std::uint8_t {
    samples_first,
    steps_first,
    steps_last,
    samples_only,  ///< Each is one step.
  };

  Axes axes = Axes::samples_first;
  /// Whether an image that fits in no other way may be by column, row and channel, as in Lava.
  bool may_be_reversed = false;
  /// Whether the user can choose the axes, so that a message may advise it.
  bool has_keys = false;
  /// Whether such files often have time last, as Lava's do, so that an array that fits both ways is
  /// in doubt.
  bool often_has_steps_last = false;
};

/// A rectangle of a sensor's pixels, or a run of its channels.
struct SensorCrop {
  std::int64_t x = 0;
  std::int64_t y = 0;
  std::int64_t width = 1;
  std::int64_t height = 1;
  bool has_rows = true;
};

enum class PolarityUse : std::uint8_t { separate, merge, on, off };
enum class AddressLayout : std::uint8_t { dvs128, davis };

/// How a list of events becomes steps.
struct EventSettings {
  std::optional<double> frame_time;
  std::optional<double> time_unit;
  std::vector<Node> columns;

  double usual_frame_time = 1e-3;
  ArrayOrder order{};

  std::optional<SensorCrop> crop{};
  std::pair<std::int64_t, std::int64_t> pool{1, 1};  ///< Across and down.
  PolarityUse polarity = PolarityUse::separate;
  std::string stream{};
  std::optional<AddressLayout> address_layout{};

  void declare(Schema& schema);
  double frame_s() const { return frame_time.value_or(usual_frame_time); }
  /// For a file without times.
  void reject_times(const std::string& file) const;
};

/// Whether a table's header, or the settings, make it a list of events.
bool is_event_list(const Array& table, const EventSettings& settings);

/// The events of each sample of such a list, in any order. `input` is the shape that they go to.
std::vector<std::vector<InputEvent>> read_event_list(Array table, const EventSettings& settings,
                                                     const std::vector<std::int64_t>& input,
                                                     const std::string& file);

/// An N-MNIST recording as a list of events.
Array read_nmnist(std::string_view bytes, const std::string& file);

}  // namespace spikeloom
