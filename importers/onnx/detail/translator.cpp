#include "importers/onnx/detail/translator.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <ranges>
#include <set>
#include "base/text.hpp"
#include "importers/onnx/detail/refusals.hpp"

namespace spikeloom::graphs {

namespace {

Role role_of(const OnnxNode& node) {
  const auto found = onnx_operators().find(node.type);
  return found == onnx_operators().end() ? Role::computes : found->second.role;
}

/// Those that `tensors` depend on, in the graph's order.
std::vector<const OnnxNode*> nodes_before(const OnnxGraph& graph,
                                          const std::vector<std::string>& tensors) {
  std::set<std::string> needed(tensors.begin(), tensors.end());
  const auto is_needed = [&needed](const std::string& name) {
    return !name.empty() && needed.contains(name);
  };
  std::vector<const OnnxNode*> nodes;
  for (const OnnxNode& node : std::views::reverse(graph.nodes)) {
    if (std::ranges::any_of(node.outputs(), is_needed)) {
      needed.insert(node.inputs.begin(), node.inputs.end());
      nodes.push_back(&node);
    }
  }
  std::ranges::reverse(nodes);
  return nodes;
}

class Translator {
 public:
  Translator(const OnnxGraph& graph, const std::vector<std::string>& outputs, Tensors inputs,
             DeltaBuilder& builder)
      : graph_(graph),
        builder_(builder),
        nodes_(nodes_before(graph, outputs)),
        tensors_(std::move(inputs)),
        host_{.file = builder.file(), .opset = graph.opset, .outputs = outputs} {
    for (const OnnxNode* node : nodes_) {
      for (const std::string& name : node->inputs) {
        readers_[name].push_back(role_of(*node));
      }
    }
    for (const std::string& name : outputs) {
      readers_[name].push_back(Role::finishes);
    }
  }

  /// Goes on past a node that cannot run, to find the others.
  bool add_nodes() {
    for (const OnnxNode* node : nodes_) {
      try {
        add_node(*node);
      } catch (const NodeError& error) {
        refuse(*node, error);
      }
    }
    return refusals_.empty();
  }

  std::vector<View> add_as_body() {
    for (const OnnxNode* node : nodes_) {
      add_node(*node);
      builder_.check(host_.nodes.empty(),
                     fmt::format("its body has {}, which is supported only at the end of the model",
                                 node->type),
                     "Export the model with that after the Loop.");
    }
    std::vector<View> outputs;
    outputs.reserve(host_.outputs.size());
    for (const std::string& name : host_.outputs) {
      outputs.push_back(tensor(name));
    }
    return outputs;
  }

  const View& tensor(const std::string& name) {
    if (!tensors_.contains(name)) {
      builder_.check(graph_.constants.contains(name), "nothing computes " + quote(name));
      tensors_[name] = View::constant(graph_.constants.at(name));
    }
    return tensors_.at(name);
  }

  HostPart finish() {
    if (!refusals_.empty()) {
      refusals_.raise(
          builder_.file(),
          stop_.empty() ? "" : fmt::format("To stop before that, set workload.output={}.", stop_));
    }
    for (const std::string& name : host_.outputs) {
      host_.output_views.push_back(send_to_host(name));
      builder_.check(tensor(name).size() > 0, fmt::format("the output {} is empty", quote(name)));
    }
    builder_.check(!host_.sources.empty(), "the model's output is a constant");
    return std::move(host_);
  }

 private:
  void add_node(const OnnxNode& node) {
    builder_.enter(node.name);
    builder_.check(onnx_operators().contains(node.type),
                   fmt::format("the operator {} is not supported", quote(node.type)),
                   "docs/onnx.md lists the operators that are.");
    if (std::ranges::any_of(node.inputs,
                            [this](const std::string& name) { return lost_.contains(name); })) {
      lose_outputs(node);
      return;
    }
    for (const std::string& name : node.inputs) {
      if (!name.empty()) {
        tensor(name);
      }
    }
    if (const std::string finisher = finisher_behind(node); !finisher.empty()) {
      add_to_host(node, finisher);
    } else {
      apply_node(node, tensors_, builder_, graph_.opset);
    }
    for (const std::string& name : node.outputs()) {
      prepare_for_readers(node, name);
    }
    forget_inputs(node);
  }

  bool is_on_chip(const std::string& name) const {
    return !name.empty() && tensors_.contains(name) && !tensors_.at(name).is_constant();
  }

  /// The type of the node that has made this one the host's, or nothing.
  std::string finisher_behind(const OnnxNode& node) const {
    for (const std::string& name : node.inputs) {
      if (finishers_.contains(name) && role_of(node) != Role::measures) {
        return finishers_.at(name);
      }
    }
    const bool starts =
        role_of(node) == Role::finishes && !node.inputs.empty() && is_on_chip(node.inputs.front());
    return starts ? node.type : "";
  }

  /// The host may arrange and convert a model's answer, but the network's work stays on the chip.
  void add_to_host(const OnnxNode& node, const std::string& finisher) {
    const Role role = role_of(node);
    const bool reads_chip = std::ranges::any_of(
        node.inputs, [this](const std::string& name) { return is_on_chip(name); });
    builder_.check(
        role == Role::finishes || role == Role::moves || (role != Role::computes && !reads_chip),
        fmt::format("it follows {}, which is supported only at the end", finisher),
        "Export the model without what follows it.");
    Tensors local;
    for (const std::string& name : node.inputs) {
      if (!name.empty()) {
        local[name] = send_to_host(name);
      }
    }
    apply_node(node, local, builder_, graph_.opset);
    for (const std::string& name : node.outputs()) {
      if (!name.empty() && local.contains(name)) {
        tensors_[name] = local.at(name);
        finishers_[name] = finisher;
      }
    }
    host_.nodes.push_back(node);
  }

  /// Returns a constant of the same shape and type.
  View send_to_host(const std::string& name) {
    View view = tensor(name);
    if (view.is_constant()) {
      if (!finishers_.contains(name)) {
        host_.constants[name] = view;
      }
      return view;
    }
    if (std::ranges::count(host_.sources, name, &HostPart::Source::tensor) == 0) {
      add_source(name, view);
    }
    return view.over({view.signal->extents, {}, std::vector<double>(view.signal->size(), 1)});
  }

  /// The host can reorder what it gets, but it gets no more and no less than the tensor.
  void add_source(const std::string& name, View view) {
    const OnnxNode producer{.name = producers_.contains(name) ? producers_.at(name) : name};
    const Call call(producer, {}, builder_, graph_.opset);
    Signal signal = *view.signal;
    if (!view.is_permutation()) {
      signal = call.arranged(view);
      view.order.clear();
    }
    call.check(!signal.terms.empty(), "its output is a constant");
    const PopulationId population = builder_.population_for(signal);
    host_.sources.push_back({name, population, view.over(Signal::of(population, signal.extents))});
  }

  /// A function waits for a layer only while a single reader may add to it.
  void prepare_for_readers(const OnnxNode& node, const std::string& name) {
    if (name.empty() || !readers_.contains(name)) {
      return;
    }
    builder_.check(tensors_.contains(name),
                   fmt::format("only the first output of {} is supported", node.type),
                   "Export the model without the others.");
    producers_[name] = node.name;
    std::vector<Role> roles = readers_.at(name);
    std::erase(roles, Role::measures);
    const Call call(node, {}, builder_, graph_.opset);
    View& view = tensors_.at(name);
    const auto extends = [](Role role) {
      return role == Role::reshapes || role == Role::maps || role == Role::rounds;
    };
    if (roles.size() > 1 && std::ranges::count(roles, Role::moves) > 0) {
      view = call.shared(view);
    } else if (roles.size() != 1 || !extends(roles.front())) {
      view = call.realised(view);
    }
  }

  void forget_inputs(const OnnxNode& node) {
    for (const std::string& name : node.inputs) {
      if (++reads_[name] == readers_.at(name).size()) {
        tensors_.erase(name);
      }
    }
  }

  void lose_outputs(const OnnxNode& node) {
    for (const std::string& name : node.outputs()) {
      lost_.insert(name);
    }
    lost_.erase("");
  }

  void refuse(const OnnxNode& node, const NodeError& error) {
    // With several inputs, a part of the model might take other files than the whole.
    for (const std::string& name : node.inputs) {
      const bool is_computed = producers_.contains(name) && !lost_.contains(name) &&
                               (is_on_chip(name) || finishers_.contains(name));
      if (stop_.empty() && is_computed && graph_.inputs.size() == 1) {
        stop_ = name;
      }
    }
    refusals_.add(node.name, error.cause, error.remedy);
    lose_outputs(node);
  }

  const OnnxGraph& graph_;
  DeltaBuilder& builder_;
  std::vector<const OnnxNode*> nodes_;
  Tensors tensors_;
  HostPart host_;
  // All these are by tensor.
  std::map<std::string, std::vector<Role>> readers_;
  std::map<std::string, std::size_t> reads_;
  std::map<std::string, std::string> producers_;
  std::map<std::string, std::string> finishers_;
  std::set<std::string> lost_;

  Refusals refusals_;
  std::string stop_;  ///< A tensor up to which the model runs.
};

}  // namespace

View view_of(const OnnxInput& input, Signal signal) {
  return {.shape = input.shape,
          .signal = std::make_shared<const Signal>(std::move(signal)),
          .whole = input.whole,
          .batch = {input.batch, input.batch_axis.value_or(0)}};
}

HostPart translate(const OnnxGraph& graph, Tensors inputs, DeltaBuilder& builder) {
  Translator translator(graph, graph.outputs(), std::move(inputs), builder);
  translator.add_nodes();
  return translator.finish();
}

std::vector<View> translate_body(const OnnxGraph& body, Tensors inputs, DeltaBuilder& builder) {
  return Translator(body, body.outputs(), std::move(inputs), builder).add_as_body();
}

std::optional<View> try_translate(const OnnxGraph& graph, const std::string& tensor, Tensors inputs,
                                  DeltaBuilder& builder) {
  Translator translator(graph, {tensor}, std::move(inputs), builder);
  return translator.add_nodes() ? std::optional(translator.tensor(tensor)) : std::nullopt;
}

}  // namespace spikeloom::graphs
