#pragma once

#include "base/cost.hpp"
#include "base/settings/schema.hpp"
#include "base/technology/sram.hpp"
#include "mappers/site.hpp"

namespace spikeloom::shader {

enum class Detection : std::uint8_t { none, vote, empty_input };
enum class Store : std::uint8_t { global, shared };

/// Of a weight, a state or an index.
inline constexpr std::int64_t word_bits = 32;

/// For one neuron's evaluation.
struct Program {
  std::int64_t instructions = 0;
  std::int64_t accesses = 0;
};

/// For one item of a learning rule's routine.
struct LearningProgram {
  Program on_traces;  ///< Its instructions are those of the whole routine.
  std::int64_t weight_words = 0;
};

struct Settings {
  std::int64_t shaders = 0;
  std::int64_t warp = 0;
  double shared_memory = 0;  ///< In bytes.
  Store weights_in{};

  // Warp instructions.
  std::int64_t per_packet = 0;
  std::int64_t per_event = 0;
  std::int64_t per_synapse = 0;
  std::int64_t special_factor = 0;

  Detection detection{};
  std::int64_t detection_period = 0;

  Cost issue;
  Cost operation;
  Cost shared_access;
  Cost leakage;
  Cost area;
  Cost max_clock;

  void declare(Schema& schema);
  /// As `CoreKind::scale`.
  void scale();

  Program program_for(const Population& layer) const;
  LearningProgram learning_program(const LearningRoutine& routine, LearningAccess access) const;
  Program compile(const OperationCounts& counts) const;
  Sram memory() const { return {shared_memory, word_bits}; }
  std::int64_t memory_bits() const { return static_cast<std::int64_t>(8 * shared_memory); }
  static std::int64_t bits_of_states(const SliceDemand& demand) {
    return (demand.states + demand.parameters) * word_bits;
  }
  std::int64_t bits_of_weights_in(Store store, const SliceDemand& demand) const {
    return store == weights_in ? (demand.synapses.weights + demand.synapses.indices) * word_bits
                               : 0;
  }
  /// The shaders take a warp's threads in turns.
  std::int64_t cycles_per_issue() const { return divide_up(warp, shaders); }
};

}  // namespace spikeloom::shader
