// A Loop is unrolled. tf2onnx writes one for each recurrent layer that it does not recognise.

#include <fmt/core.h>
#include <algorithm>
#include "importers/onnx/detail/translator.hpp"

namespace spikeloom::graphs {

namespace {

/// The node's inputs are a count of steps, a condition, its state, and the tensors that it
/// captures. Its body gives a condition, the next state, and values to be stacked over the steps.
class LoopUnroller {
 public:
  explicit LoopUnroller(Call& call) : call_(call) {
    call.check(call.node.body != nullptr, "it has no body, or lies within another Loop",
               "Export the model with its loops unrolled.");
    body_ = *call.node.body;
    const std::int64_t inputs = std::ssize(body_.inputs);
    const std::int64_t outputs = std::ssize(body_.later_outputs);
    const std::int64_t carried = inputs - 2 - call.integer("captured", 0);
    call.check(body_.inputs.size() == call.input_count() && carried >= 0 && carried <= inputs - 2 &&
                   carried <= outputs && std::ssize(call.node.outputs()) == outputs,
               "its inputs and outputs do not match those of its body");
    for (std::int64_t i = 0; i < carried; ++i) {
      state_.push_back(call.input(2 + i));
    }
    stacks_.resize(outputs - carried);
  }

  std::vector<View> unroll() {
    constexpr std::int64_t most_steps = 1000;
    const double count = call_.has(0) ? number_in(call_.input(0)) : NeuronFunction::unbounded;
    bool goes_on = !call_.has(1) || number_in(call_.input(1)) != 0;
    for (std::int64_t step = 0; goes_on && static_cast<double>(step) < count; ++step) {
      call_.check(step < most_steps, "it takes over 1,000 steps",
                  "Use sequences of up to 1,000 steps.");
      goes_on = take_step(step);
    }
    std::vector<View> outputs = state_;
    for (const std::vector<View>& stack : stacks_) {
      call_.check(!stack.empty(), "it takes no step");
      outputs.push_back(call_.run("Concat", "", stack, {{"axis", {0}}}));
    }
    return outputs;
  }

 private:
  double number_in(const View& view) const {
    call_.check(view.is_constant(), "its number of steps depends on the samples",
                "Export the model with a fixed number of steps.");
    call_.check(view.size() == 1, "its count or its condition is not one number");
    return view.values().front();
  }

  Tensors inputs_for(std::int64_t step) const {
    constexpr WholeRange counts{0, 0x1p31 - 1};
    Tensors inputs;
    inputs[body_.inputs[0].name] = View::constant({{}, {static_cast<double>(step)}, counts});
    inputs[body_.inputs[1].name] = View::constant({{}, {1}, WholeRange{0, 1}});
    for (std::size_t i = 2; i < body_.inputs.size(); ++i) {
      inputs[body_.inputs[i].name] = i - 2 < state_.size() ? state_[i - 2] : call_.input(i);
    }
    return inputs;
  }

  /// Returns whether another follows.
  bool take_step(std::int64_t step) {
    for (std::size_t i = 0; i < body_.nodes.size(); ++i) {
      body_.nodes[i].name = fmt::format("{} step {}", call_.node.body->nodes[i].name, step);
    }
    const std::vector<View> results = translate_body(body_, inputs_for(step), call_.builder);
    call_.builder.enter(call_.node.name);
    std::copy_n(results.begin() + 1, state_.size(), state_.begin());
    for (std::size_t i = 0; i < stacks_.size(); ++i) {
      const View& part = results[1 + state_.size() + i];
      Extents shape = part.declared_shape();
      shape.insert(shape.begin(), 1);
      stacks_[i].push_back(call_.reshaped(part, std::move(shape)));
    }
    return number_in(results.front()) != 0;
  }

  Call& call_;
  OnnxGraph body_;  ///< A copy, whose nodes are named anew for each step.
  std::vector<View> state_;
  std::vector<std::vector<View>> stacks_;
};

View unroll_loop(Call& call) {
  const std::vector<View> outputs = LoopUnroller(call).unroll();
  call.later_outputs.assign(outputs.begin() + 1, outputs.end());
  return outputs.front();
}

}  // namespace

void add_loops(OperatorTable& table) {
  table.insert({"Loop", {Role::computes, unroll_loop}});
}

}  // namespace spikeloom::graphs
