#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "network/neurons/neuron_model.hpp"

namespace spikeloom {

struct Operand {
  enum class Kind : std::uint8_t {
    number,
    in_register,
    parameter,
    state,
    time,    ///< The step that is being evaluated.
    weight,  ///< Of the spike that is being integrated.
    value,   ///< Of that spike.
  };
  Kind kind = Kind::number;
  std::size_t index = 0;  ///< Of a register, parameter or state.
  double number = 0;
};

struct Instruction {
  Opcode opcode = Opcode::add;
  /// As written: the destination first, if there is one.
  std::vector<Operand> operands;
  Location where;
};

using Routine = std::vector<Instruction>;

struct StateVariable {
  std::string name;
  Operand initial;  ///< A number or a parameter.
  /// A count of steps, which a chip's number format does not round.
  bool is_counter = false;
};

/// A neuron model in the NPE instruction set. docs/neuron-programs.md describes its text form.
struct NeuronProgram {
  static constexpr int format_version = 1;
  static constexpr std::size_t registers = 16;
  /// The state that input is added to.
  static constexpr std::size_t sum = 0;

  std::string text;
  std::string name;
  bool event_driven = true;
  bool graded = false;
  std::vector<NeuronParameter> parameters;
  std::vector<StateVariable> states{{"sum"}};

  // Integrating a group of spikes that share their targets.
  Routine before_spikes;
  Routine each_spike;
  Routine after_spikes;

  Routine evaluation;

  bool rests_at_zero = false;
};

/// Throws InputError, with `file` and the line, for anything wrong.
std::shared_ptr<const NeuronProgram> parse_program(std::string text, const std::string& file);

/// One of the programs in configs/neurons, which are compiled in.
std::shared_ptr<const NeuronProgram> shipped_program(std::string_view name);

/// What a program declares, and the operations that it takes.
NeuronTraits traits_of(std::shared_ptr<const NeuronProgram> program);

}  // namespace spikeloom
