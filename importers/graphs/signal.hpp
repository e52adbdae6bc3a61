#pragma once

#include <functional>
#include <optional>
#include <vector>
#include "base/index.hpp"
#include "network/connectivity/convolution.hpp"
#include "network/spike.hpp"

namespace spikeloom::graphs {

/// A tensor's shape, without batch or time.
using Extents = std::vector<std::int64_t>;

Shape to_shape(const Extents& extents);

/// `values`, of `shape`, repeated by NumPy's rules until they have `extents`. Nothing if they
/// cannot.
std::optional<std::vector<double>> broadcast(const std::vector<double>& values, Extents shape,
                                             const Extents& extents);

/// The two elements that one weight of a sparse map joins.
struct Link {
  std::int64_t target = 0;
  std::int64_t source = 0;
};

/// A linear map of one population's values.
struct Term {
  enum class Form : std::uint8_t { diagonal, dense, convolution, sparse };

  PopulationId source;
  Form form = Form::diagonal;
  /// One for each element or link, or in the order that `make_dense` or `make_convolution` takes.
  std::vector<double> weights;
  ConvolutionGeometry geometry;
  Step delay = 0;
  std::vector<Link> links{};

  /// Adds a weight to a sparse map.
  void link(Link ends, double weight);

  /// Adds the map of `values` to `sums`.
  void apply(std::span<const double> values, std::span<double> sums) const;
  /// Multiplies each output by its factor, if its form allows that.
  bool try_scale(const std::vector<double>& factors);
  /// The same for a diagonal map, with a link for each element.
  Term as_sparse() const;
};

/// A tensor in an imported graph, as a linear function of what populations send. Linear nodes only
/// change this description, so a chain of them costs one projection where it can.
struct Signal {
  Extents extents;
  std::vector<Term> terms;
  std::vector<double> bias;

  static Signal of(PopulationId population, Extents extents);

  std::int64_t size() const { return std::ssize(bias); }
  bool has_bias() const;
  /// Both must have the same size.
  void add(const Signal& other, double factor = 1);

  using Values = std::function<std::span<const double>(PopulationId)>;
  std::vector<double> evaluate(const Values& values) const;
  /// The most that the terms can add up to, if `magnitudes` bound their sources.
  std::vector<double> bound(const Values& magnitudes) const;
};

/// A window along one axis, as frameworks describe it.
struct Sliding {
  std::int64_t size = 1;
  std::int64_t stride = 1;
  std::int64_t dilation = 1;
  std::int64_t pad_before = 0;
  std::int64_t pad_after = 0;
  bool rounds_up = false;

  std::int64_t span() const { return (size - 1) * dilation + 1; }
  /// 0 if the window does not fit.
  std::int64_t targets_over(std::int64_t sources) const;
  /// Whether a window reaches beyond the sources.
  bool overhangs(std::int64_t sources) const;
  /// Pads so that there is a target for each stride. An odd cell goes after.
  void pad_to_keep_size(std::int64_t sources);
};

}  // namespace spikeloom::graphs
