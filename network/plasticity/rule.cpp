#include "network/plasticity/rule.hpp"

#include <algorithm>
#include <set>

namespace spikeloom {

bool LearningRule::visits_synapses_on(Event event) const {
  return std::ranges::any_of(on(event), &Block::is_for_synapses);
}

std::int64_t LearningRule::words_for(Side side) const {
  std::int64_t words = 0;
  for (const Variable& trace : std::span(variables).subspan(weight + 1)) {
    if (trace.side == side) {
      words += trace.time_constant ? 2 : 1;
    }
  }
  return words;
}

int LearningRule::count_decays(Event event, Side side) const {
  std::set<std::size_t> read;
  for (const Block& block : on(event)) {
    for (const Instruction& instruction : block.instructions) {
      if (instruction.opcode == Opcode::load) {
        read.insert(instruction.operands.back().index);
      }
    }
  }
  return static_cast<int>(std::ranges::count_if(read, [&](std::size_t index) {
    return variables[index].side == side && variables[index].time_constant;
  }));
}

/// trace *= exp((stamp - time) * rate), and both are stored.
const LearningRoutine& decay_routine() {
  using enum Opcode;
  static const LearningRoutine routine{
      .item = LearningRoutine::Item::decay,
      .operations = {{load, 2}, {subtract, 1}, {multiply, 2}, {exponential, 1}, {store, 2}}};
  return routine;
}

LearningAccess access_of(LearningRule::Event event, const LearningRule::Block& block,
                         bool is_dense) {
  if (!block.is_for_synapses()) {
    return LearningAccess::scattered;
  }
  if (!is_dense) {
    return LearningAccess::indexed;
  }
  return event == LearningRule::Event::target_spike ? LearningAccess::scattered
                                                    : LearningAccess::side_by_side;
}

LearningAccess access_of_decays(bool is_dense) {
  return is_dense ? LearningAccess::side_by_side : LearningAccess::scattered;
}

}  // namespace spikeloom
