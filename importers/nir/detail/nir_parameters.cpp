#include "importers/nir/detail/nir_parameters.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "importers/arrays/array.hpp"

namespace spikeloom::graphs {

namespace {

/// Stands for an infinite threshold, of which a reset's product with 0 would be no number.
constexpr double out_of_reach = 1e30;

bool is_infinite(double value) {
  return std::isinf(value);
}

class ParameterReader {
 public:
  ParameterReader(const NirFields& fields, const Extents& extents, std::optional<double> dt,
                  const Builder& builder, NirNeuron& neuron)
      : fields_(fields), extents_(extents), dt_(dt), builder_(builder), neuron_(neuron) {}

  NirParameters read() {
    if (neuron_.has_synapse) {
      const std::vector<double> rates = read_rates("tau_syn");
      set("synapse_rate", rates);
      if (fields_.has("w_in")) {  // Early files have none.
        read_gain("w_in", rates, neuron_.rules.w_in);
      }
    }
    if (neuron_.membrane == NirNeuron::Membrane::leaky) {
      const std::vector<double> rates = read_rates(neuron_.has_synapse ? "tau_mem" : "tau");
      set("rate", rates);
      read_gain("r", rates, neuron_.rules.r);
      set("rest", fields_.each("v_leak", extents_));
    } else if (neuron_.membrane == NirNeuron::Membrane::integrating) {
      read_integrator_gain();
    }
    if (neuron_.spikes) {
      read_threshold();
    }
    if (neuron_.membrane != NirNeuron::Membrane::none) {
      read_levels();
    }
    return std::move(parameters_);
  }

 private:
  void set(const char* name, std::vector<double> values) {
    parameters_.emplace(name, NeuronValues(to_shape(extents_), std::move(values)));
  }

  /// The share of a state that decays in a step.
  std::vector<double> read_rates(const char* time_constant) const {
    const double dt = require_dt(dt_, builder_);
    const StepRules::Decay decay = neuron_.rules.decay;
    std::vector<double> rates = fields_.each_or_infinite(time_constant, extents_);
    for (double& rate : rates) {
      rate = dt / rate;
      if (decay == StepRules::Decay::clamped) {
        rate = std::clamp(rate, 0.0, 1.0);
      } else if (decay == StepRules::Decay::exponential) {
        rate = -std::expm1(-rate);
      }
    }
    const auto [least, most] = std::ranges::minmax(rates);
    builder_.check(least >= 0 && most <= 2,
                   fmt::format("dt / {} lies between {:g} and {:g}, so Euler steps would diverge",
                               time_constant, least, most),
                   "Give workload.dt in the unit of the file's time constants. docs/nir.md says "
                   "what that is for each workload.framework.");
    return rates;
  }

  /// An exporter writes a gain of 1 as the factor tau / dt, which is infinite with tau.
  bool is_whole_gain(const std::vector<double>& factors, const std::vector<double>& rates) const {
    const auto is_one = [](double factor, double rate) {
      return is_infinite(factor) ? factor > 0 && rate == 0 : std::abs(factor * rate - 1) < 1e-6;
    };
    return (neuron_.rules.rounds_gains || std::ranges::any_of(factors, is_infinite)) &&
           std::ranges::equal(factors, rates, is_one);
  }

  void read_gain(const char* field, const std::vector<double>& rates, StepRules::Gain& gain) {
    if (gain != StepRules::Gain::stored) {
      return;
    }
    const std::vector<double> factors = fields_.each_or_infinite(field, extents_);
    if (is_whole_gain(factors, rates)) {
      gain = StepRules::Gain::whole;
      return;
    }
    builder_.check(std::ranges::none_of(factors, is_infinite),
                   fmt::format("its {} is infinite for some neurons", field),
                   fmt::format("Name the workload.framework that it comes from, or set "
                               "workload.{} to 'whole' to add the input as it is.",
                               field));
    set(field, factors);
  }

  void read_integrator_gain() {
    if (neuron_.rules.r != StepRules::Gain::stored) {
      return;
    }
    const std::vector<double> rates(size_of(extents_), require_dt(dt_, builder_));
    std::vector<double> factors = fields_.each("r", extents_);
    if (is_whole_gain(factors, rates)) {
      neuron_.rules.r = StepRules::Gain::whole;
      return;
    }
    std::ranges::transform(factors, rates, factors.begin(), std::multiplies{});
    set("r", factors);
  }

  void read_threshold() {
    const bool has_potential = neuron_.membrane != NirNeuron::Membrane::none;
    std::vector<double> thresholds =
        fields_.each_or_infinite(has_potential ? "v_threshold" : "threshold", extents_);
    for (double& threshold : thresholds) {
      threshold = std::clamp(threshold, -out_of_reach, out_of_reach);
    }
    builder_.check(!neuron_.fires_often() || std::ranges::min(thresholds) > 0,
                   "it may fire several times in a step, but has a threshold of 0 or less",
                   "Set spikes_per_step to 1 for it, in workload.rules.");
    set("threshold", thresholds);
  }

  void read_levels() {
    const StepRules& rules = neuron_.rules;
    if (neuron_.spikes && neuron_.reset == Reset::value && fields_.has("v_reset")) {
      set("reset", fields_.each("v_reset", extents_));
    }
    const char* start = rules.starts_at == StepRules::Start::v_reset ? "v_reset" : "v_leak";
    if (rules.starts_at != StepRules::Start::zero && fields_.has(start)) {
      set("initial", fields_.each(start, extents_));
    }
    if (rules.floor) {
      parameters_.emplace("floor", *rules.floor);
    }
  }

  const NirFields& fields_;
  const Extents& extents_;
  std::optional<double> dt_;
  const Builder& builder_;
  NirNeuron& neuron_;
  NirParameters parameters_;
};

}  // namespace

double require_dt(std::optional<double> dt, const Builder& builder) {
  builder.check(dt.has_value(), "it depends on the time step, which NIR does not store",
                "Set workload.dt to the step that the network was trained with, in the unit of its "
                "time constants, or name the workload.framework that exported it.");
  return dt.value_or(1);
}

NirParameters read_neuron_parameters(const NirFields& fields, const Extents& extents,
                                     std::optional<double> dt, const Builder& builder,
                                     NirNeuron& neuron) {
  return ParameterReader(fields, extents, dt, builder, neuron).read();
}

bool is_quiet_without_input(const NirNeuron& neuron, const NirParameters& parameters) {
  if (!neuron.spikes) {
    return neuron.membrane == NirNeuron::Membrane::none;
  }
  const StepRules& rules = neuron.rules;
  const double lowest_threshold = std::ranges::min(parameters.at("threshold").distinct());
  const auto highest = [&](const char* name) {
    return parameters.contains(name) ? std::ranges::max(parameters.at(name).distinct()) : 0;
  };
  const double level = std::max({0.0, highest("reset"), highest("initial")});
  const bool rests_below_threshold = rules.fires == StepRules::Firing::above
                                         ? level <= lowest_threshold
                                         : level < lowest_threshold;
  if (neuron.membrane == NirNeuron::Membrane::none) {
    return rests_below_threshold;
  }
  const bool leaves_no_spike =
      neuron.reset == Reset::value ||
      (neuron.reset == Reset::subtract && rules.spikes_per_step == graded_peak);
  const bool starts_above_floor =
      !rules.floor || (*rules.floor <= 0 && rules.starts_at == StepRules::Start::zero);
  return neuron.membrane == NirNeuron::Membrane::integrating && rests_below_threshold &&
         leaves_no_spike && starts_above_floor &&
         rules.reset_acts != StepRules::ResetTime::next_step;
}

}  // namespace spikeloom::graphs
