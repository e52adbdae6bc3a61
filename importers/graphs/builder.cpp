#include "importers/graphs/builder.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "base/host_limits.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"
#include "importers/arrays/matrix.hpp"
#include "importers/graphs/detail/composition.hpp"
#include "network/connectivity/dense.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "network/connectivity/sparse.hpp"

namespace spikeloom::graphs {

namespace {

constexpr std::int64_t longest_window = 1 << 16;

bool is_uniform(const std::vector<double>& values) {
  return std::ranges::adjacent_find(values, std::not_equal_to{}) == values.end();
}

bool is_diagonal(const Term& term) {
  return term.form == Term::Form::diagonal;
}

bool is_valid(const Sliding& window) {
  return std::min({window.size, window.stride, window.dilation}) >= 1 &&
         std::min(window.pad_before, window.pad_after) >= 0 &&
         std::max({window.size, window.stride, window.dilation, window.pad_before,
                   window.pad_after}) <= longest_window;
}

/// The kernel with zeros between its taps.
std::vector<double> dilate(const Kernel& kernel) {
  if (kernel.rows.dilation == 1 && kernel.columns.dilation == 1) {
    return kernel.weights;
  }
  const Shape taps{std::ssize(kernel.weights) / (kernel.rows.size * kernel.columns.size),
                   kernel.rows.size, kernel.columns.size};
  const Shape spread{taps.channels, kernel.rows.span(), kernel.columns.span()};
  std::vector<double> weights(spread.size());
  for (std::int64_t i = 0; i < taps.size(); ++i) {
    Coord at = taps.coord(i);
    at.row *= kernel.rows.dilation;
    at.column *= kernel.columns.dilation;
    weights[spread.number(at)] = kernel.weights[i];
  }
  return weights;
}

/// The channel of the source that one of a term's weights reads.
std::int64_t channel_read_by(const Term& term, std::int64_t weight, Shape source) {
  if (term.form == Term::Form::sparse) {
    return term.links[weight].source / source.positions();
  }
  if (term.form != Term::Form::convolution) {
    return weight % source.size() / source.positions();
  }
  const ConvolutionGeometry& geometry = term.geometry;
  const std::int64_t group = weight / geometry.weights_per_target() / geometry.targets_per_group();
  const std::int64_t kernel = weight / (geometry.rows.size * geometry.columns.size);
  return group * geometry.sources_per_group() + kernel % geometry.sources_per_group();
}

}  // namespace

NodeError::NodeError(const std::string& file, const std::string& node, std::string_view why,
                     std::string_view advice)
    : InputError({file}, fmt::format("node {}: {}", quote(node), why), advice),
      cause(why),
      remedy(advice) {}

void Builder::check(bool holds, std::string_view cause, std::string_view remedy) const {
  if (!holds) {
    throw NodeError(file_, node_, cause, remedy);
  }
}

Signal Builder::settle(Signal signal) {
  if (signal.terms.size() == 1 && is_diagonal(signal.terms.front()) &&
      is_uniform(signal.terms.front().weights)) {
    return signal;
  }
  const std::vector<double> bias = std::exchange(signal.bias, std::vector<double>(signal.size()));
  Signal settled = Signal::of(add_relay(node_ + " input", signal), signal.extents);
  settled.bias = bias;
  return settled;
}

Signal Builder::multiply(Signal input, const std::vector<double>& weights, std::int64_t outputs) {
  check(outputs > 0 && std::ssize(weights) == outputs * input.size(),
        fmt::format("its {} weights do not lead from {} inputs to {} outputs", weights.size(),
                    describe_shape(input.extents), outputs));
  const auto only_moves = [&input](const Term& term) {
    return is_diagonal(term) ||
           (term.form == Term::Form::sparse && std::ssize(term.links) <= input.size());
  };
  if (!std::ranges::all_of(input.terms, only_moves)) {
    input = settle(std::move(input));
  }
  Signal result{{outputs}, {}, std::vector<double>(outputs)};
  const Term matrix{.form = Term::Form::dense, .weights = weights};
  matrix.apply(input.bias, result.bias);
  for (const Term& term : input.terms) {
    result.terms.push_back(
        matrix_after(weights, outputs, term, network_[term.source].shape.size()));
  }
  return result;
}

Signal Builder::mix(Signal input, const Term& map, const Extents& extents) {
  const std::int64_t size = size_of(extents);
  const auto can_follow = [&](const Term& term) {
    const bool stays_small = std::max(size, std::ssize(map.links)) <= input.size();
    return term.form == Term::Form::dense ? stays_small : term.form != Term::Form::convolution;
  };
  if (!std::ranges::all_of(input.terms, can_follow)) {
    input = settle(std::move(input));
  }
  Signal result{extents, {}, std::vector<double>(size)};
  map.apply(input.bias, result.bias);
  for (const Term& term : input.terms) {
    Term product = map_after(map, size, term, network_[term.source].shape.size(), {file_});
    if (!product.weights.empty()) {
      result.terms.push_back(std::move(product));
    }
  }
  return result;
}

Signal Builder::scale(Signal input, const std::vector<double>& factors) {
  Signal result = input;
  if (!std::ranges::all_of(result.terms, [&](Term& term) { return term.try_scale(factors); })) {
    result = settle(std::move(input));
    result.terms.front().try_scale(factors);
  }
  std::ranges::transform(result.bias, factors, result.bias.begin(), std::multiplies{});
  return result;
}

Signal Builder::convolve(Signal input, const Kernel& kernel) {
  const auto& [rows, columns, channels, groups, weights] = kernel;
  check(is_valid(rows) && is_valid(columns),
        "its kernel size, stride, dilation or padding is out of range");
  const Shape source = to_shape(input.extents);
  const Shape target{channels, rows.targets_over(source.rows),
                     columns.targets_over(source.columns)};
  check(groups > 0 && channels > 0 && source.channels % groups == 0 && channels % groups == 0 &&
            target.positions() > 0 &&
            std::ssize(weights) ==
                size_of({channels, source.channels / groups, rows.size, columns.size}),
        fmt::format("its kernel does not fit an input of {}", describe_shape(input.extents)));
  const std::int64_t spread_weights =
      size_of({channels, source.channels / groups, rows.span(), columns.span()});
  require_memory(64 * static_cast<double>(std::max(size_of({channels, target.rows, target.columns}),
                                                   spread_weights)),
                 {file_}, "Make the network smaller.");

  const auto is_plain = [&](const Term& term) {
    return is_diagonal(term)
               ? is_uniform(term.weights)
               : kernel.groups == 1 && moves_channels(term, network_[term.source].shape, source);
  };
  if (!std::ranges::all_of(input.terms, is_plain)) {
    input = settle(std::move(input));
  }
  const Term window{.form = Term::Form::convolution,
                    .weights = dilate(kernel),
                    .geometry = {source,
                                 target,
                                 {rows.span(), rows.stride, rows.pad_before},
                                 {columns.span(), columns.stride, columns.pad_before},
                                 groups}};
  Signal result{input.extents.size() == 2 ? Extents{channels, target.columns}
                                          : Extents{channels, target.rows, target.columns},
                {},
                std::vector<double>(target.size())};
  if (input.has_bias()) {
    window.apply(input.bias, result.bias);
  }
  for (const Term& term : input.terms) {
    result.terms.push_back(window_after(window, term, network_[term.source].shape));
  }
  return result;
}

Signal Builder::pool(Signal input, Sliding rows, Sliding columns, std::vector<double> taps) {
  const Shape shape = to_shape(input.extents);
  check(is_valid(rows) && is_valid(columns) && rows.targets_over(shape.rows) > 0 &&
            columns.targets_over(shape.columns) > 0 &&
            rows.size * columns.size <= 4 * shape.positions() + longest_window,
        fmt::format("its window does not fit an input of {}", describe_shape(input.extents)));
  taps.resize(rows.size * columns.size, 1);
  Kernel kernel{rows, columns, shape.channels, shape.channels};
  for (std::int64_t channel = 0; channel < shape.channels; ++channel) {
    kernel.weights.insert(kernel.weights.end(), taps.begin(), taps.end());
  }
  return convolve(std::move(input), kernel);
}

PopulationId Builder::add(Population population, double unit) {
  const std::string wanted = population.name;
  const auto is_taken = [&] {
    return std::ranges::count(network_.populations(), population.name, &Population::name) > 0;
  };
  for (int number = 2; is_taken(); ++number) {
    population.name = fmt::format("{} {}", wanted, number);
  }
  units_.add({unit});
  return network_.add(std::move(population));
}

std::vector<float> Builder::weights_per_spike(const Term& term) const {
  const Shape source = network_[term.source].shape;
  const std::vector<double>& units = units_[term.source];
  const Location where{file_};
  std::vector<float> weights(term.weights.size());
  for (std::int64_t i = 0; i < std::ssize(weights); ++i) {
    const double unit = units[units.size() == 1 ? 0 : channel_read_by(term, i, source)];
    weights[i] = to_weight(term.weights[i] * unit, where);
  }
  return weights;
}

std::shared_ptr<const Connectivity> Builder::connectivity_of(const Term& term, Shape target) const {
  const Shape source = network_[term.source].shape;
  std::vector<float> weights = weights_per_spike(term);
  if (term.form == Term::Form::sparse) {
    std::vector<Synapse> synapses(weights.size());
    for (std::size_t i = 0; i < weights.size(); ++i) {
      synapses[i] = {term.links[i].source, term.links[i].target, weights[i]};
    }
    return make_sparse(source, target, synapses);
  }
  if (term.form == Term::Form::dense) {
    return make_dense(source, target, std::move(weights));
  }
  const bool has_gaps = is_diagonal(term) && std::ranges::count(weights, 0.0F) > 0;
  if (is_diagonal(term) && is_uniform(term.weights) && units_[term.source].size() == 1) {
    weights.resize(1);
  }
  auto rule = is_diagonal(term) ? make_one_to_one(source, std::move(weights))
                                : make_convolution(term.geometry, std::move(weights));
  if (rule->source_shape() == source && rule->target_shape() == target && !has_gaps) {
    return rule;
  }
  // A reshape on the way keeps the neurons' numbers, but not their places.
  std::vector<Synapse> synapses = list_synapses(*rule);
  std::erase_if(synapses, [](const Synapse& synapse) { return synapse.weight == 0; });
  return make_sparse(source, target, synapses);
}

void Builder::feed(PopulationId target, const Signal& signal) {
  for (const Term& term : signal.terms) {
    network_.connect(projection_of(term, target));
  }
}

Projection Builder::projection_of(const Term& term, PopulationId target) const {
  return {term.source, target, connectivity_of(term, network_[target].shape), term.delay};
}

}  // namespace spikeloom::graphs
