// Functions that a formula can be made of, in terms of a neuron program's instructions.

#include <cmath>
#include <numbers>
#include "importers/graphs/formula.hpp"

namespace spikeloom::graphs {

Formula operator+(const Formula& a, const Formula& b) {
  return {Opcode::add, a, b};
}

Formula operator-(const Formula& a, const Formula& b) {
  return {Opcode::subtract, a, b};
}

Formula operator*(const Formula& a, const Formula& b) {
  return {Opcode::multiply, a, b};
}

Formula operator/(const Formula& a, const Formula& b) {
  return {Opcode::divide, a, b};
}

namespace formulas {

namespace {

/// By Horner's rule. The coefficients start with the highest power's.
Formula polynomial(const Formula& x, const std::vector<double>& coefficients) {
  Formula value = coefficients.front();
  for (std::size_t i = 1; i < coefficients.size(); ++i) {
    value = value * x + coefficients[i];
  }
  return value;
}

/// For x from 1 to 2, by the series of 2 artanh((x - 1) / (x + 1)).
Formula logarithm_near_one(const Formula& x) {
  const Formula z = (x - 1) / (x + 1);
  return z * polynomial(z * z, {2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2});
}

/// For x from 2^-64 to 2^64. No instruction gives its exponent, so that is found by bisection.
Formula logarithm_of_positive(const Formula& x) {
  constexpr int half_range = 64;
  Formula mantissa = x * std::exp2(half_range);
  Formula exponent = -half_range;
  for (int bits = half_range; bits >= 1; bits /= 2) {
    const Formula shift = exceeds(mantissa, std::exp2(bits)) * -bits;
    mantissa = Formula(Opcode::shift_left, mantissa, shift);
    exponent = exponent - shift;
  }
  return exponent * std::numbers::ln2 + logarithm_near_one(mantissa);
}

}  // namespace

Formula larger(const Formula& a, const Formula& b) {
  return {Opcode::maximum, a, b};
}

Formula smaller(const Formula& a, const Formula& b) {
  return {Opcode::minimum, a, b};
}

Formula exceeds(const Formula& a, const Formula& b) {
  return {Opcode::greater, a, b};
}

Formula equals(const Formula& a, const Formula& b) {
  return {Opcode::equal, a, b};
}

Formula clamped(const Formula& x, const Formula& least, const Formula& most) {
  return smaller(larger(x, least), most);
}

Formula magnitude(const Formula& x) {
  return {Opcode::absolute, x, x};
}

Formula sign(const Formula& x) {
  return exceeds(x, 0) - exceeds(0, x);
}

Formula nearest(const Formula& x) {
  return {Opcode::round, x, x};
}

Formula rounded_down(const Formula& x) {
  return {Opcode::shift_right, x, 0};
}

Formula rounded_up(const Formula& x) {
  return 0 - rounded_down(0 - x);
}

Formula truncated(const Formula& x) {
  return sign(x) * rounded_down(magnitude(x));
}

Formula exponential(const Formula& x) {
  return {Opcode::exponential, x, x};
}

Formula logistic(const Formula& x) {
  return 1 / (exponential(0 - x) + 1);
}

Formula hyperbolic_tangent(const Formula& x) {
  return 1 - 2 / (exponential(x + x) + 1);
}

Formula logarithm(const Formula& x) {
  // The division stops a run in which there is no logarithm.
  const Formula stand_in = logarithm_of_positive(x) / exceeds(x, 0);
  return Formula::approximated([](double value) { return std::log(value); }, x, stand_in);
}

Formula square_root(const Formula& x) {
  // Rounding may leave a sum of squares just below 0, so a core takes that as 0.
  const Formula stand_in = exponential(logarithm_of_positive(larger(x, 0)) * 0.5);
  return Formula::approximated([](double value) { return std::sqrt(value); }, x, stand_in);
}

Formula softplus(const Formula& x) {
  const Formula near_one = exponential(0 - magnitude(x)) + 1;
  return larger(x, 0) + Formula::approximated([](double value) { return std::log(value); },
                                              near_one, logarithm_near_one(near_one));
}

Formula error_function(const Formula& x) {
  // Abramowitz and Stegun, Handbook of Mathematical Functions, formula 7.1.26.
  const Formula t = 1 / (magnitude(x) * 0.3275911 + 1);
  const Formula series =
      t * polynomial(t, {1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592});
  const Formula stand_in = sign(x) * (1 - series * exponential(0 - x * x));
  return Formula::approximated([](double value) { return std::erf(value); }, x, stand_in);
}

}  // namespace formulas

}  // namespace spikeloom::graphs
