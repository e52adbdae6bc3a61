#include "network/programs/machine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/arithmetic.hpp"

namespace spikeloom {
namespace {

std::int64_t whole(double number) {
  return std::abs(number) < 0x1p62 ? static_cast<std::int64_t>(number) : 0;
}

double shifted(double number, double bits) {
  constexpr std::int64_t beyond_any_double = 4096;
  return std::ldexp(
      number, static_cast<int>(std::clamp(whole(bits), -beyond_any_double, beyond_any_double)));
}

/// Calls `apply` with the instruction's function of its two sources.
void dispatch(Opcode opcode, auto apply) {
  switch (opcode) {
    case Opcode::add:
      return apply([](double a, double b) { return a + b; });
    case Opcode::subtract:
      return apply([](double a, double b) { return a - b; });
    case Opcode::multiply:
      return apply([](double a, double b) { return a * b; });
    case Opcode::divide:
      return apply([](double a, double b) { return a / b; });
    case Opcode::exponential:
      return apply([](double a, double) { return std::exp(a); });
    case Opcode::greater:
      return apply([](double a, double b) { return a > b ? 1.0 : 0.0; });
    case Opcode::maximum:
      return apply([](double a, double b) { return std::max(a, b); });
    case Opcode::minimum:
      return apply([](double a, double b) { return std::min(a, b); });
    case Opcode::equal:
      return apply([](double a, double b) { return a == b ? 1.0 : 0.0; });
    case Opcode::absolute:
      return apply([](double a, double) { return std::abs(a); });
    case Opcode::both:
      return apply([](double a, double b) { return static_cast<double>(whole(a) & whole(b)); });
    case Opcode::either:
      return apply([](double a, double b) { return static_cast<double>(whole(a) | whole(b)); });
    case Opcode::shift_left:
      return apply(shifted);
    case Opcode::shift_right:
      return apply([](double a, double b) { return std::floor(shifted(a, -b)); });
    case Opcode::round:
      return apply([](double a, double) { return round_to_even(a); });
    case Opcode::to_float:
    case Opcode::load:
    case Opcode::store:
    case Opcode::capture:
      return apply([](double a, double) { return a; });
  }
}

}  // namespace

std::span<const double> Machine::execute(const Instruction& instruction, std::size_t lanes) {
  const std::vector<Operand>& operands = instruction.operands;
  const Lanes& second = read(operands.back(), lanes, spares_[1]);
  const Lanes& first = operands.size() == 3 ? read(operands[1], lanes, spares_[0]) : second;
  Lanes& result = destination(instruction);
  dispatch(instruction.opcode, [&](auto function) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      result[lane] = function(first[lane], second[lane]);
    }
  });
  return {result.data(), lanes};
}

void Machine::check_finite(const Instruction& instruction, std::span<const double> results) const {
  if ((instruction.opcode == Opcode::divide || instruction.opcode == Opcode::store) &&
      !std::ranges::all_of(results, [](double result) { return std::isfinite(result); })) {
    throw InputError(
        instruction.where,
        fmt::format("in step {}, this instruction gives a value that is infinite or no number",
                    time),
        "Look for a division by 0, or a state that grows without bound.");
  }
}

const Machine::Lanes& Machine::read(const Operand& operand, std::size_t lanes, Lanes& spare) const {
  const auto everywhere = [&](double number) -> const Lanes& {
    std::fill_n(spare.begin(), lanes, number);
    return spare;
  };
  switch (operand.kind) {
    case Operand::Kind::in_register:
      return registers_[operand.index];
    case Operand::Kind::parameter:
      return parameters[operand.index];
    case Operand::Kind::state:
      return states[operand.index];
    case Operand::Kind::time:
      return everywhere(time);
    case Operand::Kind::weight:
      return everywhere(weight);
    case Operand::Kind::value:
      return everywhere(value);
    case Operand::Kind::number:
      break;
  }
  return everywhere(operand.number);
}

Machine::Lanes& Machine::destination(const Instruction& instruction) {
  if (instruction.opcode == Opcode::capture) {
    return captured;
  }
  const std::size_t index = instruction.operands.front().index;
  return instruction.opcode == Opcode::store ? states[index] : registers_[index];
}

}  // namespace spikeloom
