#include "importers/graphs/delta_builder.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "importers/graphs/detail/delta_neurons.hpp"

namespace spikeloom::graphs {

namespace {

Signal weighted_sum(const Signal& first, double weight, const Signal& second, double other_weight) {
  Signal sum{first.extents, {}, std::vector<double>(first.size())};
  sum.add(first, weight);
  sum.add(second, other_weight);
  return sum;
}

}  // namespace

Signal DeltaBuilder::add_input(const Extents& extents, std::vector<std::vector<double>> samples,
                               std::optional<double> exact_step) {
  return add_named_input({"input", extents, std::move(samples), exact_step});
}

Signal DeltaBuilder::add_named_input(DeltaInput input) {
  check(std::ranges::all_of(input.samples, are_finite), "its activations are infinite");
  Layer& layer = layers_[layers_.add({})];
  layer.function.own_step = input.own_step;
  layer.rule.given = input.own_step ? input.own_step : take_step_for(input.name);
  layer.rule.exact = input.exact_step;
  layer.rule.channel_peaks = std::move(input.channel_peaks);
  layer.samples = std::move(input.samples);
  const Shape shape = to_shape(input.extents);
  return Signal::of(
      add_population({.name = input.name, .shape = shape, .graded = true, .peak = graded_peak}),
      input.extents);
}

PopulationId DeltaBuilder::add_population(Population population) {
  const Layer& layer = layers_[PopulationId(network().populations().size())];
  std::vector<double> steps = choose_steps(layer);
  if (!population.is_stimulus()) {
    population.parameters.insert_or_assign("step", steps.front());
  }
  const PopulationId id = add(std::move(population), 1);
  set_units(id, std::move(steps));
  feed(id, layer.input);
  return id;
}

void DeltaBuilder::set_bits(std::int64_t bits) {
  quantisation_.bits = bits;
  const auto populations = network().populations();
  clear();
  for (const Population& population : populations) {
    add_population(population);
  }
}

std::vector<std::vector<double>> DeltaBuilder::follow(const Signal& signal) const {
  std::vector<std::vector<double>> samples(layers_[PopulationId(0)].samples.size());
  for (std::size_t sample = 0; sample < samples.size(); ++sample) {
    samples[sample] = signal.evaluate(
        [&](PopulationId source) { return std::span<const double>(followed(source, sample)); });
  }
  // Only then is the second pass worth its time.
  constexpr double suspiciously_small = 0x1p-20;
  if (const double peak = peak_of(samples); peak > 0 && peak < suspiciously_small) {
    for (std::size_t sample = 0; sample < samples.size(); ++sample) {
      clear_residues(signal, sample, samples[sample]);
    }
  }
  return samples;
}

/// Terms that cancel, as in the mean of centred values, leave their last digits behind. A step that
/// was calibrated on those would have no room for the rounding of the layers before.
void DeltaBuilder::clear_residues(const Signal& signal, std::size_t sample,
                                  std::vector<double>& sums) const {
  constexpr double last_digits = 0x1p-40;
  std::vector<double> magnitudes;
  const std::vector<double> gross = signal.bound([&](PopulationId source) {
    magnitudes = followed(source, sample);
    std::ranges::transform(magnitudes, magnitudes.begin(), [](double x) { return std::abs(x); });
    return std::span<const double>(magnitudes);
  });
  std::ranges::transform(sums, gross, sums.begin(), [](double sum, double all) {
    return std::abs(sum) < last_digits * all ? 0 : sum;
  });
}

/// A projection stays a rule only between the shapes that it was made for.
Shape DeltaBuilder::shape_for(const Signal& signal) {
  for (const Term& term : signal.terms) {
    if (term.form == Term::Form::convolution) {
      return term.geometry.target;
    }
  }
  const auto copy = std::ranges::find(signal.terms, Term::Form::diagonal, &Term::form);
  return copy == signal.terms.end() ? to_shape(signal.extents) : network()[copy->source].shape;
}

PopulationId DeltaBuilder::add_layer(const std::string& name, const Signal& input,
                                     const NeuronFunction& function,
                                     std::optional<PopulationId> step_source) {
  Layer layer{.input = input,
              .function = function,
              .samples = follow(input),
              .is_never_negative =
                  function.shipped == Activation::relu || function.shipped == Activation::sigmoid};
  for (std::vector<double>& sample : layer.samples) {
    sample = function.evaluate(std::move(sample));
  }
  check(are_finite(input.bias) && std::ranges::all_of(layer.samples, are_finite),
        "its activations are infinite or no numbers",
        "Check that the samples are scaled as they were in training.");
  layer.rule.kept_from = step_source;
  if (!step_source) {
    layer.rule.given = function.own_step ? function.own_step : take_step_for(name);
  }
  layers_.add(std::move(layer));
  return add_population(delta_population(name, shape_for(input), function, input.bias));
}

/// Values that only change places need not be rounded again.
std::optional<PopulationId> DeltaBuilder::moved_by(const Signal& signal) const {
  if (signal.terms.size() != 1 || signal.has_bias()) {
    return std::nullopt;
  }
  const Term& term = signal.terms.front();
  const bool only_moves =
      term.form == Term::Form::sparse && units(term.source).size() == 1 &&
      std::ranges::count(term.weights, 1.0) == std::ssize(term.weights) &&
      std::ranges::adjacent_find(term.links, {}, &Link::target) == term.links.end();
  return only_moves ? std::optional(term.source) : std::nullopt;
}

PopulationId DeltaBuilder::add_relay(const std::string& name, const Signal& signal) {
  return add_layer(name, signal, NeuronFunction::of(Activation::linear), moved_by(signal));
}

Signal DeltaBuilder::activate(const Signal& input, Activation activation) {
  return apply(node(), input, NeuronFunction::of(activation));
}

Signal DeltaBuilder::apply(const std::string& name, const Signal& input,
                           const NeuronFunction& function) {
  return Signal::of(add_layer(name, input, function), input.extents);
}

// A neuron has one sum, so a product is the difference of two squares: ab = s^2 - d^2, where s and
// d are half the sum and half the difference. Factors of like size lose the fewest digits by that.
Signal DeltaBuilder::product(const Signal& first, const Signal& second) {
  const double imbalance = ratio(peak_of(follow(second)), peak_of(follow(first)));
  const double balance =
      std::isnormal(imbalance) ? std::exp2(std::round(std::log2(imbalance) / 2)) : 1;
  const NeuronFunction square{.formula = Formula::sum() * Formula::sum()};
  Signal result =
      apply(node() + " sum", weighted_sum(first, balance / 2, second, 0.5 / balance), square);
  result.add(apply(node() + " difference", weighted_sum(first, balance / 2, second, -0.5 / balance),
                   square),
             -1);
  return result;
}

PopulationId DeltaBuilder::population_for(const Signal& signal) {
  // A scale that a later node undoes may leave its last digit behind.
  const auto is_one = [](double weight) { return std::abs(weight - 1) < 1e-15; };
  const Term& first = signal.terms.front();
  const bool is_plain =
      signal.terms.size() == 1 && !signal.has_bias() && first.form == Term::Form::diagonal &&
      std::ranges::all_of(first.weights, is_one) && !network()[first.source].is_stimulus();
  return is_plain ? first.source : add_relay(node(), signal);
}

Signal DeltaBuilder::lay_out(Signal signal) {
  const Shape shape = to_shape(signal.extents);
  const auto slides_elsewhere = [shape](const Term& term) {
    return term.form == Term::Form::convolution && term.geometry.target != shape;
  };
  if (std::ranges::any_of(signal.terms, slides_elsewhere)) {
    signal = settle(std::move(signal));
  }
  for (Term& term : signal.terms) {
    if (term.form == Term::Form::diagonal && network()[term.source].shape != shape) {
      term = term.as_sparse();
    }
  }
  return signal;
}

// Delta neurons only add, so the maximum is built up tap by tap: max(m, x) = m + relu(x - m).
Signal DeltaBuilder::max_pool(Signal input, Sliding rows, Sliding columns) {
  constexpr std::int64_t most_taps = 64;
  const std::int64_t taps = rows.size * columns.size;
  check(taps >= 1 && taps <= most_taps, fmt::format("it pools over {} values", taps),
        "Use windows of up to 64, or average pooling.");
  const PopulationId source = population_for(input);
  input = Signal::of(source, input.extents);
  const Shape shape = to_shape(input.extents);
  check(is_never_negative(source) ||
            !(rows.overhangs(shape.rows) || columns.overhangs(shape.columns)),
        "its windows overhang an input that may be negative",
        "Put the Relu before the pooling, which gives the same result.");
  const auto tap = [&](std::int64_t index) {
    std::vector<double> weights(taps);
    weights[index] = 1;
    return pool(input, rows, columns, std::move(weights));
  };
  const NeuronFunction relu = NeuronFunction::of(Activation::relu);
  Signal maximum = tap(0);
  for (std::int64_t index = 1; index < taps; ++index) {
    Signal excess = tap(index);
    excess.add(maximum, -1);
    const std::string name = fmt::format("{} tap {}", node(), index);
    maximum.add(Signal::of(add_layer(name, excess, relu, source), maximum.extents));
  }
  const PopulationId id =
      add_layer(node(), maximum, NeuronFunction::of(Activation::linear), source);
  layers_[id].is_maximum = true;
  layers_[id].is_never_negative = is_never_negative(source);
  return Signal::of(id, maximum.extents);
}

}  // namespace spikeloom::graphs
