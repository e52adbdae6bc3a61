// The text form of a learning rule.

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "base/units.hpp"
#include "network/plasticity/detail/common_keys.hpp"
#include "network/plasticity/rule.hpp"
#include "network/programs/detail/assembler.hpp"

namespace spikeloom {
namespace {

class RuleParser {
 public:
  explicit RuleParser(const std::string& file) : text_(file) {
    text_.declare("weight", {Operand::Kind::state, LearningRule::weight});
    text_.declare("w_min", {Operand::Kind::parameter, LearningRule::w_min});
    text_.declare("w_max", {Operand::Kind::parameter, LearningRule::w_max});
  }

  void read_line(std::string_view line) {
    const Words words = text_.next_line(line).words;
    if (words.empty() || try_next_part(words)) {
      return;
    }
    if (!event_) {
      declare(words);
    } else if (words == Words{"repeat"} || words == Words{"end"}) {
      set_repeating(words.front() == "repeat");
    } else {
      add(*event_, words);
    }
  }

  LearningRule finish() {
    require_end();
    text_.end();
    if (!stores_weight_) {
      text_.reject("the rule never changes a weight",
                   "Add 'MST weight, r0' between 'repeat' and 'end'. 'spikeloom describe stdp' "
                   "shows a whole rule to start from.");
    }
    return std::move(rule_);
  }

 private:
  using Words = Assembler::Words;
  using Side = LearningRule::Side;
  using Event = LearningRule::Event;

  bool try_next_part(const Words& words) {
    const Words openers{"on_source", "on_target", "on_reward"};
    const auto opener = std::ranges::find(openers, words.front());
    if (opener == openers.end()) {
      return false;
    }
    require_end();
    const auto event = static_cast<Event>(opener - openers.begin());
    if (words.size() > 1 || !rule_.on(event).empty()) {
      text_.reject(quote(words.front()) + " is out of place",
                   "Write each part's name once, on a line of its own.");
    }
    event_ = event;
    end_block();
    return true;
  }

  void require_end() const {
    if (is_repeating_) {
      text_.reject("a 'repeat' has no 'end'", "Add one.");
    }
  }

  void set_repeating(bool repeats) {
    if (repeats && is_repeating_) {
      text_.reject("this 'repeat' is inside another", "Close the one before with 'end'.");
    }
    if (!repeats && !is_repeating_) {
      text_.reject("this 'end' has no 'repeat'", "Remove it.");
    }
    is_repeating_ = repeats;
    end_block();
  }

  void end_block() {
    is_in_block_ = false;
    text_.forget_registers();
  }

  void declare(const Words& words) {
    const Words traces{"source_trace", "target_trace", "synapse_trace"};
    const std::string& keyword = words.front();
    if (keyword == "format_version") {
      text_.read_option(words, {std::to_string(LearningRule::format_version)});
    } else if (keyword == "parameter" || keyword == "time_constant") {
      declare_parameter(words, keyword == "time_constant");
    } else if (const auto trace = std::ranges::find(traces, keyword); trace != traces.end()) {
      declare_trace(words, static_cast<Side>(trace - traces.begin()));
    } else {
      text_.reject("unknown declaration " + quote(keyword),
                   suggest(keyword, {"format_version", "parameter", "time_constant", "source_trace",
                                     "target_trace", "synapse_trace",
                                     "on_source:", "on_target:", "on_reward:"}));
    }
  }

  double read_default(const Words& words, bool is_time) const {
    std::optional<double> value;
    if (words.size() == 3 || (is_time && words.size() == 4)) {
      value = is_time ? parse_quantity(join({words.begin() + 2, words.end()}, " "), Dimension::time)
                      : parse_real(words[2]);
    }
    if (!value || parse_real(words[1]) || (is_time && *value <= 0)) {
      text_.reject(fmt::format("a {} needs a name and one value", words.front()),
                   is_time ? "Write it like 'time_constant tau = 20 ms'."
                           : "Write it like 'parameter rate = 0.01', with a decimal point.");
    }
    return *value;
  }

  void declare_parameter(const Words& words, bool is_time) {
    const double value = read_default(words, is_time);
    const std::string& name = words[1];
    if (is_common_plasticity_key(name)) {
      text_.reject(quote(name) + " is a key of every projection's plasticity", "Choose another.");
    }
    if (!is_time && (name == "w_min" || name == "w_max")) {
      rule_.parameters[text_.read_operand(name).index].fallback = value;
      return;
    }
    text_.declare(name, {Operand::Kind::parameter, rule_.parameters.size()});
    rule_.parameters.push_back({name, value, is_time});
  }

  void declare_trace(const Words& words, Side side) {
    const bool decays = words.size() == 4 && words[2] == "decays";
    if ((words.size() != 2 && !decays) || parse_real(words[1])) {
      text_.reject("a trace needs a name, and may have a time constant",
                   fmt::format("Write it like '{0} x decays tau', or '{0} x' for one that stays.",
                               words.front()));
    }
    LearningRule::Variable trace{words[1], side};
    if (decays) {
      const auto tau =
          std::ranges::find(rule_.parameters, words[3], &LearningRule::Parameter::name);
      if (tau == rule_.parameters.end() || !tau->is_time_constant) {
        text_.reject(quote(words[3]) + " is no time constant",
                     "Declare one above, like 'time_constant tau = 20 ms', and name it here.");
      }
      trace.time_constant = tau - rule_.parameters.begin();
    }
    text_.declare(trace.name, {Operand::Kind::state, rule_.variables.size()});
    rule_.variables.push_back(std::move(trace));
  }

  void add(Event event, const Words& words) {
    Instruction instruction = text_.read_instruction(words);
    if (instruction.opcode == Opcode::capture) {
      text_.reject("a rule sends no spikes", "Remove the EVC.");
    }
    if (event == Event::reward && !is_repeating_) {
      text_.reject("a reward belongs to no one neuron", "Put this between 'repeat' and 'end'.");
    }
    std::vector<LearningRule::Block>& blocks = rule_.parts[static_cast<std::size_t>(event)];
    if (!std::exchange(is_in_block_, true)) {
      blocks.emplace_back().cost.item =
          is_repeating_ ? LearningRoutine::Item::synapse : LearningRoutine::Item::neuron;
    }
    LearningRoutine& cost = blocks.back().cost;
    if (instruction.opcode == Opcode::load) {
      check_access(event, instruction.operands.back().index, false);
      count_load(instruction.operands.back().index, cost);
    } else if (instruction.opcode == Opcode::store) {
      check_access(event, instruction.operands.front().index, true);
      count_store(instruction.operands.front().index, cost);
    } else {
      ++cost.operations[instruction.opcode];
    }
    blocks.back().instructions.push_back(std::move(instruction));
  }

  /// These limits keep the result the same however the synapses are shared among cores.
  void check_access(Event event, std::size_t index, bool stores) const {
    const LearningRule::Variable& variable = rule_.variables[index];
    const Side firing = event == Event::source_spike ? Side::source : Side::target;
    const bool is_allowed =
        is_repeating_ ? !stores || variable.side == Side::synapse : variable.side == firing;
    if (!is_allowed) {
      text_.reject(
          fmt::format("{} cannot be {} here", quote(variable.name), stores ? "stored" : "loaded"),
          "Between 'repeat' and 'end', load anything, and store the weight or a synapse's trace. "
          "Outside, use only the traces of the neuron that has fired.");
    }
  }

  /// A neuron's traces decay apart from the routine, at most once in a step.
  bool decays_in_place(std::size_t index) const {
    return rule_.variables[index].side == Side::synapse && rule_.variables[index].time_constant;
  }

  void count_load(std::size_t index, LearningRoutine& cost) const {
    if (index == LearningRule::weight) {
      ++cost.weight_loads;
    } else if (decays_in_place(index)) {
      for (const OpcodeInfo& info : opcodes) {
        const bool is_store = info.opcode == Opcode::store;
        cost.operations[info.opcode] += is_store ? 0 : decay_routine().operations[info.opcode];
      }
    } else {
      ++cost.operations[Opcode::load];
    }
  }

  void count_store(std::size_t index, LearningRoutine& cost) {
    if (index == LearningRule::weight) {
      stores_weight_ = true;
      ++cost.weight_stores;
      ++cost.operations[Opcode::maximum];
      ++cost.operations[Opcode::minimum];
    } else {
      ++cost.trace_stores;
      cost.operations[Opcode::store] += decays_in_place(index) ? 2 : 1;
    }
  }

  Assembler text_;
  LearningRule rule_;
  std::optional<Event> event_;  ///< Unset among the declarations.
  bool is_repeating_ = false;
  bool is_in_block_ = false;
  bool stores_weight_ = false;
};

}  // namespace

std::shared_ptr<const LearningRule> parse_rule(std::string text, const std::string& file) {
  RuleParser parser(file);
  for (const std::string_view line : split(text, '\n')) {
    parser.read_line(line);
  }
  LearningRule rule = parser.finish();
  rule.text = std::move(text);
  rule.name = file;
  return std::make_shared<const LearningRule>(std::move(rule));
}

}  // namespace spikeloom
