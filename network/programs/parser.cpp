// The text form of a neuron program.

#include <fmt/core.h>
#include <algorithm>
#include <bitset>

#include "base/error.hpp"
#include "base/text.hpp"
#include "network/programs/interpreter.hpp"
#include "network/programs/program.hpp"

namespace spikeloom {
namespace {

using Kind = Operand::Kind;

/// The parts of a program's text, in their order.
enum class Part : std::uint8_t {
  declarations,
  before_spikes,
  each_spike,
  after_spikes,
  evaluation
};

std::vector<std::string> words_of(std::string_view code) {
  std::string spaced = lower_case(code);
  std::ranges::replace_if(
      spaced, [](char c) { return c == ',' || c == '=' || c == '\t' || c == ':'; }, ' ');
  std::vector<std::string> words;
  for (const std::string_view word : split(spaced, ' ')) {
    if (!word.empty()) {
      words.emplace_back(word);
    }
  }
  return words;
}

class Parser {
 public:
  explicit Parser(const std::string& file) : where_{file} {
    names_ = {{"sum", {Kind::state, NeuronProgram::sum}},
              {"time", {Kind::time}},
              {"weight", {Kind::weight}},
              {"value", {Kind::value}}};
    for (std::size_t index = 0; index < NeuronProgram::registers; ++index) {
      names_[fmt::format("r{}", index)] = {Kind::in_register, index};
    }
  }

  void read_line(std::string_view line) {
    ++where_.line;
    const std::size_t hash = std::min(line.find('#'), line.size());
    const std::vector<std::string> words = words_of(line.substr(0, hash));
    if (words.empty() || try_next_part(words)) {
      return;
    }
    if (part_ == Part::declarations) {
      declare(words, trim(line.substr(std::min(hash + 1, line.size()))));
    } else {
      routine().push_back(read_instruction(words));
    }
  }

  NeuronProgram finish() {
    where_.line = 0;
    if (std::ranges::count(program_.evaluation, Opcode::capture, &Instruction::opcode) != 1) {
      reject("the program needs an 'evaluate:' part with exactly one EVC",
             "'spikeloom describe threshold' shows a whole program to start from.");
    }
    if (weight_loads_ != 1 || !integrates_linearly(program_)) {
      reject("the 'integrate:' part does not add weight times value to the sum for each spike",
             "Any other rule would depend on the order of arrival. Load the weight once between "
             "'repeat' and 'end', and put what is not linear in 'evaluate:'.");
    }
    return std::move(program_);
  }

 private:
  [[noreturn]] void reject(std::string_view cause, std::string_view remedy) const {
    throw InputError(where_, cause, remedy);
  }

  bool try_next_part(const std::vector<std::string>& words) {
    constexpr std::array<std::string_view, 4> openers{"integrate", "repeat", "end", "evaluate"};
    const std::ptrdiff_t opener = std::ranges::find(openers, words.front()) - openers.begin();
    if (opener == std::ssize(openers)) {
      return false;
    }
    if (opener != static_cast<std::ptrdiff_t>(part_) || words.size() > 1) {
      reject(quote(words.front()) + " is out of place",
             "Write 'integrate:', 'repeat', 'end' and 'evaluate:' in that order, each on a line of "
             "its own.");
    }
    part_ = static_cast<Part>(opener + 1);
    if (part_ == Part::evaluation) {
      written_.reset();
    }
    return true;
  }

  Routine& routine() {
    const std::array routines{&program_.before_spikes, &program_.each_spike, &program_.after_spikes,
                              &program_.evaluation};
    return *routines.at(static_cast<std::size_t>(part_) - 1);
  }

  void declare(const std::vector<std::string>& words, std::string_view comment) {
    const std::string& keyword = words.front();
    if (keyword == "format_version") {
      read_option(words, {std::to_string(NeuronProgram::format_version)});
    } else if (keyword == "update") {
      const std::string update = read_option(words, {"on-input", "every-step", "while-active"});
      program_.event_driven = update == "on-input";
      program_.rests_at_zero = update == "while-active";
    } else if (keyword == "spikes") {
      program_.graded = read_option(words, {"binary", "graded"}) == "graded";
    } else if (keyword == "parameter" || keyword == "state" || keyword == "counter") {
      declare_variable(words, comment);
    } else {
      reject("unknown declaration " + quote(keyword),
             suggest(keyword, {"format_version", "update", "spikes", "parameter", "state",
                               "counter", "integrate:"}));
    }
  }

  std::string read_option(const std::vector<std::string>& words,
                          const std::vector<std::string>& valid) const {
    if (words.size() != 2 || std::ranges::find(valid, words.back()) == valid.end()) {
      reject(fmt::format("'{}' cannot be {}", words.front(), quote(words.back())),
             fmt::format("This Spikeloom knows: {}.", join(valid, ", ")));
    }
    return words.back();
  }

  void declare_variable(const std::vector<std::string>& words, std::string_view comment) {
    const std::string& keyword = words.front();
    if (words.size() != 3 || parse_real(words[1])) {
      reject(fmt::format("a {} needs a name and one value", keyword),
             fmt::format("Write it like '{} decay = 0.5', with a decimal point.", keyword));
    }
    const std::string& name = words[1];
    const Operand initial = read_operand(words[2]);
    if (initial.kind != Kind::number &&
        (initial.kind != Kind::parameter || keyword == "parameter")) {
      reject(fmt::format("{} cannot start as {}", quote(name), quote(words[2])),
             "Give a number. A state may also start as a parameter.");
    }
    if (keyword == "state" && name == "sum") {
      program_.states[NeuronProgram::sum].initial = initial;
    } else if (names_.contains(name)) {
      reject("the name " + quote(name) + " is taken", "Choose another.");
    } else if (keyword == "parameter") {
      names_[name] = {Kind::parameter, program_.parameters.size()};
      program_.parameters.push_back({name, initial.number, std::string(comment)});
    } else {
      names_[name] = {Kind::state, program_.states.size()};
      program_.states.push_back({name, initial, keyword == "counter"});
    }
  }

  Operand read_operand(const std::string& word) const {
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

  const OpcodeInfo& read_opcode(const std::string& word) const {
    std::vector<std::string> known;
    for (const OpcodeInfo& info : opcodes) {
      known.push_back(lower_case(info.mnemonic));
      if (known.back() == word) {
        return info;
      }
    }
    reject("unknown instruction " + quote(word), suggest(word, known));
  }

  Instruction read_instruction(const std::vector<std::string>& words) {
    const OpcodeInfo& info = read_opcode(words.front());
    if (words.size() != info.operands + 1) {
      reject(fmt::format("{} takes {} operands, not {}", info.mnemonic, info.operands,
                         words.size() - 1),
             "Write the destination first, as in 'ADD r0, r1, 0.5' or 'MST sum, 0'.");
    }
    Instruction instruction{.opcode = info.opcode, .where = where_};
    for (std::size_t place = 0; place < info.operands; ++place) {
      instruction.operands.push_back(read_operand(words[place + 1]));
      check_operand(info.opcode, place, words[place + 1]);
    }
    if (const Operand& first = instruction.operands.front(); first.kind == Kind::in_register) {
      written_.set(first.index);
    }
    weight_loads_ += instruction.operands.back().kind == Kind::weight ? 1 : 0;
    return instruction;
  }

  void check_operand(Opcode opcode, std::size_t place, const std::string& word) const {
    const Operand operand = read_operand(word);
    const bool is_address =
        (opcode == Opcode::load && place == 1) || (opcode == Opcode::store && place == 0);
    const bool is_in_memory =
        operand.kind == Kind::state || (operand.kind == Kind::weight && opcode != Opcode::store);
    const bool is_result = place == 0 && opcode != Opcode::store && opcode != Opcode::capture;
    if (is_address != is_in_memory || (is_result && operand.kind != Kind::in_register) ||
        (opcode == Opcode::store && operand.kind == Kind::weight)) {
      reject(quote(word) + " cannot stand here",
             "Results go to registers. Only MLD reads a state or the weight, and only MST writes a "
             "state.");
    }
    if (operand.kind == Kind::in_register && !is_result && !written_.test(operand.index)) {
      reject(quote(word) + " is read before it is written",
             "Registers keep nothing between runs; use a state.");
    }
    if (!is_known_here(operand) || (opcode == Opcode::capture && part_ != Part::evaluation)) {
      reject(quote(word) + " is not available in this part",
             "'weight' and 'value' exist between 'repeat' and 'end'. Parameters, 'time', EVC and "
             "states other than 'sum' belong in 'evaluate:'.");
    }
  }

  bool is_known_here(const Operand& operand) const {
    if (operand.kind == Kind::weight || operand.kind == Kind::value) {
      return part_ == Part::each_spike;
    }
    const bool is_sum = operand.kind == Kind::state && operand.index == NeuronProgram::sum;
    return part_ == Part::evaluation || is_sum || operand.kind == Kind::number ||
           operand.kind == Kind::in_register;
  }

  Location where_;
  Part part_ = Part::declarations;
  NeuronProgram program_;
  std::map<std::string, Operand> names_;
  std::bitset<NeuronProgram::registers> written_;
  int weight_loads_ = 0;
};

}  // namespace

std::shared_ptr<const NeuronProgram> parse_program(std::string text, const std::string& file) {
  Parser parser(file);
  for (const std::string_view line : split(text, '\n')) {
    parser.read_line(line);
  }
  NeuronProgram program = parser.finish();
  program.text = std::move(text);
  program.name = file;
  return std::make_shared<const NeuronProgram>(std::move(program));
}

}  // namespace spikeloom
