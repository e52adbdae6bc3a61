#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>
#include "network/programs/opcode.hpp"

namespace spikeloom::graphs {

/// A function of a neuron's sum, written with the instructions of a neuron program. The host can
/// evaluate it, and a core can run it and is charged for each instruction.
class Formula {
 public:
  /// As lines of a neuron program.
  struct Code {
    std::string instructions;
    std::string result;  ///< The register that holds it.
    std::map<std::string, std::vector<double>> parameters;
  };

  Formula(double number);
  /// For an instruction with one source, `second` is not used.
  Formula(Opcode opcode, const Formula& first, const Formula& second);

  static Formula sum();
  /// A constant with a value for each neuron.
  static Formula each(std::vector<double> values);
  /// The host takes `exact` of `argument`. A core has no such instruction, and runs `stand_in`.
  static Formula approximated(double (*exact)(double), const Formula& argument,
                              const Formula& stand_in);

  std::vector<double> evaluate(const std::vector<double>& sums) const;
  Code compile() const;

 private:
  struct Part;
  class Evaluator;
  class Compiler;

  explicit Formula(Part part);

  std::shared_ptr<const Part> part_;
};

Formula operator+(const Formula& a, const Formula& b);
Formula operator-(const Formula& a, const Formula& b);
Formula operator*(const Formula& a, const Formula& b);
Formula operator/(const Formula& a, const Formula& b);

namespace formulas {

Formula larger(const Formula& a, const Formula& b);
Formula smaller(const Formula& a, const Formula& b);
Formula clamped(const Formula& x, const Formula& least, const Formula& most);
// These two give 1 or 0.
Formula exceeds(const Formula& a, const Formula& b);
Formula equals(const Formula& a, const Formula& b);

Formula magnitude(const Formula& x);
Formula sign(const Formula& x);
/// The even one on a tie.
Formula nearest(const Formula& x);
Formula rounded_down(const Formula& x);
Formula rounded_up(const Formula& x);
Formula truncated(const Formula& x);

Formula exponential(const Formula& x);
Formula logistic(const Formula& x);
Formula hyperbolic_tangent(const Formula& x);
// On a core, these are within 2e-7.
Formula logarithm(const Formula& x);
Formula square_root(const Formula& x);
Formula softplus(const Formula& x);
Formula error_function(const Formula& x);

}  // namespace formulas

}  // namespace spikeloom::graphs
