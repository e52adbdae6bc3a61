#include "network/programs/program.hpp"

#include <algorithm>
#include <map>

namespace spikeloom {
namespace {

void count_integration(const NeuronProgram& program, NeuronWork& work) {
  work.group = work.spike = work.graded_spike = {};
  for (const Routine* routine : {&program.before_spikes, &program.after_spikes}) {
    for (const Instruction& instruction : *routine) {
      ++work.group[instruction.opcode];
    }
  }
  for (const Instruction& instruction : program.each_spike) {
    const auto uses = [&](Operand::Kind kind) {
      return std::ranges::count(instruction.operands, kind, &Operand::kind) > 0;
    };
    if (uses(Operand::Kind::weight)) {
      continue;
    }
    ++work.graded_spike[instruction.opcode];
    if (instruction.opcode != Opcode::multiply || !uses(Operand::Kind::value)) {
      ++work.spike[instruction.opcode];
    }
  }
}

}  // namespace

std::shared_ptr<const NeuronProgram> shipped_program(std::string_view name) {
  static const std::map<std::string_view, std::string_view> texts{
#include "shipped_programs.inc"
  };
  return parse_program(std::string(texts.at(name)), std::string(name));
}

NeuronTraits traits_of(std::shared_ptr<const NeuronProgram> program) {
  NeuronTraits traits{.name = program->name,
                      .parameters = program->parameters,
                      .event_driven = program->event_driven,
                      .graded = program->graded,
                      .state_variables = static_cast<int>(program->states.size()) - 1};
  for (NeuronParameter& parameter : traits.parameters) {
    parameter.is_read = false;
  }
  traits.rests_at_zero = program->rests_at_zero;
  for (const StateVariable& state : std::span(program->states).subspan(1)) {
    traits.state_names.push_back(state.is_counter ? "" : state.name);
  }
  count_integration(*program, traits.work);
  for (const Instruction& instruction : program->evaluation) {
    ++traits.work.evaluation[instruction.opcode];
    for (const Operand& operand : instruction.operands) {
      if (operand.kind == Operand::Kind::parameter) {
        traits.parameters[operand.index].is_read = true;
      }
    }
  }
  traits.program = std::move(program);
  return traits;
}

}  // namespace spikeloom
