#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <vector>

#include "sweep/grid.hpp"

namespace spikeloom::sweep {

/// What a model expects of a figure.
struct Prediction {
  double mean = 0;
  double deviation = 1;

  double chance_below(double limit) const;
};

/// A Gaussian process over a grid (Rasmussen and Williams 2006). Its kernel is the sum of two. One
/// is a sum over the dimensions, since settings often act apart, and the other is their product.
class Surrogate {
 public:
  /// It fits how much each dimension matters, by the marginal likelihood. `dimensions` must outlive
  /// it, and there must be a figure.
  Surrogate(const std::vector<GridDimension>& dimensions, std::vector<Place> places,
            const std::vector<double>& figures);

  Prediction at(const Place& place) const;
  /// From 0 to 1.
  double similarity(const Place& one, const Place& other) const;

 private:
  double gap(std::size_t dimension, const Place& one, const Place& other) const;
  Eigen::ArrayXXd correlations_in(std::size_t dimension) const;
  double likelihood(const std::vector<Eigen::ArrayXXd>& correlations);
  void fit();

  const std::vector<GridDimension>* dimensions_;
  std::vector<Place> places_;
  double centre_ = 0;
  double scale_ = 1;
  Eigen::VectorXd figures_;  ///< Less `centre_`, over `scale_`.

  std::vector<std::size_t> varying_;   ///< The dimensions with several values.
  std::vector<double> length_scales_;  ///< For each of those, how far apart places are still alike.
  double noise_ = 1e-3;
  double amplitude_ = 1;
  Eigen::LLT<Eigen::MatrixXd> factor_;
  Eigen::VectorXd weights_;
};

}  // namespace spikeloom::sweep
