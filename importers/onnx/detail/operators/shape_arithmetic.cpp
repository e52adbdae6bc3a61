// What exporters write to compute shapes: sizes, constants, conversions and conditions.

#include <algorithm>
#include <cmath>
#include "importers/arrays/array.hpp"
#include "importers/onnx/detail/elementwise.hpp"

namespace spikeloom::graphs {

namespace {

using Sources = const std::vector<Formula>&;

constexpr WholeRange any_size{-0x1p63, 0x1p63};
constexpr WholeRange truth{0, 1};

View shape_of(Call& call) {
  const Extents shape = call.input(0).declared_shape();
  const std::int64_t rank = std::ssize(shape);
  const auto place = [rank](std::int64_t given) {
    return std::clamp<std::int64_t>(given < 0 ? given + rank : given, 0, rank);
  };
  const std::int64_t start = place(call.integer("start", 0));
  const std::int64_t end = std::max(start, place(call.integer("end", rank)));
  return View::constant({{end - start}, {shape.begin() + start, shape.begin() + end}, any_size});
}

View element_count(Call& call) {
  const auto count = static_cast<double>(size_of(call.input(0).declared_shape()));
  return View::constant({{}, {count}, any_size});
}

View constant_of_shape(Call& call) {
  Tensor value = call.node.tensor.value_or(Tensor{{}, {0}});
  call.check(value.values.size() == 1, "its value is not one number");
  value.shape.clear();
  return call.expanded(View::constant(std::move(value)), call.integers(0));
}

View range_of_numbers(Call& call) {
  const double start = call.scalar(0);
  const double delta = call.scalar(2);
  const double count = std::max(std::ceil((call.scalar(1) - start) / delta), 0.0);
  call.check(count < 1e9, "its range has no end");
  const Extents shape{static_cast<std::int64_t>(count)};
  call.check_room(shape);
  std::vector<double> values(shape.front());
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = start + static_cast<double>(i) * delta;
  }
  return View::constant({shape, std::move(values), call.input(0).whole});
}

View convert(const Call& call, std::optional<WholeRange> type) {
  View result = call.input(0);
  const bool fits = result.whole && type && type->least <= result.whole->least &&
                    result.whole->most <= type->most;
  if (type && !fits) {
    const double count = type->most - type->least + 1;
    const auto formula = [count, least = type->least](Sources x) {
      const Formula whole = formulas::truncated(x[0]);
      if (count == 2) {
        return 1 - formulas::equals(x[0], 0);
      }
      // Spikes have 24 bits, so only a narrower type can wrap round.
      return count > 0x1p24 ? whole
                            : whole - formulas::rounded_down((whole - least) / count) * count;
    };
    result = map_elements(call, {result}, {.formula = formula, .own_step = 1});
  }
  result.whole = type;
  return result;
}

OnnxOperator condition(std::size_t inputs, Formula (*holds)(Sources)) {
  return {Role::rounds, [=](Call& call) {
            std::vector<View> operands;
            operands.reserve(inputs);
            for (std::size_t index = 0; index < inputs; ++index) {
              operands.push_back(call.input(index));
            }
            View result = map_elements(call, operands, {.formula = holds, .own_step = 1});
            result.whole = truth;
            return result;
          }};
}

View where(Call& call) {
  View choice = call.input(0);
  if (choice.is_constant() && call.input(1).is_constant() && call.input(2).is_constant()) {
    const Aligned aligned = align(call, {choice, call.input(1), call.input(2)});
    std::vector<double> values = aligned.operands[0].values();
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = aligned.operands[values[i] != 0 ? 1 : 2].values()[i];
    }
    return aligned.frame.over({aligned.frame.shape, {}, std::move(values)});
  }
  const View otherwise = call.shared(call.input(2));
  const View difference = call.run("Sub", "", {call.input(1), otherwise});
  return call.run("Add", "", {otherwise, call.run("Mul", "", {choice, difference})});
}

View modulo(Call& call) {
  const auto round = call.integer("fmod", 0) != 0 ? formulas::truncated : formulas::rounded_down;
  const auto formula = [round](Sources x) { return x[0] - round(x[0] / x[1]) * x[1]; };
  return map_elements(call, {call.input(0), call.input(1)}, {formula});
}

}  // namespace

void add_shape_arithmetic(OperatorTable& table) {
  using formulas::equals;
  using formulas::exceeds;
  const auto cast = [](Call& call) { return convert(call, whole_range_of(call.integer("to", 1))); };
  table.insert({
      {"Shape", {Role::measures, shape_of}},
      {"Size", {Role::measures, element_count}},
      {"ConstantOfShape", {Role::moves, constant_of_shape}},
      {"Range", {Role::moves, range_of_numbers}},
      {"Cast", {Role::maps, cast}},
      {"CastLike", {Role::maps, [](Call& call) { return convert(call, call.input(1).whole); }}},
      {"Mod", {Role::rounds, modulo}},
      {"Where", {Role::maps, where}},
      {"Equal", condition(2, [](Sources x) { return equals(x[0], x[1]); })},
      {"Greater", condition(2, [](Sources x) { return exceeds(x[0], x[1]); })},
      {"GreaterOrEqual", condition(2, [](Sources x) { return 1 - exceeds(x[1], x[0]); })},
      {"Less", condition(2, [](Sources x) { return exceeds(x[1], x[0]); })},
      {"LessOrEqual", condition(2, [](Sources x) { return 1 - exceeds(x[0], x[1]); })},
      {"Not", condition(1, [](Sources x) { return 1 - x[0]; })},
      {"And", condition(2, [](Sources x) { return x[0] * x[1]; })},
      {"Or", condition(2, [](Sources x) { return formulas::larger(x[0], x[1]); })},
  });
}

}  // namespace spikeloom::graphs
