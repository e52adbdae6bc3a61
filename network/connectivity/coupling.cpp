#include "network/connectivity/coupling.hpp"

#include <algorithm>
#include "base/arithmetic.hpp"

namespace spikeloom {

namespace {

constexpr std::int64_t block_size = 64;

/// Four partial sums hide the latency of an addition. Their order is fixed.
double dot(std::span<const float> weights, auto value_at) {
  using Doubles = double __attribute__((vector_size(32)));
  using Floats = float __attribute__((vector_size(16)));
  Doubles sums{};
  std::size_t i = 0;
  for (; i + 4 <= weights.size(); i += 4) {
    const Floats four{weights[i], weights[i + 1], weights[i + 2], weights[i + 3]};
    sums += __builtin_convertvector(four, Doubles) *
            Doubles{value_at(i), value_at(i + 1), value_at(i + 2), value_at(i + 3)};
  }
  for (; i < weights.size(); ++i) {
    sums[0] += weights[i] * value_at(i);
  }

  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

template <typename Number>
double multiply_row(const CouplingMatrix& matrix, std::int64_t row,
                    std::span<const Number> values) {
  const std::int64_t first = matrix.starts[row];
  const std::span<const float> entries =
      std::span(matrix.weights).subspan(first, matrix.starts[row + 1] - first);
  if (matrix.is_dense()) {
    return dot(entries, [values](std::size_t i) -> double { return values[i]; });
  }
  return dot(entries, [values, column = matrix.columns.data() + first](std::size_t i) -> double {
    return values[column[i]];
  });
}

class RowKernel : public PullKernel {
 public:
  RowKernel(std::shared_ptr<const CouplingMatrix> matrix, const NeuronSet& targets)
      : matrix_(std::move(matrix)), rows_(targets.runs()) {}

  bool is_self_contained() const override { return true; }

  void pull(std::span<const std::int32_t> values, std::span<double> sums) const override {
    auto sum = sums.begin();
    for (const Range run : rows_) {
      for (std::int64_t row = run.begin; row < run.end; ++row) {
        *sum++ += multiply_row(*matrix_, row, values);
      }
    }
  }

 private:
  std::shared_ptr<const CouplingMatrix> matrix_;
  std::vector<Range> rows_;
};

class Coupling : public Connectivity {
 public:
  explicit Coupling(std::shared_ptr<const CouplingMatrix> matrix)
      : Connectivity({matrix->size()}, {matrix->size()}), matrix_(std::move(matrix)) {
    for (std::int64_t first = 0; first < matrix_->size(); first += block_size) {
      read_by_block_.push_back(
          columns_read_by({first, std::min(first + block_size, matrix_->size())}));
    }
    for (std::int64_t row = 0; row < matrix_->size(); ++row) {
      largest_fan_in_ = std::max(largest_fan_in_, matrix_->starts[row + 1] - matrix_->starts[row]);
    }
  }

  std::string_view name() const override { return matrix_->is_dense() ? "dense" : "sparse"; }
  bool is_pulled() const override { return true; }
  SharedTargets shared_targets() const override {
    return matrix_->is_dense() ? SharedTargets::all : SharedTargets::none;
  }
  std::span<const float> weights() const override { return matrix_->weights; }
  std::int64_t largest_fan_in() const override { return largest_fan_in_; }

  std::shared_ptr<const Connectivity> with_weights(std::vector<float> weights) const override {
    return make_coupling(
        std::make_shared<CouplingMatrix>(matrix_->starts, matrix_->columns, std::move(weights)));
  }

  std::vector<Range> sources_of(const NeuronSet& targets) const override {
    std::vector<Range> all;
    for (const Range run : targets.runs()) {
      for (std::int64_t block = run.begin / block_size; block * block_size < run.end; ++block) {
        all.insert(all.end(), read_by_block_[block].begin(), read_by_block_[block].end());
      }
    }
    return merge_runs(std::move(all));
  }

  std::int64_t count_synapses(const NeuronSet& targets) const override {
    std::int64_t synapses = 0;
    for (const Range run : targets.runs()) {
      synapses += matrix_->starts[run.end] - matrix_->starts[run.begin];
    }
    return synapses;
  }

  SynapseStorage storage_for(const NeuronSet& targets) const override {
    const std::int64_t synapses = count_synapses(targets);
    return {.weights = synapses, .indices = matrix_->is_dense() ? 0 : synapses};
  }

  SliceSynapses lay_out(const NeuronSet& targets) const override {
    return {.run_length = matrix_->is_dense() ? targets.size() : 1,
            .puller = std::make_unique<RowKernel>(matrix_, targets)};
  }

  void for_each_synapse(const std::function<void(const Synapse&)>& visit) const override {
    for (std::int64_t row = 0; row < matrix_->size(); ++row) {
      for (std::int64_t entry = matrix_->starts[row]; entry < matrix_->starts[row + 1]; ++entry) {
        visit({matrix_->column_of(row, entry), row, matrix_->weights[entry]});
      }
    }
  }

 private:
  /// In whole blocks. Gaps of under a hundredth of all are bridged, which keeps the routes few.
  std::vector<Range> columns_read_by(Range rows) const {
    const std::int64_t size = matrix_->size();
    if (matrix_->is_dense()) {
      return {{0, size}};
    }
    std::vector<std::uint8_t> is_read(divide_up(size, block_size));
    for (std::int64_t entry = matrix_->starts[rows.begin]; entry < matrix_->starts[rows.end];
         ++entry) {
      is_read[matrix_->columns[entry] / block_size] = 1;
    }
    std::vector<Range> runs;
    for (auto block = std::ranges::find(is_read, 1); block != is_read.end();
         block = std::find(block + 1, is_read.end(), 1)) {
      const std::int64_t first = (block - is_read.begin()) * block_size;
      if (runs.empty() || first - runs.back().end > size / 100) {
        runs.push_back({first, first});
      }
      runs.back().end = std::min(first + block_size, size);
    }
    return runs;
  }

  std::shared_ptr<const CouplingMatrix> matrix_;
  std::vector<std::vector<Range>> read_by_block_;
  std::int64_t largest_fan_in_ = 0;
};

}  // namespace

double CouplingMatrix::row_times(std::int64_t row, std::span<const double> values) const {
  return multiply_row(*this, row, values);
}

std::shared_ptr<const Connectivity> make_coupling(std::shared_ptr<const CouplingMatrix> matrix) {
  return std::make_shared<Coupling>(std::move(matrix));
}

}  // namespace spikeloom
