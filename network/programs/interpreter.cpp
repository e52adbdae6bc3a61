#include "network/programs/interpreter.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <cmath>

#include "base/random.hpp"
#include "network/neuron_values.hpp"
#include "network/programs/machine.hpp"

namespace spikeloom {
namespace {

/// What all the slices of one model share. A machine holds nothing between batches.
struct Interpreter {
  Interpreter(const std::shared_ptr<const NeuronProgram>& to_run, StoreHook hook)
      : program(to_run),
        on_store(std::move(hook)),
        machines([to_run] { return Machine(*to_run); }) {}

  std::shared_ptr<const NeuronProgram> program;
  StoreHook on_store;
  /// Leak checkers cannot look into the memory of oneTBB's own allocator.
  tbb::enumerable_thread_specific<Machine, std::allocator<Machine>> machines;

  void store(std::size_t variable, std::span<double> values) const {
    if (on_store && (variable >= program->states.size() || !program->states[variable].is_counter)) {
      on_store(variable, values);
    }
  }
};

class ProgramKernel : public NeuronKernel {
 public:
  ProgramKernel(std::shared_ptr<Interpreter> interpreter, const LocalParameters& parameters,
                std::uint32_t neurons)
      : interpreter_(std::move(interpreter)), program_(*interpreter_->program) {
    for (const StateVariable& state : program_.states) {
      const Operand& initial = state.initial;
      const LocalValues<double> values(initial.kind == Operand::Kind::parameter
                                           ? parameters.at(program_.parameters[initial.index].name)
                                           : std::vector{initial.number});
      states_.push_back(values.for_each_of(neurons));
      interpreter_->store(states_.size() - 1, states_.back());
    }
    for (const NeuronParameter& parameter : program_.parameters) {
      std::vector<double> values = parameters.at(parameter.name);
      interpreter_->store(states_.size() + parameters_.size(), values);
      parameters_.emplace_back(values);
    }
    restless_.resize(program_.rests_at_zero ? neurons : 0);
    for (std::uint32_t neuron = 0; neuron < restless_.size(); ++neuron) {
      note_rest(neuron);
    }
  }

  double state(std::size_t variable, std::uint32_t neuron) const override {
    return states_[variable][neuron];
  }
  std::span<const std::uint8_t> restless() const override { return restless_; }

  bool is_self_contained() const override {
    return !interpreter_->on_store || is_self_contained_hook(interpreter_->on_store);
  }

  std::size_t evaluate(Step step, const NeuronInputs& inputs, std::span<Firing> fired) override {
    Machine& machine = interpreter_->machines.local();
    machine.time = static_cast<double>(step);
    std::size_t count = 0;
    for (std::size_t first = 0; first < inputs.neurons.size(); first += Machine::batch) {
      const std::size_t lanes = std::min(Machine::batch, inputs.neurons.size() - first);
      const NeuronInputs part{inputs.neurons.subspan(first, lanes),
                              inputs.input.subspan(first, lanes)};
      run(machine, part);
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const double captured = machine.captured[lane];
        fired[count] = {part.neurons[lane], program_.graded ? spike_value(captured) : 1};
        count += captured != 0 && fired[count].value != 0 ? 1 : 0;
      }
    }
    return count;
  }

 private:
  void run(Machine& machine, const NeuronInputs& part) {
    const std::size_t lanes = part.neurons.size();
    gather(states_, part.neurons, machine.states);
    gather(parameters_, part.neurons, machine.parameters);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      machine.states[NeuronProgram::sum][lane] += part.input[lane];
    }
    interpreter_->store(NeuronProgram::sum, {machine.states[NeuronProgram::sum].data(), lanes});
    for (const Instruction& instruction : program_.evaluation) {
      machine.check_finite(instruction, machine.execute(instruction, lanes));
      if (instruction.opcode == Opcode::store) {
        const std::size_t state = instruction.operands.front().index;
        interpreter_->store(state, {machine.states[state].data(), lanes});
      }
    }
    for (std::size_t state = 0; state < states_.size(); ++state) {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        states_[state][part.neurons[lane]] = machine.states[state][lane];
      }
    }
    for (std::size_t lane = 0; program_.rests_at_zero && lane < lanes; ++lane) {
      note_rest(part.neurons[lane]);
    }
  }

  void note_rest(std::uint32_t neuron) {
    restless_[neuron] =
        std::ranges::any_of(states_, [neuron](const auto& state) { return state[neuron] != 0; })
            ? 1
            : 0;
  }

  static void gather(const auto& variables, std::span<const std::uint32_t> neurons,
                     std::vector<Machine::Lanes>& lanes) {
    for (std::size_t variable = 0; variable < variables.size(); ++variable) {
      for (std::size_t lane = 0; lane < neurons.size(); ++lane) {
        lanes[variable][lane] = variables[variable][neurons[lane]];
      }
    }
  }

  std::shared_ptr<Interpreter> interpreter_;
  const NeuronProgram& program_;
  std::vector<std::vector<double>> states_;
  std::vector<LocalValues<double>> parameters_;
  std::vector<std::uint8_t> restless_;
};

class ProgramModel : public NeuronModel {
 public:
  ProgramModel(const std::shared_ptr<const NeuronProgram>& program, StoreHook on_store)
      : NeuronModel(traits_of(program)),
        interpreter_(std::make_shared<Interpreter>(program, std::move(on_store))) {}

  std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& parameters,
                                            const NeuronSet& neurons) const override {
    return std::make_unique<ProgramKernel>(interpreter_, parameters, neurons.size());
  }

 private:
  std::shared_ptr<Interpreter> interpreter_;
};

}  // namespace

std::shared_ptr<const NeuronModel> interpret(const std::shared_ptr<const NeuronProgram>& program,
                                             StoreHook on_store) {
  return std::make_shared<ProgramModel>(program, std::move(on_store));
}

std::shared_ptr<const NeuronModel> with_store_hook(std::shared_ptr<const NeuronModel> model,
                                                   StoreHook on_store) {
  if (model->traits().program) {
    return interpret(model->traits().program, std::move(on_store));
  }
  const InputFilter filter = [on_store](const FilteredInput& input) {
    on_store(NeuronProgram::sum, input.sums);
  };
  return with_input_filter(std::move(model), is_self_contained_hook(on_store)
                                                 ? SelfContained<InputFilter>{filter}
                                                 : filter);
}

bool integrates_linearly(const NeuronProgram& program) {
  RandomStream random(0, "trial spikes");
  const auto trial = [&random] { return static_cast<double>(random.below(2001)) - 1000; };
  Machine machine(program);
  const auto run = [&machine](const Routine& routine) {
    for (const Instruction& instruction : routine) {
      machine.execute(instruction, 1);
    }
  };
  double& sum = machine.states[NeuronProgram::sum].front();
  double expected = sum = trial();
  for (int group = 1; group <= 16; ++group) {
    run(program.before_spikes);
    for (int spike = 0; spike < group; ++spike) {
      machine.weight = trial() / 64;
      machine.value = trial();
      expected += machine.weight * machine.value;
      run(program.each_spike);
    }
    run(program.after_spikes);
  }
  return sum == expected;
}

}  // namespace spikeloom
