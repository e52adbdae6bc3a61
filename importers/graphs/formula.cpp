#include "importers/graphs/formula.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <limits>
#include "network/programs/machine.hpp"

namespace spikeloom::graphs {

struct Formula::Part {
  enum class Kind : std::uint8_t { sum, constant, instruction, approximated };

  Kind kind = Kind::sum;
  std::vector<double> values{};  ///< Of a constant: one for all neurons, or one for each.
  Opcode opcode = Opcode::add;
  double (*exact)(double) = nullptr;
  /// An instruction's sources, or the argument and the stand-in.
  std::vector<Formula> sources{};
};

/// Evaluates a batch of neurons, and each part of the formula once.
class Formula::Evaluator {
 public:
  Evaluator(Machine& machine, std::span<const double> sums, std::size_t first)
      : machine_(machine), sums_(sums), first_(first) {}

  const Machine::Lanes& of(const Formula& formula) {
    const auto [known, is_new] = results_.try_emplace(formula.part_.get());
    if (is_new) {
      compute(*formula.part_, known->second);
    }
    return known->second;
  }

 private:
  void compute(const Part& part, Machine::Lanes& result) {
    if (part.kind == Part::Kind::sum) {
      std::ranges::copy(sums_, result.begin());
    } else if (part.kind == Part::Kind::approximated) {
      std::ranges::transform(of(part.sources.front()), result.begin(), part.exact);
    } else if (part.kind == Part::Kind::instruction) {
      std::ranges::copy(execute(part), result.begin());
    } else if (part.values.size() == 1) {
      result.fill(part.values.front());
    } else {
      std::ranges::copy(std::span(part.values).subspan(first_, sums_.size()), result.begin());
    }
  }

  std::span<const double> execute(const Part& part) {
    const Machine::Lanes& first = of(part.sources.front());
    const Machine::Lanes& second = of(part.sources.back());
    machine_.parameters = {first, second};
    const Instruction instruction{part.opcode,
                                  {{Operand::Kind::in_register},
                                   {Operand::Kind::parameter, 0},
                                   {Operand::Kind::parameter, 1}}};
    return machine_.execute(instruction, sums_.size());
  }

  Machine& machine_;
  std::span<const double> sums_;
  std::size_t first_;
  std::map<const Part*, Machine::Lanes> results_;
};

/// Writes each part once, and reuses its register after its last use.
class Formula::Compiler {
 public:
  Code compile(const Formula& formula) {
    count_uses(part_of(formula));
    code_.result = place_of(part_of(formula));
    return std::move(code_);
  }

 private:
  static const Part& part_of(const Formula& formula) {
    const Part& part = *formula.part_;
    return part.kind == Part::Kind::approximated ? part_of(part.sources.back()) : part;
  }

  void count_uses(const Part& part) {
    if (++uses_[&part] > 1) {
      return;
    }
    for (const Formula& source : part.sources) {
      count_uses(part_of(source));
    }
  }

  const std::string& place_of(const Part& part) {
    if (!places_.contains(&part)) {
      places_[&part] = part.kind == Part::Kind::constant ? declare(part.values) : write(part);
    }
    return places_.at(&part);
  }

  std::string declare(const std::vector<double>& values) {
    constexpr double largest = std::numeric_limits<double>::max();
    if (values.size() == 1) {
      return fmt::format("{}", std::clamp(values.front(), -largest, largest));
    }
    std::string name = fmt::format("constant{}", code_.parameters.size());
    code_.parameters[name] = values;
    return name;
  }

  std::string write(const Part& part) {
    const bool loads = part.kind == Part::Kind::sum;
    std::string sources = loads ? ", sum" : "";
    for (const Formula& source : part.sources) {
      sources += ", " + place_of(part_of(source));
    }
    for (const Formula& source : part.sources) {
      --uses_[&part_of(source)];
    }
    const auto is_free = [this](const Part* held) { return held == nullptr || uses_[held] == 0; };
    const std::size_t index = std::ranges::find_if(registers_, is_free) - registers_.begin();
    registers_.at(index) = &part;
    const Opcode opcode = loads ? Opcode::load : part.opcode;
    code_.instructions += fmt::format(
        "  {} r{}{}\n", opcodes.at(static_cast<std::size_t>(opcode)).mnemonic, index, sources);
    return fmt::format("r{}", index);
  }

  Code code_;
  std::map<const Part*, int> uses_;
  std::map<const Part*, std::string> places_;
  std::array<const Part*, NeuronProgram::registers> registers_{};
};

Formula::Formula(Part part) : part_(std::make_shared<const Part>(std::move(part))) {}

Formula::Formula(double number) : Formula(Part{Part::Kind::constant, {number}}) {}

Formula::Formula(Opcode opcode, const Formula& first, const Formula& second) {
  Part part{.kind = Part::Kind::instruction, .opcode = opcode, .sources = {first}};
  if (opcodes.at(static_cast<std::size_t>(opcode)).operands == 3) {
    part.sources.push_back(second);
  }
  part_ = std::make_shared<const Part>(std::move(part));
}

Formula Formula::sum() {
  static const Formula only(Part{});
  return only;
}

Formula Formula::each(std::vector<double> values) {
  if (std::ranges::adjacent_find(values, std::not_equal_to{}) == values.end()) {
    values.resize(1);
  }
  return Formula(Part{Part::Kind::constant, std::move(values)});
}

Formula Formula::approximated(double (*exact)(double), const Formula& argument,
                              const Formula& stand_in) {
  return Formula(
      Part{.kind = Part::Kind::approximated, .exact = exact, .sources = {argument, stand_in}});
}

std::vector<double> Formula::evaluate(const std::vector<double>& sums) const {
  Machine machine{NeuronProgram{}};
  std::vector<double> results(sums.size());
  for (std::size_t first = 0; first < sums.size(); first += Machine::batch) {
    const std::size_t lanes = std::min(Machine::batch, sums.size() - first);
    Evaluator evaluator(machine, std::span(sums).subspan(first, lanes), first);
    std::copy_n(evaluator.of(*this).begin(), lanes, &results[first]);
  }
  return results;
}

Formula::Code Formula::compile() const {
  return Compiler().compile(*this);
}

}  // namespace spikeloom::graphs
