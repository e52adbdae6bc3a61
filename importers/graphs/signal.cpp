#include "importers/graphs/signal.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include "base/arithmetic.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom::graphs {

namespace {

/// The targets along one axis for which a tap lies on a source, and not in the padding.
Range targets_of_tap(const Window& window, std::int64_t tap, std::int64_t sources,
                     std::int64_t targets) {
  const auto first_from = [&](std::int64_t source) {
    return divide_up(std::max<std::int64_t>(source + window.padding - tap, 0), window.stride);
  };
  return {first_from(0), std::min(first_from(sources), targets)};
}

/// What one tap of a kernel lies on at each target position, in one source channel.
void gather_tap(const ConvolutionGeometry& geometry, Coord tap, const double* source,
                double* seen) {
  const auto& [from, to, down, across, groups] = geometry;
  const Range rows = targets_of_tap(down, tap.row, from.rows, to.rows);
  const Range columns = targets_of_tap(across, tap.column, from.columns, to.columns);
  for (std::int64_t row = rows.begin; row < rows.end; ++row) {
    const std::int64_t first =
        (row * down.stride + tap.row - down.padding) * from.columns + tap.column - across.padding;
    for (std::int64_t column = columns.begin; column < columns.end; ++column) {
      seen[row * to.columns + column] = source[first + column * across.stride];
    }
  }
}

/// What the taps of a few source channels lie on is gathered into a matrix, so that one product
/// serves all target channels. So short a sum is added in the same order on every processor.
void convolve(const ConvolutionGeometry& geometry, std::span<const double> weights,
              std::span<const double> values, std::span<double> sums) {
  using Filters = Eigen::Map<const Eigen::MatrixXd, 0, Eigen::OuterStride<>>;
  constexpr std::int64_t longest_sum = 128;
  const Shape window{1, geometry.rows.size, geometry.columns.size};
  const std::int64_t positions = geometry.target.positions();
  const std::int64_t sources = geometry.sources_per_group();
  const std::int64_t targets = geometry.targets_per_group();
  const std::int64_t together = std::clamp<std::int64_t>(longest_sum / window.size(), 1, sources);
  Eigen::MatrixXd seen = Eigen::MatrixXd::Zero(positions, together * window.size());
  for (std::int64_t group = 0; group < geometry.groups; ++group) {
    Eigen::Map<Eigen::MatrixXd> planes(&sums[group * targets * positions], positions, targets);
    for (std::int64_t first = 0; first < sources; first += together) {
      const std::int64_t taps = std::min(together, sources - first) * window.size();
      for (std::int64_t tap = 0; tap < taps; ++tap) {
        const std::int64_t source = group * sources + first + tap / window.size();
        gather_tap(geometry, window.coord(tap), &values[source * geometry.source.positions()],
                   seen.col(tap).data());
      }
      const Filters filters(&weights[(group * targets * sources + first) * window.size()], taps,
                            targets, Eigen::OuterStride<>(geometry.weights_per_target()));
      planes.noalias() += seen.leftCols(taps) * filters;
    }
  }
}

bool have_same_synapses(const Term& first, const Term& second) {
  const auto key = [](const Term& term) {
    const auto& [source, target, rows, columns, groups] = term.geometry;
    return std::tie(term.source, term.form, term.delay, source, target, rows, columns, groups);
  };
  const auto is_same = [](Link a, Link b) { return a.target == b.target && a.source == b.source; };
  return key(first) == key(second) && std::ranges::equal(first.links, second.links, is_same);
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

void Term::link(Link ends, double weight) {
  links.push_back(ends);
  weights.push_back(weight);
}

Term Term::as_sparse() const {
  Term sparse = *this;
  sparse.form = Form::sparse;
  for (std::int64_t i = 0; form == Form::diagonal && i < std::ssize(weights); ++i) {
    sparse.links.push_back({i, i});
  }
  return sparse;
}

void Term::apply(std::span<const double> values, std::span<double> sums) const {
  // Most biases that pass through here are zero.
  if (std::ranges::all_of(values, [](double value) { return value == 0; })) {
    return;
  }
  if (form == Form::convolution) {
    convolve(geometry, weights, values, sums);
    return;
  }
  if (form == Form::sparse) {
    for (std::size_t i = 0; i < links.size(); ++i) {
      sums[links[i].target] += weights[i] * values[links[i].source];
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
  if (form == Form::sparse) {
    for (std::size_t i = 0; i < links.size(); ++i) {
      weights[i] *= factors[links[i].target];
    }
    return true;
  }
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

bool Sliding::overhangs(std::int64_t sources) const {
  return pad_before > 0 || (stride > 0 && (targets_over(sources) - 1) * stride + span() > sources);
}

void Sliding::pad_to_keep_size(std::int64_t sources) {
  const std::int64_t total =
      std::max<std::int64_t>((divide_up(sources, stride) - 1) * stride + span() - sources, 0);
  pad_before = total / 2;
  pad_after = total - pad_before;
}

}  // namespace spikeloom::graphs
