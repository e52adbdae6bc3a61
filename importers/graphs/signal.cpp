#include "importers/graphs/signal.hpp"

#include <algorithm>
#include <cmath>
#include "base/arithmetic.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom::graphs {

namespace {

/// One tap of a kernel, over all positions of one source and one target channel.
void add_tap(const ConvolutionGeometry& geometry, Coord tap, double weight, const double* source,
             double* target) {
  for (std::int64_t row = 0; row < geometry.target.rows; ++row) {
    const std::int64_t from_row = row * geometry.rows.stride + tap.row - geometry.rows.padding;
    if (from_row < 0 || from_row >= geometry.source.rows) {
      continue;
    }
    for (std::int64_t column = 0; column < geometry.target.columns; ++column) {
      const std::int64_t from =
          column * geometry.columns.stride + tap.column - geometry.columns.padding;
      if (from >= 0 && from < geometry.source.columns) {
        target[row * geometry.target.columns + column] +=
            weight * source[from_row * geometry.source.columns + from];
      }
    }
  }
}

bool have_same_synapses(const Term& first, const Term& second) {
  const auto key = [](const Term& term) {
    const auto& [source, target, rows, columns, groups] = term.geometry;
    return std::tie(term.source, term.form, term.delay, source, target, rows, columns, groups);
  };
  return key(first) == key(second);
}

}  // namespace

Shape to_shape(const Extents& extents) {
  if (extents.size() < 2) {
    return {size_of(extents)};
  }
  const std::int64_t rows = extents.size() == 2 ? 1 : extents[extents.size() - 2];
  return {size_of(extents) / (rows * extents.back()), rows, extents.back()};
}

std::optional<std::vector<double>> broadcast(const std::vector<double>& values, Extents shape,
                                             const Extents& extents) {
  while (shape.size() > extents.size() && shape.front() == 1) {
    shape.erase(shape.begin());
  }
  if (shape.size() > extents.size() || size_of(shape) != std::ssize(values)) {
    return std::nullopt;
  }
  shape.insert(shape.begin(), extents.size() - shape.size(), 1);
  if (!std::ranges::equal(shape, extents, [](std::int64_t own, std::int64_t wanted) {
        return own == 1 || own == wanted;
      })) {
    return std::nullopt;
  }
  std::vector<double> repeated(size_of(extents));
  for (std::int64_t element = 0; element < std::ssize(repeated); ++element) {
    std::int64_t index = 0;
    std::int64_t stride = 1;
    std::int64_t rest = element;
    for (std::size_t axis = extents.size(); axis-- > 0; rest /= extents[axis]) {
      index += rest % extents[axis] % shape[axis] * stride;
      stride *= shape[axis];
    }
    repeated[element] = values[index];
  }
  return repeated;
}

void Term::apply(std::span<const double> values, std::span<double> sums) const {
  if (form == Form::convolution) {
    const Shape kernel{geometry.sources_per_group(), geometry.rows.size, geometry.columns.size};
    for (std::int64_t i = 0; i < std::ssize(weights); ++i) {
      const std::int64_t channel = i / kernel.size();
      const Coord tap = kernel.coord(i % kernel.size());
      const std::int64_t from =
          channel / geometry.targets_per_group() * kernel.channels + tap.channel;
      add_tap(geometry, tap, weights[i], &values[from * geometry.source.positions()],
              &sums[channel * geometry.target.positions()]);
    }
    return;
  }
  const std::size_t width = weights.size() / sums.size();
  for (std::size_t target = 0; target < sums.size(); ++target) {
    for (std::size_t i = 0; i < width; ++i) {
      sums[target] += weights[target * width + i] * values[form == Form::dense ? i : target];
    }
  }
}

bool Term::try_scale(const std::vector<double>& factors) {
  // A convolution's weights are shared by all the positions of a channel.
  const std::size_t sharing = form == Form::convolution ? geometry.target.positions() : 1;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    if (factors[i] != factors[i - i % sharing]) {
      return false;
    }
  }
  const std::size_t width = weights.size() / (factors.size() / sharing);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] *= factors[i / width * sharing];
  }
  return true;
}

Signal Signal::of(PopulationId population, Extents extents) {
  const std::int64_t size = size_of(extents);
  return {std::move(extents),
          {{.source = population, .weights = std::vector<double>(size, 1)}},
          std::vector<double>(size)};
}

bool Signal::has_bias() const {
  return std::ranges::any_of(bias, [](double value) { return value != 0; });
}

void Signal::add(const Signal& other, double factor) {
  const auto add_to = [factor](std::vector<double>& own, const std::vector<double>& more) {
    std::ranges::transform(own, more, own.begin(),
                           [factor](double a, double b) { return a + factor * b; });
  };
  add_to(bias, other.bias);
  for (const Term& term : other.terms) {
    auto same =
        std::ranges::find_if(terms, [&](const Term& own) { return have_same_synapses(own, term); });
    if (same == terms.end()) {
      same = terms.insert(same, term);
      std::ranges::fill(same->weights, 0);
    }
    add_to(same->weights, term.weights);
  }
}

std::vector<double> Signal::evaluate(const Values& values) const {
  std::vector<double> sums = bias;
  for (const Term& term : terms) {
    term.apply(values(term.source), sums);
  }
  return sums;
}

std::vector<double> Signal::bound(const Values& magnitudes) const {
  std::vector<double> sums(bias.size());
  for (Term term : terms) {
    std::ranges::transform(term.weights, term.weights.begin(),
                           [](double weight) { return std::abs(weight); });
    term.apply(magnitudes(term.source), sums);
  }
  return sums;
}

std::int64_t Sliding::targets_over(std::int64_t sources) const {
  const std::int64_t room = sources + pad_before + pad_after - span();
  if (room < 0) {
    return 0;
  }
  const std::int64_t last = rounds_up ? divide_up(room, stride) : room / stride;
  return rounds_up && last * stride >= sources + pad_before ? last : last + 1;
}

void Sliding::pad_to_keep_size(std::int64_t sources) {
  const std::int64_t total =
      std::max<std::int64_t>((divide_up(sources, stride) - 1) * stride + span() - sources, 0);
  pad_before = total / 2;
  pad_after = total - pad_before;
}

}  // namespace spikeloom::graphs
