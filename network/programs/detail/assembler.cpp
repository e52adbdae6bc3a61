#include "network/programs/detail/assembler.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace spikeloom {

Assembler::Assembler(const std::string& file)
    : where_{file}, names_{{"time", {Operand::Kind::time}}, {"value", {Operand::Kind::value}}} {
  for (std::size_t index = 0; index < NeuronProgram::registers; ++index) {
    names_[fmt::format("r{}", index)] = {Operand::Kind::in_register, index};
  }
}

Assembler::Line Assembler::next_line(std::string_view text) {
  ++where_.line;
  const std::size_t hash = std::min(text.find('#'), text.size());
  Line line{.comment = trim(text.substr(std::min(hash + 1, text.size())))};
  std::string spaced = lower_case(text.substr(0, hash));
  std::ranges::replace_if(
      spaced, [](char c) { return c == ',' || c == '=' || c == '\t' || c == ':'; }, ' ');
  for (const std::string_view word : split(spaced, ' ')) {
    if (!word.empty()) {
      line.words.emplace_back(word);
    }
  }
  return line;
}

void Assembler::declare(const std::string& name, Operand operand) {
  if (!names_.emplace(name, operand).second) {
    reject("the name " + quote(name) + " is taken", "Choose another.");
  }
}

Operand Assembler::read_operand(const std::string& word) const {
  if (const std::optional<double> number = parse_real(word)) {
    return {.number = *number};
  }
  std::vector<std::string> known;
  for (const auto& [name, operand] : names_) {
    if (name == word) {
      return operand;
    }
    known.push_back(name);
  }
  reject(quote(word) + " is not declared", suggest(word, known));
}

std::string Assembler::read_option(const Words& words,
                                   const std::vector<std::string>& valid) const {
  if (words.size() != 2 || std::ranges::find(valid, words.back()) == valid.end()) {
    reject(fmt::format("'{}' cannot be {}", words.front(), quote(words.back())),
           fmt::format("This Spikeloom knows: {}.", join(valid, ", ")));
  }
  return words.back();
}

const OpcodeInfo& Assembler::read_opcode(const std::string& word) const {
  std::vector<std::string> known;
  for (const OpcodeInfo& info : opcodes) {
    known.push_back(lower_case(info.mnemonic));
    if (known.back() == word) {
      return info;
    }
  }
  reject("unknown instruction " + quote(word), suggest(word, known));
}

Instruction Assembler::read_instruction(const Words& words) {
  const OpcodeInfo& info = read_opcode(words.front());
  if (words.size() != info.operands + 1) {
    reject(
        fmt::format("{} takes {} operands, not {}", info.mnemonic, info.operands, words.size() - 1),
        "Write the destination first, as in 'ADD r0, r1, 0.5' or 'MST NAME, r0'.");
  }
  Instruction instruction{.opcode = info.opcode, .where = where_};
  for (std::size_t place = 0; place < info.operands; ++place) {
    instruction.operands.push_back(read_operand(words[place + 1]));
    check_operand(info.opcode, place, words[place + 1]);
  }
  if (const Operand& first = instruction.operands.front();
      first.kind == Operand::Kind::in_register) {
    written_.set(first.index);
  }
  return instruction;
}

void Assembler::check_operand(Opcode opcode, std::size_t place, const std::string& word) const {
  using enum Operand::Kind;
  const Operand operand = read_operand(word);
  const bool is_address =
      (opcode == Opcode::load && place == 1) || (opcode == Opcode::store && place == 0);
  const bool is_in_memory =
      operand.kind == state || (operand.kind == weight && opcode != Opcode::store);
  const bool is_result = place == 0 && opcode != Opcode::store && opcode != Opcode::capture;
  if (is_address != is_in_memory || (is_result && operand.kind != in_register) ||
      (opcode == Opcode::store && operand.kind == weight)) {
    reject(quote(word) + " cannot stand here",
           "Results go to registers. Only MLD reads a state, a trace or the weight, and only MST "
           "writes to memory.");
  }
  if (operand.kind == in_register && !is_result && !written_.test(operand.index)) {
    reject(quote(word) + " is read before it is written",
           "Registers keep nothing between runs, and in a learning rule nothing past 'repeat' or "
           "'end'. Load the value with MLD.");
  }
}

}  // namespace spikeloom
