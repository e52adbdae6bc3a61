// Recurrent layers. They are unrolled: each step of the sequence has neurons of its own.

#include <fmt/core.h>
#include <algorithm>
#include <numeric>
#include "base/text.hpp"
#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

namespace {

/// The hidden state, and for an LSTM the cell's. Each is one row.
using CellState = std::vector<View>;

/// A gate's function, as a node would name it.
struct GateFunction {
  std::string type;
  std::map<std::string, std::vector<double>> attributes;
};

/// The arithmetic of one step in one direction.
class Cell {
 public:
  Cell(const Call& call, std::int64_t direction, std::vector<GateFunction> functions)
      : call_(call), direction_(direction), functions_(std::move(functions)) {}

  const Call& call() const { return call_; }

  void start_step(std::int64_t step, View input) {
    label_ = fmt::format("{}step {} ", direction_ == 0 ? "" : "reverse ", step);
    input_ = std::move(input);
  }

  View add(const View& a, const View& b) const { return call_.run("Add", "", {a, b}); }
  View subtract(const View& a, const View& b) const { return call_.run("Sub", "", {a, b}); }
  View multiply(const char* name, const View& a, const View& b) const {
    const auto is_zero = [](const View& view) {
      return view.is_constant() && !view.signal->has_bias();
    };
    return is_zero(b) ? b : call_.run("Mul", label_ + name, {a, b});
  }

  View activate(const char* name, std::size_t function, View sums) const {
    if (call_.node.numbers.contains("clip")) {
      const double most = call_.node.number("clip", 0);
      sums =
          call_.run("Clip", label_ + name + " clip", {sums}, {{"min", {-most}}, {"max", {most}}});
    }
    return apply(name, function, sums);
  }
  /// The same without clipping.
  View apply(const char* name, std::size_t function, const View& sums) const {
    return call_.run(functions_[function].type, label_ + name, {sums},
                     functions_[function].attributes);
  }
  /// With a layer, so that the next step's weights are needed only once.
  View hold(const char* name, const View& sums) const {
    if (sums.is_constant()) {
      return sums;
    }
    const std::string layer = fmt::format("{} {}{}", call_.node.name, label_, name);
    const NeuronFunction copy = NeuronFunction::of(Activation::linear);
    return sums.over(call_.builder.apply(layer, *sums.signal, copy));
  }

  View from_input(std::int64_t gate) const { return affine(input_, 1, gate, gate); }
  View from_hidden(std::int64_t gate, const View& hidden) const {
    return affine(hidden, 2, gate, call_.input(2).shape[1] / width() + gate);
  }
  View from_both(std::int64_t gate, const View& hidden) const {
    return add(from_input(gate), from_hidden(gate, hidden));
  }

  /// One gate's share of a constant that is by direction and gate.
  View block(std::size_t index, std::int64_t gate) const {
    Order rows(width());
    std::iota(rows.begin(), rows.end(), gate * width());
    return call_.take(call_.take(call_.constant(index), 0, {direction_}), 1, rows);
  }

 private:
  std::int64_t width() const { return call_.input(2).shape[2]; }

  View affine(const View& row, std::size_t weights, std::int64_t gate, std::int64_t bias) const {
    View matrix = block(weights, gate);
    matrix.shape.erase(matrix.shape.begin());
    std::vector<View> inputs{row, matrix};
    if (call_.has(3)) {
      inputs.push_back(block(3, bias));
    }
    return call_.run("Gemm", label_ + "sums", inputs, {{"transB", {1}}});
  }

  const Call& call_;
  std::int64_t direction_;
  std::vector<GateFunction> functions_;
  std::string label_;
  View input_;
};

CellState step_plain(const Cell& cell, const CellState& state) {
  return {cell.activate("hidden", 0, cell.from_both(0, state[0]))};
}

CellState step_gru(const Cell& cell, const CellState& state) {
  const View& hidden = state[0];
  const View update = cell.activate("update", 0, cell.from_both(0, hidden));
  const View reset = cell.activate("reset", 0, cell.from_both(1, hidden));
  const View recalled = cell.call().integer("linear_before_reset", 0) != 0
                            ? cell.multiply("recalled", reset, cell.from_hidden(2, hidden))
                            : cell.from_hidden(2, cell.multiply("recalled", reset, hidden));
  const View candidate = cell.activate("candidate", 1, cell.add(cell.from_input(2), recalled));
  const View kept = cell.multiply("kept", update, cell.subtract(hidden, candidate));
  return {cell.hold("hidden", cell.add(candidate, kept))};
}

CellState step_lstm(const Cell& cell, const CellState& state) {
  constexpr std::size_t peepholes = 7;
  const auto gate = [&](const char* name, std::int64_t index, const View& memory) {
    View sums = cell.from_both(index, state[0]);
    if (cell.call().has(peepholes)) {
      sums = cell.add(sums, cell.multiply(name, cell.block(peepholes, index), memory));
    }
    return cell.activate(name, 0, sums);
  };
  const View input = gate("input", 0, state[1]);
  const View forget = cell.call().integer("input_forget", 0) != 0
                          ? cell.subtract(View::scalar(1), input)
                          : gate("forget", 2, state[1]);
  const View candidate = cell.activate("candidate", 1, cell.from_both(3, state[0]));
  const View kept = cell.multiply("kept", forget, state[1]);
  const View memory = cell.add(kept, cell.multiply("added", input, candidate));
  const View output = gate("output", 1, memory);
  return {cell.multiply("hidden", output, cell.apply("cell", 2, memory)), memory};
}

struct CellKind {
  std::int64_t gates;
  std::size_t states;
  std::vector<std::string> functions;
  CellState (*step)(const Cell&, const CellState&);
};

/// For all directions. Each function that has an alpha or a beta takes the next of the node's.
std::vector<GateFunction> read_gate_functions(const Call& call, const CellKind& kind,
                                              std::int64_t directions) {
  static const std::map<std::string, std::vector<std::string>> known{
      {"Relu", {}},
      {"Tanh", {}},
      {"Sigmoid", {}},
      {"Softsign", {}},
      {"Softplus", {}},
      {"LeakyRelu", {"alpha"}},
      {"Elu", {"alpha"}},
      {"ThresholdedRelu", {"alpha"}},
      {"HardSigmoid", {"alpha", "beta"}}};
  const std::string usual = join(kind.functions, ",");
  const std::string names =
      call.node.text("activations", directions == 1 ? usual : usual + "," + usual);
  std::map<std::string, std::vector<double>> unused = call.node.numbers;
  std::vector<GateFunction> functions;
  for (const std::string_view name : split(names, ',')) {
    const auto entry = std::ranges::find(known, lower_case(name),
                                         [](const auto& each) { return lower_case(each.first); });
    call.check(entry != known.end(), "the activation " + quote(name) + " is not supported");
    GateFunction& function = functions.emplace_back(GateFunction{entry->first});
    for (const std::string& attribute : entry->second) {
      if (std::vector<double>& values = unused["activation_" + attribute]; !values.empty()) {
        function.attributes[attribute] = {values.front()};
        values.erase(values.begin());
      }
    }
  }
  call.check(functions.size() >= kind.functions.size() * directions, "it has too few activations");
  return functions;
}

class Unroller {
 public:
  Unroller(Call& call, const CellKind& kind)
      : call_(call),
        kind_(kind),
        direction_(call.node.text("direction", "forward")),
        directions_(direction_ == "bidirectional" ? 2 : 1),
        sequence_(call.shared(by_step(0))) {
    check_shapes();
    batch_ = std::exchange(sequence_.batch, {}).size;
  }

  View run() {
    const std::vector<GateFunction> functions = read_gate_functions(call_, kind_, directions_);
    std::vector<View> outputs(steps() * directions_);
    std::vector<std::vector<View>> last(kind_.states);
    for (std::int64_t direction = 0; direction < directions_; ++direction) {
      Cell cell(call_, direction,
                {functions.begin() + direction * std::ssize(kind_.functions), functions.end()});
      CellState state = first_state(direction);
      for (std::int64_t count = 0; count < steps(); ++count) {
        const std::int64_t step =
            direction == 1 || direction_ == "reverse" ? steps() - 1 - count : count;
        cell.start_step(step, row_of(sequence_, step));
        state = kind_.step(cell, state);
        outputs[step * directions_ + direction] = state.front();
      }
      for (std::size_t i = 0; i < kind_.states; ++i) {
        last[i].push_back(state[i]);
      }
    }
    for (const std::vector<View>& rows : last) {
      call_.later_outputs.push_back(joined(rows, {directions_, 1, width()}, {1, 0, 2}));
    }
    return joined(outputs, {steps(), directions_, 1, width()}, {2, 0, 1, 3});
  }

 private:
  std::int64_t steps() const { return sequence_.shape.front(); }
  std::int64_t width() const { return call_.input(2).shape.back(); }
  bool has_batch_first() const { return call_.integer("layout", 0) != 0; }

  /// A sequence or a first state, with the batch as its second axis.
  View by_step(std::size_t index) const {
    const View& input = call_.input(index);
    call_.check(input.rank() == 3 && input.size() > 0,
                fmt::format("its input {} does not have three axes", index));
    return has_batch_first() ? input.transposed({1, 0, 2}) : input;
  }

  void check_shapes() const {
    call_.check_within_sample(sequence_, 0);
    call_.check_within_sample(sequence_, 2);
    call_.check(sequence_.shape[1] == 1, "it runs over several sequences of one sample",
                "Only one is supported.");
    call_.check(call_.constant(2).rank() == 3 && width() > 0, "its weights do not have three axes");
    const std::int64_t rows = kind_.gates * width();
    const std::map<std::size_t, Extents> shapes{{1, {directions_, rows, sequence_.shape[2]}},
                                                {2, {directions_, rows, width()}},
                                                {3, {directions_, 2 * rows}},
                                                {7, {directions_, 3 * width()}}};
    for (const auto& [index, shape] : shapes) {
      call_.check(!call_.has(index) || call_.constant(index).shape == shape,
                  fmt::format("its input {} has the wrong shape", index));
    }
    const Extents lengths = call_.integers_in("sequence_lens", 4, {});
    call_.check(std::ranges::count(lengths, steps()) == std::ssize(lengths),
                "its sequences end early", "Export it without sequence lengths.");
    constexpr std::int64_t most_steps = 1000;
    call_.check(steps() <= most_steps,
                fmt::format("it has {} steps, and each needs layers of its own", steps()),
                "Use sequences of up to 1,000 steps.");
  }

  View row_of(const View& tensor, std::int64_t index) const {
    View row = call_.take(call_.take(tensor, 0, {index}), 1, {0});
    row.shape = {1, tensor.shape.back()};
    return row;
  }

  CellState first_state(std::int64_t direction) const {
    constexpr std::size_t first_input = 5;
    CellState state(kind_.states, call_.expanded(View::scalar(0), {1, width()}));
    for (std::size_t i = 0; i < kind_.states; ++i) {
      if (!call_.has(first_input + i)) {
        continue;
      }
      View given = by_step(first_input + i);
      given.batch = {};
      call_.check(given.shape[0] == directions_ && given.shape[2] == width(),
                  "its first state has the wrong shape");
      const View first = call_.expanded(call_.take(given, 1, {0}), given.shape);
      call_.check(first.values() == given.values(),
                  "the samples of its batch start from different states",
                  "Export the model with a batch of 1.");
      state[i] = row_of(given, direction);
    }
    return state;
  }

  /// `shape` has the batch before its last axis, and `batch_first` moves it to the front.
  View joined(const std::vector<View>& rows, const Extents& shape,
              const Extents& batch_first) const {
    View all = call_.run("Concat", "", rows, {{"axis", {1}}});
    all.shape = shape;
    all.batch = {batch_, shape.size() - 2};
    return has_batch_first() ? all.transposed(batch_first) : all;
  }

  Call& call_;
  const CellKind& kind_;
  std::string direction_;
  std::int64_t directions_;
  View sequence_;
  std::int64_t batch_ = 1;
};

/// Each feature is a channel, so that it can have a step of its own.
std::optional<View> features_as_channels(Call& call) {
  View steps = call.input(0);
  call.check(steps.rank() == 3 && steps.size() > 0, "its input does not have three axes");
  steps.batch = {};
  steps.shape = {1, steps.size() / steps.shape.back(), steps.shape.back()};
  return steps.transposed({0, 2, 1});
}

OnnxOperator recurrence(const CellKind& kind) {
  return {Role::computes, [kind](Call& call) { return Unroller(call, kind).run(); },
          features_as_channels};
}

}  // namespace

void add_recurrences(OperatorTable& table) {
  table.insert({
      {"RNN", recurrence({1, 1, {"Tanh"}, step_plain})},
      {"GRU", recurrence({3, 1, {"Sigmoid", "Tanh"}, step_gru})},
      {"LSTM", recurrence({4, 2, {"Sigmoid", "Tanh", "Tanh"}, step_lstm})},
  });
}

}  // namespace spikeloom::graphs
