#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "network/connectivity/connectivity.hpp"

namespace spikeloom {

/// A slice's synapses one by one, to be found from either end. They are numbered by source. A *row*
/// is the place of a source among those that have a synapse here.
class SynapseTable {
 public:
  static constexpr std::uint32_t no_row = ~std::uint32_t{0};

  /// `weights` receives each synapse's.
  SynapseTable(const Connectivity& wiring, const NeuronSet& targets, std::vector<double>& weights);

  bool is_dense() const { return is_dense_; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(targets_.size()); }
  std::uint32_t rows() const { return static_cast<std::uint32_t>(sources_.size()); }

  std::uint32_t find_row(Coord source) const;
  std::uint32_t source_number(std::uint32_t row) const { return sources_[row]; }

  std::span<const std::uint32_t> synapses_from(std::uint32_t row) const {
    return std::span(in_order_).subspan(row_starts_[row], row_starts_[row + 1] - row_starts_[row]);
  }
  std::span<const std::uint32_t> synapses_onto(std::uint32_t target) const {
    return std::span(by_target_)
        .subspan(target_starts_[target], target_starts_[target + 1] - target_starts_[target]);
  }
  std::uint32_t row_of(std::uint32_t synapse) const { return rows_[synapse]; }
  /// A local index.
  std::uint32_t target_of(std::uint32_t synapse) const { return targets_[synapse]; }

 private:
  void index_by_target(std::size_t targets);

  Shape source_shape_;
  bool is_dense_;
  // By row.
  std::vector<std::uint32_t> sources_;
  std::vector<std::uint32_t> row_starts_;
  // By synapse.
  std::vector<std::uint32_t> rows_;
  std::vector<std::uint32_t> targets_;
  std::vector<std::uint32_t> in_order_;

  std::vector<std::uint32_t> by_target_;
  std::vector<std::uint32_t> target_starts_;
};

}  // namespace spikeloom
