// The text form of a neuron program.

#include <fmt/core.h>
#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "network/programs/detail/assembler.hpp"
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

class Parser {
 public:
  explicit Parser(const std::string& file) : text_(file) {
    text_.declare("sum", {Kind::state, NeuronProgram::sum});
    text_.declare("weight", {Kind::weight});
  }

  void read_line(std::string_view line) {
    const auto [words, comment] = text_.next_line(line);
    if (words.empty() || try_next_part(words)) {
      return;
    }
    if (part_ == Part::declarations) {
      declare(words, comment);
    } else {
      routine().push_back(read_instruction(words));
    }
  }

  NeuronProgram finish() {
    text_.end();
    if (std::ranges::count(program_.evaluation, Opcode::capture, &Instruction::opcode) != 1) {
      text_.reject("the program needs an 'evaluate:' part with exactly one EVC",
                   "'spikeloom describe threshold' shows a whole program to start from.");
    }
    if (weight_loads_ != 1 || !integrates_linearly(program_)) {
      text_.reject(
          "the 'integrate:' part does not add weight times value to the sum for each spike",
          "Any other rule would depend on the order of arrival. Load the weight once between "
          "'repeat' and 'end', and put what is not linear in 'evaluate:'.");
    }
    return std::move(program_);
  }

 private:
  bool try_next_part(const std::vector<std::string>& words) {
    constexpr std::array<std::string_view, 4> openers{"integrate", "repeat", "end", "evaluate"};
    const std::ptrdiff_t opener = std::ranges::find(openers, words.front()) - openers.begin();
    if (opener == std::ssize(openers)) {
      return false;
    }
    if (opener != static_cast<std::ptrdiff_t>(part_) || words.size() > 1) {
      text_.reject(
          quote(words.front()) + " is out of place",
          "Write 'integrate:', 'repeat', 'end' and 'evaluate:' in that order, each on a line of "
          "its own.");
    }
    part_ = static_cast<Part>(opener + 1);
    if (part_ == Part::evaluation) {
      text_.forget_registers();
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
      text_.read_option(words, {std::to_string(NeuronProgram::format_version)});
    } else if (keyword == "update") {
      const std::string update =
          text_.read_option(words, {"on-input", "every-step", "while-active"});
      program_.event_driven = update == "on-input";
      program_.rests_at_zero = update == "while-active";
    } else if (keyword == "spikes") {
      program_.graded = text_.read_option(words, {"binary", "graded"}) == "graded";
    } else if (keyword == "parameter" || keyword == "state" || keyword == "counter") {
      declare_variable(words, comment);
    } else {
      text_.reject("unknown declaration " + quote(keyword),
                   suggest(keyword, {"format_version", "update", "spikes", "parameter", "state",
                                     "counter", "integrate:"}));
    }
  }

  void declare_variable(const std::vector<std::string>& words, std::string_view comment) {
    const std::string& keyword = words.front();
    if (words.size() != 3 || parse_real(words[1])) {
      text_.reject(fmt::format("a {} needs a name and one value", keyword),
                   fmt::format("Write it like '{} decay = 0.5', with a decimal point.", keyword));
    }
    const std::string& name = words[1];
    const Operand initial = text_.read_operand(words[2]);
    if (initial.kind != Kind::number &&
        (initial.kind != Kind::parameter || keyword == "parameter")) {
      text_.reject(fmt::format("{} cannot start as {}", quote(name), quote(words[2])),
                   "Give a number. A state may also start as a parameter.");
    }
    if (keyword == "state" && name == "sum") {
      program_.states[NeuronProgram::sum].initial = initial;
    } else if (keyword == "parameter") {
      text_.declare(name, {Kind::parameter, program_.parameters.size()});
      program_.parameters.push_back({name, initial.number, std::string(comment)});
    } else {
      text_.declare(name, {Kind::state, program_.states.size()});
      program_.states.push_back({name, initial, keyword == "counter"});
    }
  }

  Instruction read_instruction(const std::vector<std::string>& words) {
    Instruction instruction = text_.read_instruction(words);
    const bool captures_early = instruction.opcode == Opcode::capture && part_ != Part::evaluation;
    for (std::size_t place = 0; place < instruction.operands.size(); ++place) {
      if (!is_known_here(instruction.operands[place]) || captures_early) {
        text_.reject(
            quote(words[place + 1]) + " is not available in this part",
            "'weight' and 'value' exist between 'repeat' and 'end'. Parameters, 'time', EVC and "
            "states other than 'sum' belong in 'evaluate:'.");
      }
    }
    weight_loads_ += instruction.operands.back().kind == Kind::weight ? 1 : 0;
    return instruction;
  }

  bool is_known_here(const Operand& operand) const {
    if (operand.kind == Kind::weight || operand.kind == Kind::value) {
      return part_ == Part::each_spike;
    }
    const bool is_sum = operand.kind == Kind::state && operand.index == NeuronProgram::sum;
    return part_ == Part::evaluation || is_sum || operand.kind == Kind::number ||
           operand.kind == Kind::in_register;
  }

  Assembler text_;
  Part part_ = Part::declarations;
  NeuronProgram program_;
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
