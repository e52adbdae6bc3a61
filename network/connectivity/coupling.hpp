#pragma once

#include <memory>
#include <vector>
#include "network/connectivity/connectivity.hpp"

namespace spikeloom {

/// A square matrix by rows, each in ascending order of its columns.
struct CouplingMatrix {
  std::vector<std::int64_t> starts{0};
  /// Empty in a dense matrix, whose rows are whole.
  std::vector<std::uint32_t> columns;
  std::vector<float> weights;

  std::int64_t size() const { return std::ssize(starts) - 1; }
  bool is_dense() const { return columns.empty() && !weights.empty(); }
  std::int64_t column_of(std::int64_t row, std::int64_t entry) const {
    return is_dense() ? entry - starts[row] : columns[entry];
  }
  double row_times(std::int64_t row, std::span<const double> values) const;
};

/// Joins a list of neurons that all send a value on every step. Row i holds the weights into
/// neuron i. Values travel in blocks of neighbours, to every core that reads any of a block.
std::shared_ptr<const Connectivity> make_coupling(std::shared_ptr<const CouplingMatrix> matrix);

}  // namespace spikeloom
