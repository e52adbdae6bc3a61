// A model's own rounding, as ONNX's QDQ pairs and QONNX's nodes describe it.

#include <algorithm>
#include <cmath>
#include "base/text.hpp"
#include "importers/onnx/detail/elementwise.hpp"

namespace spikeloom::graphs {

namespace {

using Levels = const std::vector<Formula>&;

/// A scale or zero point for a whole tensor, along one axis, or for blocks along one axis.
View quantiser_constant(const Call& call, std::size_t index) {
  if (!call.has(index)) {
    return View::scalar(0);
  }
  View constant = call.constant(index);
  const View& input = call.input(0);
  constant.whole.reset();
  if (constant.size() == 1) {
    return View::scalar(constant.values().front());
  }
  const std::size_t axis = call.axis(call.integer("axis", 1), input.rank());
  const std::int64_t block = call.integer("block_size", 0);
  if (block <= 0) {
    constant.shape = {constant.size()};
    constant.shape.resize(input.rank() - axis, 1);
    return constant;
  }
  call.check(constant.rank() == input.rank() &&
                 constant.shape[axis] == divide_up(input.shape[axis], block),
             "it does not have a scale for each block");
  Order places = count_to(input.shape[axis]);
  std::ranges::transform(places, places.begin(), [block](auto place) { return place / block; });
  return call.take(constant, axis, places);
}

/// The whole numbers that `level` makes of the input over its scale. With one scale for all, the
/// layer holds those numbers times the scale, so that the scale is its step.
View to_levels(const Call& call, const View& scale, const View& zero, double steepest,
               const std::function<Formula(const Formula& scaled, const Formula& zero)>& level) {
  const auto is_valid = [](double value) { return value > 0 && std::isnormal(value); };
  call.check(scale.size() > 0 && std::ranges::all_of(scale.values(), is_valid),
             "a scale is not a positive number");
  const bool has_one_step = scale.size() == 1 && !call.input(0).is_constant();
  const double step = has_one_step ? scale.values().front() : 1;
  const auto formula = [&](Levels x) { return level(x[0] / x[1], x[2]) * step; };
  const View rounded =
      map_elements(call, {call.input(0), scale, zero},
                   {formula, has_one_step ? steepest : NeuronFunction::unbounded, step});
  return call.run("Div", "", {rounded, View::scalar(step)});
}

View quantise_linear(Call& call) {
  constexpr std::int64_t uint8 = 2;
  const std::int64_t named = call.integer("output_dtype", 0);
  const std::optional<WholeRange> type =
      call.has(2) ? call.constant(2).whole : whole_range_of(named == 0 ? uint8 : named);
  call.check(type.has_value(), "it rounds to a floating-point type", "Quantise to integers.");
  const WholeRange range = type.value_or(WholeRange{});
  const View zero = quantiser_constant(call, 2);
  const auto level = [range](const Formula& scaled, const Formula& offset) {
    return formulas::clamped(scaled, range.least - offset, range.most - offset);
  };
  View result =
      call.run("Add", "", {to_levels(call, quantiser_constant(call, 1), zero, 1, level), zero});
  result.whole = type;
  return result;
}

View dequantise_linear(Call& call) {
  call.input(1);
  const View levels = call.run("Sub", "", {call.input(0), quantiser_constant(call, 2)});
  return call.run("Mul", "", {levels, quantiser_constant(call, 1)});
}

Formula plus_or_minus_one(const Formula& x) {
  return 1 - formulas::exceeds(0, x) * 2;
}

Formula round_by_mode(const Call& call, const Formula& x) {
  using namespace formulas;
  const std::string mode = lower_case(call.node.text("rounding_mode", "round"));
  const std::map<std::string, Formula> modes{
      {"round", x},  // The layer rounds to its step anyway.
      {"half_even", x},
      {"floor", rounded_down(x)},
      {"ceil", rounded_up(x)},
      {"down", truncated(x)},
      {"round_to_zero", truncated(x)},
      {"up", sign(x) * rounded_up(magnitude(x))},
      {"half_up", sign(x) * rounded_down(magnitude(x) + 0.5)},
      {"half_down", sign(x) * rounded_up(magnitude(x) - 0.5)}};
  call.check(modes.contains(mode), "its rounding mode is unknown");
  return modes.at(mode);
}

View qonnx_quantise(Call& call) {
  const double bits = call.scalar(3);
  call.check(bits >= 1 && bits <= 64, "its bit width is out of range");
  const bool is_signed = call.integer("signed", 1) != 0;
  const bool is_bipolar = is_signed && bits == 1;
  const double narrowing = call.integer("narrow", 1) != 0 ? 1 : 0;
  const double least = is_signed ? narrowing - std::exp2(bits - 1) : 0;
  const double most = is_signed ? std::exp2(bits - 1) - 1 : std::exp2(bits) - 1 - narrowing;
  const auto level = [&](const Formula& scaled, const Formula& zero) {
    return is_bipolar ? plus_or_minus_one(scaled + zero)
                      : round_by_mode(call, formulas::clamped(scaled + zero, least, most));
  };
  const View levels = to_levels(call, call.constant(1), call.constant(2),
                                is_bipolar ? NeuronFunction::unbounded : 1, level);
  return call.run("Mul", "", {call.run("Sub", "", {levels, call.constant(2)}), call.constant(1)});
}

View qonnx_bipolar(Call& call) {
  const auto level = [](const Formula& scaled, const Formula&) {
    return plus_or_minus_one(scaled);
  };
  const View levels =
      to_levels(call, call.constant(1), View::scalar(0), NeuronFunction::unbounded, level);
  return call.run("Mul", "", {levels, call.constant(1)});
}

}  // namespace

void add_quantisers(OperatorTable& table) {
  table.insert({
      {"QuantizeLinear", {Role::rounds, quantise_linear}},
      {"DequantizeLinear", {Role::maps, dequantise_linear}},
      {"com.microsoft.QuantizeLinear", {Role::rounds, quantise_linear}},
      {"com.microsoft.DequantizeLinear", {Role::maps, dequantise_linear}},
      {"qonnx.Quant", {Role::rounds, qonnx_quantise}},
      {"qonnx.IntQuant", {Role::rounds, qonnx_quantise}},
      {"qonnx.BipolarQuant", {Role::rounds, qonnx_bipolar}},
  });
}

}  // namespace spikeloom::graphs
