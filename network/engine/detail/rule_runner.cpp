#include "network/engine/detail/rule_runner.hpp"

#include <algorithm>

namespace spikeloom {
namespace {

Routine with_numbers(Routine instructions, const std::vector<double>& parameters) {
  for (Instruction& instruction : instructions) {
    for (Operand& operand : instruction.operands) {
      if (operand.kind == Operand::Kind::parameter) {
        operand = {.number = parameters[operand.index]};
      }
    }
  }
  return instructions;
}

/// It holds nothing between batches, so all slices on a thread can share it.
Machine& machine_for(const LearningRule& rule) {
  thread_local Machine machine;
  if (machine.states.size() < rule.variables.size()) {
    machine.states.resize(rule.variables.size());
  }
  return machine;
}

}  // namespace

RuleRunner::RuleRunner(const Plasticity& plasticity, LearntWeights& weights, std::size_t targets)
    : rule_(*plasticity.rule), weights_(weights), traces_(LearningRule::weight + 1) {
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    for (const LearningRule::Block& block : rule_.parts[part]) {
      parts_[part].push_back(
          {with_numbers(block.instructions, plasticity.parameters),
           {&block.cost, access_of(static_cast<Event>(part), block, weights.table().is_dense())}});
    }
  }
  const std::array<std::size_t, 3> by_side{weights.table().rows(), targets, weights.table().size()};
  for (const LearningRule::Variable& trace : std::span(rule_.variables).subspan(traces_.size())) {
    const std::optional<std::size_t> tau = trace.time_constant;
    traces_.emplace_back(by_side[static_cast<std::size_t>(trace.side)],
                         tau ? std::optional(plasticity.parameters[*tau]) : std::nullopt);
  }
}

void RuleRunner::run(Event event, Step step, std::uint32_t neuron, double value) {
  const SynapseTable& table = weights_.table();
  const std::span<const std::uint32_t> synapses =
      event == Event::target_spike ? table.synapses_onto(neuron) : table.synapses_from(neuron);
  Machine& machine = machine_for(rule_);
  machine.time = static_cast<double>(step);
  machine.value = value;
  for (auto& [instructions, work] : parts_[static_cast<std::size_t>(event)]) {
    const bool are_synapses = work.routine->item == LearningRoutine::Item::synapse;
    const std::span<const std::uint32_t> items = are_synapses ? synapses : std::span(&neuron, 1);
    std::uint64_t writes = 0;
    for (std::size_t first = 0; first < items.size(); first += Machine::batch) {
      const std::size_t lanes = std::min(Machine::batch, items.size() - first);
      writes += run(machine, instructions, {step, items.subspan(first, lanes), are_synapses});
    }
    ++work.runs;
    work.items += items.size();
    work.writes += writes;
    work.runs_written += writes > 0 ? 1 : 0;
  }
}

std::uint64_t RuleRunner::run(Machine& machine, const Routine& instructions, const Batch& batch) {
  const std::size_t lanes = batch.items.size();
  std::uint64_t writes = 0;
  for (const Instruction& instruction : instructions) {
    if (instruction.opcode == Opcode::load) {
      const std::size_t variable = instruction.operands.back().index;
      load(variable, batch, machine.states[variable]);
    }
    machine.check_finite(instruction, machine.execute(instruction, lanes));
    if (instruction.opcode != Opcode::store) {
      continue;
    }
    const std::size_t variable = instruction.operands.front().index;
    const std::span<double> values(machine.states[variable].data(), lanes);
    if (variable == LearningRule::weight) {
      writes += weights_.store(batch.items, values, batch.step);
      continue;
    }
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      traces_[variable].store(batch.items[lane], batch.step, values[lane]);
    }
  }
  return writes;
}

void RuleRunner::load(std::size_t variable, const Batch& batch, Machine::Lanes& lanes) {
  const SynapseTable& table = weights_.table();
  const LearningRule::Side side = rule_.variables[variable].side;
  Traces& traces = traces_[variable];
  const auto gather = [&](auto value_of) {
    std::ranges::transform(batch.items, lanes.begin(), value_of);
  };
  if (variable == LearningRule::weight) {
    gather([&](std::uint32_t synapse) { return weights_[synapse]; });
  } else if (!batch.are_synapses || side == LearningRule::Side::synapse) {
    gather([&](std::uint32_t item) { return traces.load(item, batch.step); });
  } else if (side == LearningRule::Side::source) {
    gather([&](std::uint32_t synapse) { return traces.load(table.row_of(synapse), batch.step); });
  } else {
    gather(
        [&](std::uint32_t synapse) { return traces.load(table.target_of(synapse), batch.step); });
  }
}

void RuleRunner::take_work(std::vector<LearningWork>& work) {
  for (std::vector<Block>& blocks : parts_) {
    for (Block& block : blocks) {
      if (block.work.runs > 0) {
        work.push_back(std::exchange(block.work, {block.work.routine, block.work.access}));
      }
    }
  }
  for (std::size_t variable = 0; variable < traces_.size(); ++variable) {
    // The decay of a synapse's trace is part of each routine that loads it.
    if (const std::uint64_t decays = traces_[variable].take_decays();
        decays > 0 && rule_.variables[variable].side != LearningRule::Side::synapse) {
      work.push_back({.routine = &decay_routine(),
                      .access = access_of_decays(weights_.table().is_dense()),
                      .items = decays});
    }
  }
}

void RuleRunner::forget_traces() {
  for (Traces& traces : traces_) {
    traces.clear();
  }
}

}  // namespace spikeloom
