#include "importers/nir/nir_network.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <set>
#include "base/host_limits.hpp"
#include "importers/arrays/array.hpp"
#include "importers/nir/nir_linear.hpp"
#include "network/engine/fixed_point.hpp"

namespace spikeloom::graphs {

namespace {

constexpr std::int64_t largest_value = std::int64_t{1} << 30;

using Parameters = std::map<std::string, NeuronValues>;

bool is_the_input(const NirNode& node) {
  return node.type == "Input" && !node.is_nested;
}

class NirBuilder : public Builder {
 public:
  NirBuilder(const Hdf5File& file, const std::vector<NirNode>& nodes, const NirReading& reading)
      : Builder(file.name()),
        file_(file),
        nodes_(nodes),
        reading_(reading),
        stimulus_(add(reading.stimulus, reading.stimulus_unit)) {}

  NirNetwork build() {
    for (const NirNode& node : nodes_) {
      enter(node.name);
      signals_.push_back(is_the_input(node)
                             ? Signal::of(stimulus_, nir_input_extents(file_, nodes_))
                             : visit(node));
    }
    for (Waiting& waiting : waiting_) {
      enter(waiting.node->name);
      // An edge that closes a cycle has nothing to deliver in the first step, not even a bias.
      const std::vector<double> first_bias = waiting.input.bias;
      add_inputs(*waiting.node, true, waiting.input);
      finish(waiting.id, waiting.neuron, waiting.input, first_bias);
    }
    enter(nodes_[reading_.output].name);
    const PopulationId output = population_for(signals_[reading_.output]);
    return {std::move(network()), stimulus_, output, unit(output)};
  }

 private:
  /// A population whose input is whole only once the nodes further round its cycles are known.
  struct Waiting {
    const NirNode* node;
    PopulationId id;
    NirNeuron neuron;
    Signal input;
  };

  Signal visit(const NirNode& node) {
    const NirFields fields(file_, node, *this);
    std::optional<NirNeuron> neuron = NirNeuron::of_type(node.type);
    Signal input = nothing_for(node, fields, neuron);
    add_inputs(node, false, input);
    if (neuron) {
      Parameters parameters = read_parameters(fields, *neuron, input.extents);
      return wait(node, *neuron, std::move(parameters), std::move(input));
    }
    if (std::ranges::any_of(node.inputs, &NirEdge::closes_cycle)) {
      input = wait(node, {}, {}, std::move(input));
    }
    return node.type == "Delay" ? delay(fields, std::move(input))
                                : apply_linear_node(node.type, fields, std::move(input), *this);
  }

  /// A signal of zeros in the shape of a node's input.
  Signal nothing_for(const NirNode& node, const NirFields& fields,
                     const std::optional<NirNeuron>& neuron) const {
    const auto forward = std::ranges::find(node.inputs, false, &NirEdge::closes_cycle);
    check(forward != node.inputs.end() || neuron, "nothing feeds it");
    const Extents extents = forward != node.inputs.end()
                                ? signals_[forward->source].extents
                                : fields[fields.has("r") ? "r" : "threshold"].shape;
    check(size_of(extents) > 0, "it has no neurons");
    return {extents, {}, std::vector<double>(size_of(extents))};
  }

  void add_inputs(const NirNode& node, bool closing, Signal& sum) const {
    for (const NirEdge& edge : node.inputs) {
      if (edge.closes_cycle == closing) {
        Signal signal = signals_[edge.source];
        check(signal.size() == sum.size(),
              fmt::format("it gets both {} and {}", describe_shape(sum.extents),
                          describe_shape(signal.extents)));
        for (Term& term : signal.terms) {
          term.delay += closing ? 1 : 0;
        }
        sum.add(signal);
      }
    }
  }

  double dt() const {
    check(reading_.dt.has_value(), "it depends on the time step, which NIR does not store",
          "Set workload.dt to the step that the network was trained with, in the unit of its time "
          "constants. "
          "Norse and snnTorch often export for 1e-4, and Sinabs for 1.");
    return reading_.dt.value_or(1);
  }

  Parameters read_parameters(const NirFields& fields, NirNeuron& neuron,
                             const Extents& extents) const {
    Parameters parameters;
    const auto set = [&](const char* name, const char* field,
                         const std::function<double(double)>& change = std::identity{}) {
      std::vector<double> values = fields.each(field, extents);
      std::ranges::transform(values, values.begin(), change);
      parameters.emplace(name, NeuronValues(to_shape(extents), std::move(values)));
    };
    const auto set_rate = [&](const char* name, const char* field) {
      set(name, field, [step = dt()](double tau) { return step / tau; });
      const auto [least, most] = std::ranges::minmax(parameters.at(name).distinct());
      check(least > 0 && most <= 2,
            fmt::format("dt / {} lies between {:g} and {:g}, so Euler steps would diverge", field,
                        least, most),
            "Give workload.dt in the unit of the file's time constants.");
    };
    if (neuron.has_synapse) {
      set_rate("synapse_rate", "tau_syn");
    }
    if (neuron.has_synapse && fields.has("w_in")) {
      set("w_in", "w_in");
    }
    if (neuron.membrane == NirNeuron::Membrane::leaky) {
      set_rate("rate", neuron.has_synapse ? "tau_mem" : "tau");
      set("r", "r");
      set("rest", "v_leak");
    } else if (neuron.membrane == NirNeuron::Membrane::integrating) {
      set("r", "r", [step = dt()](double r) { return step * r; });
    }
    const bool resets = neuron.spikes && neuron.membrane != NirNeuron::Membrane::none;
    check(!resets || reading_.reset, "NIR does not store how its potential is reset",
          "Set workload.reset to 'value' (to v_reset) or 'subtract' (the threshold), as in "
          "training.");
    neuron.reset = reading_.reset.value_or(Reset::value);
    if (neuron.spikes) {
      set("threshold", resets ? "v_threshold" : "threshold");
    }
    if (resets && neuron.reset == Reset::value && fields.has("v_reset")) {
      set("reset", "v_reset");
    }
    return parameters;
  }

  PopulationId start(const std::string& name, const NirNeuron& neuron, Parameters parameters,
                     const Extents& extents, double unit, std::int64_t peak) {
    if (!neuron.spikes) {
      parameters.emplace("per_unit", 1 / unit);
    }
    return add({.name = name,
                .shape = to_shape(extents),
                .model = neuron.make_model(),
                .parameters = std::move(parameters),
                .peak = peak,
                .reset_period = reading_.steps},
               unit);
  }

  Signal wait(const NirNode& node, const NirNeuron& neuron, Parameters parameters, Signal input) {
    const PopulationId id =
        start(node.name, neuron, std::move(parameters), input.extents,
              neuron.spikes ? 1 : reading_.resolution, neuron.spikes ? 1 : largest_value);
    waiting_.push_back({&node, id, neuron, std::move(input)});
    return Signal::of(id, waiting_.back().input.extents);
  }

  void finish(PopulationId id, NirNeuron neuron, const Signal& input,
              const std::vector<double>& first_bias) {
    const Population& population = network()[id];
    neuron.is_event_driven = !input.has_bias() && first_bias == input.bias &&
                             is_quiet_without_input(neuron, population.parameters);
    network().set_model(
        id, neuron.make_model(),
        {{"bias", {population.shape, input.bias}}, {"first_bias", {population.shape, first_bias}}});
    feed(id, input);
  }

  static bool is_quiet_without_input(const NirNeuron& neuron, const Parameters& parameters) {
    const double lowest =
        neuron.spikes ? std::ranges::min(parameters.at("threshold").distinct()) : 0;
    if (neuron.membrane == NirNeuron::Membrane::none) {
      return lowest >= 0;
    }
    return neuron.membrane == NirNeuron::Membrane::integrating && parameters.contains("reset") &&
           lowest >= std::max(std::ranges::max(parameters.at("reset").distinct()), 0.0);
  }

  /// Sums of spikes with simple weights, as after pooling, pass exactly.
  PopulationId add_relay(const std::string& name, const Signal& signal) override {
    int fraction_bits = 0;
    const auto refine = [&fraction_bits](double number) {
      if (const auto weight = static_cast<float>(std::clamp(number, -1e30, 1e30)); weight != 0) {
        fraction_bits = std::max(fraction_bits, fraction_bits_of(weight));
      }
    };
    std::ranges::for_each(signal.bias, refine);
    for (const Term& term : signal.terms) {
      std::ranges::for_each(term.weights,
                            [&](double weight) { refine(weight * unit(term.source)); });
    }
    const double step = std::max(std::ldexp(1.0, -fraction_bits), reading_.resolution);
    std::vector<double> peaks;
    std::vector<double> bound = signal.bound([&](PopulationId source) -> std::span<const double> {
      peaks.assign(network()[source].shape.size(),
                   static_cast<double>(network()[source].peak) * unit(source));
      return peaks;
    });
    std::ranges::transform(bound, signal.bias, bound.begin(),
                           [](double most, double bias) { return most + std::abs(bias); });
    const double peak =
        std::min<double>(std::ranges::max(bound) / step * (1 + 1e-6) + 2, largest_value);
    const PopulationId id =
        start(name, {}, {}, signal.extents, step, static_cast<std::int64_t>(peak));
    finish(id, {}, signal, signal.bias);
    return id;
  }

  PopulationId population_for(const Signal& signal) {
    if (signal.terms.size() == 1 && !signal.has_bias()) {
      const Term& term = signal.terms.front();
      const bool is_plain = term.form == Term::Form::diagonal && term.delay == 0 &&
                            std::ranges::count(term.weights, 1.0) == signal.size();
      if (is_plain && term.source != stimulus_) {
        return term.source;
      }
    }
    return add_relay(node(), signal);
  }

  Signal delay(const NirFields& fields, Signal input) {
    std::vector<double> steps = fields.each("delay", input.extents);
    for (double& step : steps) {
      const double exact = step / dt();
      step = std::round(exact);
      if (step < 0 || step > 1e6 || std::abs(exact - step) > 1e-4 * std::max(step, 1.0)) {
        check(false, fmt::format("it delays by {:g} steps", exact),
              "Choose a workload.dt of which each delay is a whole multiple, up to a million.");
      }
    }
    const std::set<double> distinct(steps.begin(), steps.end());
    if (input.has_bias() || distinct.size() > 1) {
      input = Signal::of(population_for(input), input.extents);
    }
    Signal output{input.extents, {}, input.bias};
    for (const double step : distinct) {
      std::vector<double> mask(steps.size());
      std::ranges::transform(steps, mask.begin(),
                             [step](double own) { return own == step ? 1 : 0; });
      for (Term& term : scale(input, mask).terms) {
        term.delay += static_cast<Step>(step);
        output.terms.push_back(std::move(term));
      }
    }
    return output;
  }

  const Hdf5File& file_;
  const std::vector<NirNode>& nodes_;
  const NirReading& reading_;
  PopulationId stimulus_;
  std::vector<Signal> signals_;  ///< What each node sends.
  std::vector<Waiting> waiting_;
};

}  // namespace

Extents nir_input_extents(const Hdf5File& file, const std::vector<NirNode>& nodes) {
  if (const auto count = std::ranges::count_if(nodes, is_the_input); count != 1) {
    throw InputError({file.name()}, fmt::format("the graph has {} Input nodes", count),
                     "Give it exactly one. Linear nodes can pick its parts.");
  }
  Extents extents = file.counts(std::ranges::find_if(nodes, is_the_input)->path + "/shape");
  while (extents.size() > 3 && extents.front() == 1) {
    extents.erase(extents.begin());
  }
  if (extents.empty() || size_of(extents) < 1 || size_of(extents) > NeuronSet::largest) {
    throw InputError({file.name()}, "the Input node has no shape, or one of over 2^30 values",
                     "Export the network with sample data, so that its shapes are known.");
  }
  require_memory(64 * static_cast<double>(size_of(extents)), {file.name()},
                 "Make the input smaller.");
  return extents;
}

NirNetwork build_nir_network(const Hdf5File& file, const std::vector<NirNode>& nodes,
                             const NirReading& reading) {
  return NirBuilder(file, nodes, reading).build();
}

}  // namespace spikeloom::graphs
