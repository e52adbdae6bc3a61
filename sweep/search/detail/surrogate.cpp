#include "sweep/search/detail/surrogate.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace spikeloom::sweep {
namespace {

constexpr double additive_share = 0.5;

/// The Matern kernel of order 3/2.
double correlation(double gap, double length_scale) {
  const double distance = std::numbers::sqrt3 * gap / length_scale;
  return gap == 0 ? 1 : (1 + distance) * std::exp(-distance);
}

}  // namespace

double Prediction::chance_below(double limit) const {
  return std::erfc((mean - limit) / (deviation * std::numbers::sqrt2)) / 2;
}

Surrogate::Surrogate(const std::vector<GridDimension>& dimensions, std::vector<Place> places,
                     const std::vector<double>& figures)
    : dimensions_(&dimensions),
      places_(std::move(places)),
      figures_(Eigen::Map<const Eigen::VectorXd>(figures.data(), std::ssize(figures))) {
  centre_ = figures_.mean();
  figures_.array() -= centre_;
  const double spread = std::sqrt(figures_.squaredNorm() / static_cast<double>(figures.size()));
  scale_ = spread > 0 ? spread : 1;
  figures_ /= scale_;
  for (std::size_t dimension = 0; dimension < dimensions.size(); ++dimension) {
    if (dimensions[dimension].size > 1) {
      varying_.push_back(dimension);
    }
  }
  length_scales_.assign(varying_.size(), 1);
  fit();
}

double Surrogate::gap(std::size_t dimension, const Place& one, const Place& other) const {
  const std::size_t index = varying_[dimension];
  return (*dimensions_)[index].distance(one[index], other[index]);
}

double Surrogate::similarity(const Place& one, const Place& other) const {
  double sum = 0;
  double product = 1;
  for (std::size_t dimension = 0; dimension < varying_.size(); ++dimension) {
    const double own = correlation(gap(dimension, one, other), length_scales_[dimension]);
    sum += own;
    product *= own;
  }
  return std::lerp(product, sum / static_cast<double>(varying_.size()), additive_share);
}

Eigen::ArrayXXd Surrogate::correlations_in(std::size_t dimension) const {
  const Eigen::Index count = figures_.size();
  Eigen::ArrayXXd all(count, count);
  for (Eigen::Index row = 0; row < count; ++row) {
    for (Eigen::Index column = 0; column <= row; ++column) {
      all(row, column) = all(column, row) =
          correlation(gap(dimension, places_[row], places_[column]), length_scales_[dimension]);
    }
  }
  return all;
}

/// The log marginal likelihood, with a prior that keeps the length scales near 1 while there are
/// few figures. It leaves the model solved for these correlations.
double Surrogate::likelihood(const std::vector<Eigen::ArrayXXd>& correlations) {
  const Eigen::Index count = figures_.size();
  Eigen::ArrayXXd sum = Eigen::ArrayXXd::Zero(count, count);
  Eigen::ArrayXXd product = Eigen::ArrayXXd::Ones(count, count);
  double prior = 0;
  for (std::size_t dimension = 0; dimension < varying_.size(); ++dimension) {
    sum += correlations[dimension];
    product *= correlations[dimension];
    prior -= std::pow(std::log(length_scales_[dimension]), 2) / 3;
  }
  Eigen::MatrixXd kernel =
      (1 - additive_share) * product + additive_share / static_cast<double>(varying_.size()) * sum;
  kernel.diagonal().array() += noise_;
  factor_.compute(kernel);
  weights_ = factor_.solve(figures_);
  // As if one more figure had been of the usual size, so that equal figures leave some doubt.
  amplitude_ = (figures_.dot(weights_) + 1) / static_cast<double>(count + 1);
  return prior - static_cast<double>(count) * std::log(amplitude_) / 2 -
         factor_.matrixLLT().diagonal().array().log().sum();
}

void Surrogate::fit() {
  std::vector<Eigen::ArrayXXd> correlations;
  correlations.reserve(varying_.size());
  for (std::size_t dimension = 0; dimension < varying_.size(); ++dimension) {
    correlations.push_back(correlations_in(dimension));
  }
  double best = likelihood(correlations);
  const auto tune = [&](double& parameter, double factor, const auto& update) {
    const double start = parameter;
    double chosen = start;
    for (const double tried : {start * factor, start / factor}) {
      parameter = tried;
      update();
      if (const double found = likelihood(correlations); found > best) {
        best = found;
        chosen = tried;
        break;
      }
    }
    parameter = chosen;
    update();
  };
  for (const double factor : {3.0, 2.0, 1.5}) {
    for (std::size_t dimension = 0; dimension < varying_.size(); ++dimension) {
      tune(length_scales_[dimension], factor,
           [&] { correlations[dimension] = correlations_in(dimension); });
    }
    tune(noise_, factor * factor, [] {});
  }
  likelihood(correlations);
}

Prediction Surrogate::at(const Place& place) const {
  Eigen::VectorXd similarities(figures_.size());
  for (Eigen::Index known = 0; known < similarities.size(); ++known) {
    similarities[known] = similarity(place, places_[known]);
  }
  const double unexplained = 1 - factor_.matrixL().solve(similarities).squaredNorm();
  return {centre_ + scale_ * similarities.dot(weights_),
          scale_ * std::sqrt(amplitude_ * (std::max(unexplained, 0.0) + noise_))};
}

}  // namespace spikeloom::sweep
