#pragma once

#include <map>
#include <optional>
#include <string_view>
#include "base/arithmetic.hpp"
#include "base/cost.hpp"
#include "base/settings/schema.hpp"
#include "base/technology/technology.hpp"
#include "network/plasticity/learning_work.hpp"

namespace spikeloom::table {

/// What one operation takes.
struct Price {
  Cost energy;
  Cost time;
};

/// The format of a synapse, which decides its price.
enum class Encoding : std::uint8_t { automatic, convolution, dense, sparse };

/// The one that suits a connectivity of this name.
Encoding encoding_of(std::string_view connectivity);

/// Whether a core takes the convolutions that the host feeds, as an input unit does.
enum class InputLayer : std::uint8_t { allowed, only, never };

/// The order in which a core goes through a box of neurons, by the axis that it takes in turn.
enum class NeuronOrder : std::uint8_t { rows, columns };

struct Settings {
  std::int64_t max_neurons = 0;
  std::optional<std::int64_t> max_inputs;
  std::optional<double> memory;  ///< In bytes.
  std::int64_t weight_bits = 0;
  std::int64_t index_bits = 0;
  std::int64_t state_bits = 0;
  bool overlap = false;

  Price neuron;
  Price update;
  Price spike;
  Price send;
  Price receive;
  Price convolution_synapse;
  Price dense_synapse;
  Price sparse_synapse;
  /// By the least number of routers in use for which it holds.
  std::map<std::int64_t, Cost> barrier;

  Cost leakage;
  Cost area;
  /// Whether its area follows its memory, if that is limited, and otherwise its neurons.
  bool prices_capacity = false;

  Price event;
  Price discarded_synapse;
  Price kernel;
  Encoding encoding = Encoding::automatic;
  std::int64_t channel_group = 1;
  NeuronOrder neuron_order = NeuronOrder::rows;
  bool streams_spikes = true;
  std::optional<std::int64_t> queue_packets;
  std::optional<std::int64_t> max_slices;
  std::optional<std::int64_t> max_columns;
  InputLayer input_layer = InputLayer::allowed;
  bool holds_dense_weights = true;
  // See `soft_limits`.
  std::optional<std::int64_t> input_axons;
  std::optional<std::int64_t> output_axons;
  std::optional<double> synapse_memory;  ///< In bytes.
  std::optional<Cost> synapse_update_energy;
  std::optional<Cost> synapse_update_time;
  Price trace_update;

  void declare(Schema& schema);
  /// As `CoreKind::scale`.
  void scale(const OperatingPoint& point);
  double barrier_s(std::int64_t routers) const;
  /// For a projection to which `suited` is natural.
  Encoding charged_encoding(Encoding suited) const {
    return encoding == Encoding::automatic ? suited : encoding;
  }
  const Price& synapse_price(Encoding suited) const;
  /// For one item of a learning rule's routine.
  struct LearningPrice {
    const Cost& energy;
    int energy_times;
    double seconds;
  };
  LearningPrice learning_price(const LearningRoutine& routine, LearningAccess access) const;
  /// Without a receiving side, there is only the chip's FIFO.
  std::optional<std::int64_t> bounded_queue() const {
    return overlap ? queue_packets : std::nullopt;
  }
  /// How much longer so many targets take, since the last group takes as long as a full one.
  double group_factor(std::int64_t targets) const {
    return channel_group == 1 ? 1
                              : ratio(divide_up(targets, channel_group) * channel_group, targets);
  }
};

}  // namespace spikeloom::table
