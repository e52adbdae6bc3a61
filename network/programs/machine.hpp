#pragma once

#include <array>
#include <span>
#include <vector>

#include "network/programs/program.hpp"

namespace spikeloom {

/// Executes instructions for a batch of neurons, one instruction for all of them at a time.
class Machine {
 public:
  static constexpr std::size_t batch = 128;
  using Lanes = std::array<double, batch>;

  Machine() = default;
  explicit Machine(const NeuronProgram& program)
      : states(program.states.size()), parameters(program.parameters.size()) {}

  /// Runs any instruction on the first `lanes` lanes, and returns its results. EVC copies its
  /// operand to `captured`.
  std::span<const double> execute(const Instruction& instruction, std::size_t lanes);

  /// Throws InputError for results of a DIV or MST that are infinite or no number, which a
  /// comparison would turn into a quiet 0 or 1.
  void check_finite(const Instruction& instruction, std::span<const double> results) const;

  std::vector<Lanes> states;
  std::vector<Lanes> parameters;
  Lanes captured{};
  double time = 0;
  double weight = 0;
  double value = 0;

 private:
  /// `spare` receives an operand that is one number for all lanes.
  const Lanes& read(const Operand& operand, std::size_t lanes, Lanes& spare) const;
  Lanes& destination(const Instruction& instruction);

  std::array<Lanes, NeuronProgram::registers> registers_{};
  std::array<Lanes, 2> spares_{};
};

}  // namespace spikeloom
