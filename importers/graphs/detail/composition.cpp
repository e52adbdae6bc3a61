#include "importers/graphs/detail/composition.hpp"

#include <algorithm>
#include <numeric>
#include "base/host_limits.hpp"

namespace spikeloom::graphs {

namespace {

Term empty_like(const Term& inner, Term::Form form) {
  return {.source = inner.source, .form = form, .delay = inner.delay};
}

bool is_identity(const std::vector<Link>& links) {
  for (std::int64_t i = 0; i < std::ssize(links); ++i) {
    if (links[i].target != i || links[i].source != i) {
      return false;
    }
  }
  return true;
}

Term map_after_matrix(const Term& map, std::int64_t outputs, const Term& inner,
                      std::int64_t sources) {
  Term product = empty_like(inner, Term::Form::dense);
  product.weights.resize(outputs * sources);
  for (std::size_t i = 0; i < map.links.size(); ++i) {
    const auto [target, row] = map.links[i];
    for (std::int64_t source = 0; source < sources; ++source) {
      product.weights[target * sources + source] +=
          map.weights[i] * inner.weights[row * sources + source];
    }
  }
  return product;
}

Term map_after_links(const Term& map, const Term& inner, const Location& where) {
  const auto target_of = [&inner](std::size_t link) { return inner.links[link].target; };
  std::vector<std::size_t> by_target(inner.links.size());
  std::iota(by_target.begin(), by_target.end(), 0);
  std::ranges::stable_sort(by_target, {}, target_of);
  const auto links_into = [&](std::int64_t target) {
    return std::ranges::equal_range(by_target, target, {}, target_of);
  };
  double count = 0;
  for (const Link& link : map.links) {
    count += static_cast<double>(links_into(link.source).size());
  }
  require_memory(128 * count, where, "Make the network smaller.");

  Term product = empty_like(inner, Term::Form::sparse);
  for (std::size_t i = 0; i < map.links.size(); ++i) {
    for (const std::size_t link : links_into(map.links[i].source)) {
      product.link({map.links[i].target, inner.links[link].source},
                   map.weights[i] * inner.weights[link]);
    }
  }
  return product;
}

}  // namespace

Term matrix_after(const std::vector<double>& matrix, std::int64_t outputs, const Term& inner,
                  std::int64_t sources) {
  const Term moves = inner.as_sparse();
  const std::int64_t width = std::ssize(matrix) / outputs;
  // A matrix that reads a small part of a population would be mostly zeros.
  const bool is_dense = 2 * std::ssize(moves.links) > sources;
  Term product = empty_like(inner, is_dense ? Term::Form::dense : Term::Form::sparse);
  product.weights.resize(is_dense ? outputs * sources : 0);
  for (std::int64_t output = 0; output < outputs; ++output) {
    for (std::size_t i = 0; i < moves.links.size(); ++i) {
      const auto [column, source] = moves.links[i];
      const double weight = matrix[output * width + column] * moves.weights[i];
      if (is_dense) {
        product.weights[output * sources + source] += weight;
      } else {
        product.link({output, source}, weight);
      }
    }
  }
  return product;
}

Term map_after(const Term& map, std::int64_t outputs, const Term& inner, std::int64_t sources,
               const Location& where) {
  if (inner.form == Term::Form::dense) {
    return map_after_matrix(map, outputs, inner, sources);
  }
  Term product = map_after_links(map, inner.as_sparse(), where);
  if (outputs == sources && std::ssize(product.links) == sources && is_identity(product.links)) {
    product.form = Term::Form::diagonal;
    product.links.clear();
  }
  return product;
}

bool moves_channels(const Term& term, Shape source, Shape target) {
  const std::int64_t count = std::ssize(term.links);
  const std::int64_t plane = source.positions();
  if (source.rows != target.rows || source.columns != target.columns || count < source.size() ||
      count % plane != 0) {
    return false;
  }
  for (std::int64_t i = 0; i < count; ++i) {
    const std::int64_t first = i - i % plane;
    const auto keeps_place = [&](std::int64_t Link::* end) {
      return term.links[i].*end == term.links[first].*end / plane * plane + i % plane;
    };
    if (!keeps_place(&Link::source) || !keeps_place(&Link::target) ||
        term.weights[i] != term.weights[first]) {
      return false;
    }
  }
  return true;
}

Term window_after(const Term& window, const Term& inner, Shape source) {
  Term product = empty_like(inner, Term::Form::convolution);
  product.geometry = window.geometry;
  if (inner.form == Term::Form::diagonal) {
    product.weights = window.weights;
    for (double& weight : product.weights) {
      weight *= inner.weights.front();
    }
    return product;
  }
  product.geometry.source = source;
  const std::int64_t targets = window.geometry.target.channels;
  const std::int64_t taps = window.geometry.rows.size * window.geometry.columns.size;
  product.weights.resize(targets * source.channels * taps);
  for (std::int64_t target = 0; target < targets; ++target) {
    for (std::size_t i = 0; i < inner.links.size(); i += source.positions()) {
      const std::int64_t from =
          target * window.geometry.source.channels + inner.links[i].target / source.positions();
      const std::int64_t to = target * source.channels + inner.links[i].source / source.positions();
      for (std::int64_t tap = 0; tap < taps; ++tap) {
        product.weights[to * taps + tap] += inner.weights[i] * window.weights[from * taps + tap];
      }
    }
  }
  return product;
}

}  // namespace spikeloom::graphs
