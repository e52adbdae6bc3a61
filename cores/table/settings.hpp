#pragma once

#include <map>
#include <optional>
#include <string_view>
#include "base/cost.hpp"
#include "base/settings/schema.hpp"
#include "base/technology/technology.hpp"

namespace spikeloom::table {

/// What one operation takes.
struct Price {
  Cost energy;
  Cost time;
};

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

  void declare(Schema& schema);
  /// As `CoreKind::scale`.
  void scale(const OperatingPoint& point);
  double barrier_s(std::int64_t routers) const;
};

}  // namespace spikeloom::table
