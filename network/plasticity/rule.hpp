#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "network/plasticity/learning_work.hpp"
#include "network/programs/program.hpp"

namespace spikeloom {

/// Plasticity as a program in the NPE instruction set. docs/learning.md describes its text form.
struct LearningRule {
  static constexpr int format_version = 1;
  // Every rule has these parameters, and this variable.
  static constexpr std::size_t w_min = 0;
  static constexpr std::size_t w_max = 1;
  static constexpr std::size_t weight = 0;

  /// Who has a variable, and whose spike starts a part of the program.
  enum class Side : std::uint8_t { source, target, synapse };
  enum class Event : std::uint8_t { source_spike, target_spike, reward };

  struct Parameter {
    std::string name;
    double fallback = 0;  ///< In seconds, for a time constant.
    bool is_time_constant = false;
  };

  /// The weight or a trace. Instructions name it as a state.
  struct Variable {
    std::string name;
    Side side = Side::synapse;
    /// The parameter with which it decays to 0, if it does.
    std::optional<std::size_t> time_constant{};
  };

  /// Instructions that run once for a spike, or for each synapse of its neuron.
  struct Block {
    Routine instructions;
    LearningRoutine cost;

    bool is_for_synapses() const { return cost.item == LearningRoutine::Item::synapse; }
  };

  std::string text;
  std::string name;
  std::vector<Parameter> parameters{{"w_min", 0}, {"w_max", 1}};
  std::vector<Variable> variables{{"weight"}};
  std::array<std::vector<Block>, 3> parts;

  const std::vector<Block>& on(Event event) const { return parts[static_cast<std::size_t>(event)]; }
  bool visits_synapses_on(Event event) const;
  /// The words of memory for the traces of one neuron or synapse, with their time stamps.
  std::int64_t words_for(Side side) const;
  /// How many decaying traces of a side the blocks of an event read.
  int count_decays(Event event, Side side) const;
};

/// What it takes to bring a neuron's trace up to date.
const LearningRoutine& decay_routine();

// Where the items of a rule's work lie, in a dense projection or in a list.
LearningAccess access_of(LearningRule::Event event, const LearningRule::Block& block,
                         bool is_dense);
LearningAccess access_of_decays(bool is_dense);

/// Throws InputError, with `file` and the line, for anything wrong.
std::shared_ptr<const LearningRule> parse_rule(std::string text, const std::string& file);

/// A rule with a name. Those in configs/plasticity are compiled in. Register another with
/// `Registration<NamedRule, YourRule>`.
struct NamedRule {
  static constexpr std::string_view category = "learning rule";

  virtual ~NamedRule() = default;
  virtual std::shared_ptr<const LearningRule> rule() const = 0;
};

}  // namespace spikeloom
