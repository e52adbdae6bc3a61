#pragma once

#include <bitset>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "network/programs/program.hpp"

namespace spikeloom {

/// What the texts of all programs have in common: their words, names and instructions.
class Assembler {
 public:
  using Words = std::vector<std::string>;

  struct Line {
    Words words;  ///< In lower case.
    std::string_view comment;
  };

  /// It knows the registers, `time` and `value`.
  explicit Assembler(const std::string& file);

  Line next_line(std::string_view text);
  /// From now on, errors are about the whole file.
  void end() { where_.line = 0; }
  const Location& where() const { return where_; }
  [[noreturn]] void reject(std::string_view cause, std::string_view remedy) const {
    throw InputError(where_, cause, remedy);
  }

  void declare(const std::string& name, Operand operand);
  Operand read_operand(const std::string& word) const;
  /// The value of a line such as "spikes binary".
  std::string read_option(const Words& words, const std::vector<std::string>& valid) const;
  Instruction read_instruction(const Words& words);
  /// Starts a routine that finds nothing in the registers.
  void forget_registers() { written_.reset(); }

 private:
  const OpcodeInfo& read_opcode(const std::string& word) const;
  void check_operand(Opcode opcode, std::size_t place, const std::string& word) const;

  Location where_;
  std::map<std::string, Operand> names_;
  std::bitset<NeuronProgram::registers> written_;
};

}  // namespace spikeloom
