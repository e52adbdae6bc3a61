#include "importers/nir/nir_network.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <set>
#include "importers/arrays/array.hpp"
#include "importers/nir/detail/nir_inputs.hpp"
#include "importers/nir/detail/nir_parameters.hpp"
#include "importers/nir/detail/value_units.hpp"
#include "importers/nir/nir_linear.hpp"

namespace spikeloom::graphs {

namespace {

class NirBuilder : public Builder {
 public:
  NirBuilder(const Hdf5File& file, const std::vector<NirNode>& nodes, const NirReading& reading)
      : Builder(file.name()),
        file_(file),
        nodes_(nodes),
        reading_(reading),
        signals_(nodes.size()),
        codings_(*this, reading.resolution, reading.steps) {}

  NirNetwork build() {
    const std::vector<PopulationId> stimuli = add_stimuli();
    for (std::size_t place = 0; place < nodes_.size(); ++place) {
      enter(nodes_[place].name);
      if (signals_[place].terms.empty()) {
        signals_[place] = visit(place);
      }
    }
    for (Waiting& waiting : waiting_) {
      enter(waiting.node->name);
      close_cycles(waiting);
    }
    enter(nodes_[reading_.output].name);
    const PopulationId output = population_for(signals_[reading_.output]);
    const bool has_spikes = !network()[output].parameters.contains("per_unit");
    return {std::move(network()), stimuli.front(), output, unit(output), stimuli, has_spikes};
  }

 private:
  /// A population whose input is whole only once the nodes further round its cycles are known.
  struct Waiting {
    const NirNode* node;
    PopulationId id;
    NirNeuron neuron;
    Signal input;
  };

  std::vector<PopulationId> add_stimuli() {
    const std::vector<NirInput> inputs = find_nir_inputs(file_, nodes_);
    std::vector<double> bounds = reading_.input_bounds;
    bounds.resize(reading_.stimulus.shape.size(),
                  static_cast<double>(reading_.stimulus.peak) * std::abs(reading_.stimulus_unit));
    std::vector<PopulationId> stimuli;
    auto first_bound = bounds.begin();
    for (const auto& [place, extents] : inputs) {
      Population stimulus = reading_.stimulus;
      if (inputs.size() > 1) {
        stimulus.name = nodes_[place].name;
        stimulus.shape = to_shape(extents);
      }
      codings_.add_bounds({first_bound, first_bound + stimulus.shape.size()});
      first_bound += stimulus.shape.size();
      stimuli.push_back(add(std::move(stimulus), reading_.stimulus_unit));
      signals_[place] = Signal::of(stimuli.back(), extents);
    }
    return stimuli;
  }

  std::optional<NirNeuron> neuron_at(std::size_t place) const {
    if (reading_.neurons.contains(place)) {
      return reading_.neurons.at(place);
    }
    std::optional<NirNeuron> neuron = NirNeuron::of_type(nodes_[place].type);
    if (neuron) {
      neuron->reset = reading_.reset.value_or(Reset::value);
    }
    return neuron;
  }

  Signal visit(std::size_t place) {
    const NirNode& node = nodes_[place];
    const NirFields fields(file_, node, *this);
    std::optional<NirNeuron> neuron = neuron_at(place);
    Signal input = zeros_for(node, neuron);
    add_inputs(node, [](const NirEdge& edge) { return !edge.is_backward; }, input);
    if (neuron) {
      NirParameters parameters =
          read_neuron_parameters(fields, input.extents, reading_.dt, *this, *neuron);
      check(
          !neuron->resets() || reading_.reset || reading_.neurons.contains(place),
          "NIR does not store how its potential is reset",
          "Set workload.reset to 'value' (to v_reset), 'subtract' (the threshold) or 'none', as in "
          "training, or name the workload.framework that exported it.");
      return add_unconnected(node, *neuron, std::move(parameters), std::move(input));
    }
    if (node.type == "Output" && !node.is_nested && fields.has("shape")) {
      check_output_shape(fields.counts("shape"), input);
    }
    if (is_fed_back(node)) {
      input = add_unconnected(node, {}, {}, std::move(input));
    }
    return node.type == "Delay" ? delay(fields, std::move(input))
                                : apply_linear_node(node.type, fields, std::move(input), *this);
  }

  /// It may have axes of batch and time too. A nested graph's ends are not checked, since
  /// exporters leave stale shapes there.
  void check_output_shape(const Extents& declared, const Signal& signal) const {
    Extents last_axes = declared;
    while (!last_axes.empty() && size_of(last_axes) != signal.size()) {
      last_axes.erase(last_axes.begin());
    }
    check(declared.empty() || !last_axes.empty(),
          fmt::format("it declares {}, but gets {}", describe_shape(declared),
                      describe_shape(signal.extents)));
  }

  static bool is_fed_back(const NirNode& node) {
    return std::ranges::any_of(node.inputs, &NirEdge::is_backward);
  }

  /// A signal of zeros in the shape of a node's input.
  Signal zeros_for(const NirNode& node, const std::optional<NirNeuron>& neuron) const {
    const auto forward = std::ranges::find(node.inputs, false, &NirEdge::is_backward);
    check(forward != node.inputs.end() || neuron, "nothing feeds it");
    const std::string sized = node.path + (node.type == "Threshold" ? "/threshold" : "/r");
    const Extents extents = forward != node.inputs.end() ? signals_[forward->source].extents
                                                         : file_.at_allowing_infinity(sized).shape;
    check(size_of(extents) > 0, "it has no neurons");
    return {extents, {}, std::vector<double>(size_of(extents))};
  }

  void add_inputs(const NirNode& node, bool (*is_due)(const NirEdge&), Signal& sum) const {
    for (const NirEdge& edge : node.inputs) {
      if (is_due(edge)) {
        Signal signal = signals_[edge.source];
        check(signal.size() == sum.size(),
              fmt::format("it gets both {} and {}", describe_shape(sum.extents),
                          describe_shape(signal.extents)));
        for (Term& term : signal.terms) {
          term.delay = std::max<Step>(term.delay, edge.closes_cycle ? 1 : 0);
        }
        sum.add(signal);
      }
    }
  }

  void close_cycles(Waiting& waiting) {
    const auto is_within_step = [](const NirEdge& edge) {
      return edge.is_backward && !edge.closes_cycle;
    };
    add_inputs(*waiting.node, is_within_step, waiting.input);
    const std::vector<double> bias_within_step = waiting.input.bias;
    add_inputs(*waiting.node, [](const NirEdge& edge) { return edge.closes_cycle; }, waiting.input);
    const bool starts_with_bias =
        waiting.neuron.rules.first_feedback == StepRules::FirstFeedback::bias;
    connect_input(waiting.id, waiting.neuron, waiting.input,
                  starts_with_bias ? waiting.input.bias : bias_within_step);
  }

  PopulationId add_population(const std::string& name, const NirNeuron& neuron,
                              NirParameters parameters, const Extents& extents,
                              ValueCoding coding) {
    std::string remedy = "Set workload.spikes_per_step to a limit.";
    if (!neuron.spikes) {
      parameters.emplace("per_unit", 1 / coding.unit);
      remedy = fmt::format(
          "That is a real value of {:g}. Each bit less in workload.fraction_bits doubles the "
          "range.",
          static_cast<double>(coding.peak) * coding.unit);
    }
    codings_.add_bounds(std::move(coding.bounds));
    return add({.name = name,
                .shape = to_shape(extents),
                .model = neuron.make_model(),
                .parameters = std::move(parameters),
                .peak = coding.peak,
                .reset_period = reading_.steps,
                .overflow_remedy = std::move(remedy)},
               coding.unit);
  }

  /// Adds a node's population, whose input `close_cycles` connects once all nodes are known.
  Signal add_unconnected(const NirNode& node, const NirNeuron& neuron, NirParameters parameters,
                         Signal input) {
    ValueCoding coding = codings_.for_neuron(neuron, parameters, input, is_fed_back(node));
    const PopulationId id =
        add_population(node.name, neuron, std::move(parameters), input.extents, std::move(coding));
    waiting_.push_back({&node, id, neuron, std::move(input)});
    return Signal::of(id, waiting_.back().input.extents);
  }

  void connect_input(PopulationId id, NirNeuron neuron, const Signal& input,
                     const std::vector<double>& first_bias) {
    const Population& population = network()[id];
    neuron.is_event_driven = !input.has_bias() && first_bias == input.bias &&
                             is_quiet_without_input(neuron, population.parameters);
    network().set_model(
        id, neuron.make_model(),
        {{"bias", {population.shape, input.bias}}, {"first_bias", {population.shape, first_bias}}});
    feed(id, input);
  }

  PopulationId add_relay(const std::string& name, const Signal& signal) override {
    const PopulationId id =
        add_population(name, {}, {}, signal.extents, codings_.for_relay(signal));
    connect_input(id, {}, signal, signal.bias);
    return id;
  }

  PopulationId population_for(const Signal& signal) {
    if (signal.terms.size() == 1 && !signal.has_bias()) {
      const Term& term = signal.terms.front();
      const bool is_plain = term.form == Term::Form::diagonal && term.delay == 0 &&
                            std::ranges::count(term.weights, 1.0) == signal.size();
      if (is_plain && !network()[term.source].is_stimulus()) {
        return term.source;
      }
    }
    return add_relay(node(), signal);
  }

  Signal delay(const NirFields& fields, Signal input) {
    std::vector<double> steps = fields.each("delay", input.extents);
    const double dt = require_dt(reading_.dt, *this);
    for (double& step : steps) {
      const double exact = step / dt;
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
  std::vector<Signal> signals_;  ///< What each node sends.
  std::vector<Waiting> waiting_;
  ValueCodings codings_;
};

}  // namespace

Extents nir_input_extents(const Hdf5File& file, const std::vector<NirNode>& nodes) {
  const std::vector<NirInput> inputs = find_nir_inputs(file, nodes);
  std::int64_t size = 0;
  for (const NirInput& input : inputs) {
    size += size_of(input.extents);
  }
  return inputs.size() == 1 ? inputs.front().extents : Extents{size};
}

NirNetwork build_nir_network(const Hdf5File& file, const std::vector<NirNode>& nodes,
                             const NirReading& reading) {
  return NirBuilder(file, nodes, reading).build();
}

}  // namespace spikeloom::graphs
