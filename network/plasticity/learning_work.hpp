#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "network/programs/opcode.hpp"

namespace spikeloom {

/// The component of the energy that all learning is charged to.
inline constexpr const char* learning_component = "learning";

/// What one routine of a learning rule does for each item that it runs for.
struct LearningRoutine {
  enum class Item : std::uint8_t {
    synapse,
    neuron,  ///< One that has fired, and updates its own traces.
    decay,   ///< A neuron's trace that is brought up to date.
  };

  Item item = Item::synapse;
  /// With the loads and stores of traces, but not those of the weight.
  OperationCounts operations;
  int weight_loads = 0;
  int weight_stores = 0;
  int trace_stores = 0;
};

/// How the items of a run lie in memory. Weights are stored by their source.
enum class LearningAccess : std::uint8_t { side_by_side, scattered, indexed };

/// The work of one routine. A core kind turns it into time and energy.
template <typename Count>
struct BasicLearningWork {
  const LearningRoutine* routine = nullptr;
  LearningAccess access = LearningAccess::scattered;
  Count runs = 0;  ///< Loops that are started: one over the synapses of each neuron.
  Count items = 0;
  Count writes = 0;        ///< Weights that have changed.
  Count runs_written = 0;  ///< Runs in which any has.

  /// How often the routine is issued, if it takes up to `lanes` items of one run at a time.
  Count issues(std::int64_t lanes) const {
    const Count loops = runs > 0 ? runs : 1;
    const double each = static_cast<double>(items) / static_cast<double>(loops);
    return std::min(items,
                    loops * static_cast<Count>(std::ceil(each / static_cast<double>(lanes))));
  }
};

using LearningWork = BasicLearningWork<std::uint64_t>;
using ExpectedLearning = BasicLearningWork<double>;

}  // namespace spikeloom
