#include "workloads/growth/matrix_files.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numeric>
#include "importers/arrays/matrix.hpp"

namespace spikeloom::growth {

namespace {

constexpr std::int64_t most_rows = 100'000'000;

float weight_at(const CouplingMatrix& matrix, std::int64_t row, std::int64_t column) {
  const auto end = matrix.columns.begin() + matrix.starts[row + 1];
  const auto found = std::lower_bound(matrix.columns.begin() + matrix.starts[row], end, column);
  return found != end && *found == column ? matrix.weights[found - matrix.columns.begin()] : 0;
}

void check_symmetry(const CouplingMatrix& matrix, const std::string& file) {
  for (std::int64_t row = 0; row < matrix.size(); ++row) {
    for (std::int64_t entry = matrix.starts[row]; entry < matrix.starts[row + 1]; ++entry) {
      const float weight = matrix.weights[entry];
      if (const float mirrored = weight_at(matrix, matrix.columns[entry], row);
          std::abs(weight - mirrored) > 1e-6 * std::abs(weight)) {
        throw InputError(
            {file},
            fmt::format(
                "row {}, column {} holds {}, but its mirror image holds {} (counting from 0)", row,
                matrix.columns[entry], weight, mirrored),
            "A coupling matrix must be symmetric.");
      }
    }
  }
}

}  // namespace

CouplingMatrix read_coupling(const FileName& file, InputFiles& files) {
  Matrix read = load_matrix(file, std::equal_to{}, files);
  if (read.rows != read.columns || read.rows < 1 || read.rows > most_rows) {
    throw InputError({file.path}, fmt::format("the matrix is {} x {}", read.rows, read.columns),
                     "A coupling matrix is square and symmetric, with up to 100 million rows.");
  }
  const auto place = [](const Synapse& entry) { return std::pair(entry.target, entry.source); };
  std::ranges::sort(read.entries, {}, place);
  if (const auto twice = std::ranges::adjacent_find(read.entries, {}, place);
      twice != read.entries.end()) {
    throw InputError({file.path},
                     fmt::format("row {}, column {} is given twice (counting from 0)",
                                 twice->target, twice->source),
                     "Give each entry once.");
  }
  CouplingMatrix matrix{.starts = std::vector<std::int64_t>(read.rows + 1)};
  for (const auto& [column, row, weight] : read.entries) {
    ++matrix.starts[row + 1];
    matrix.columns.push_back(static_cast<std::uint32_t>(column));
    matrix.weights.push_back(weight);
  }
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  check_symmetry(matrix, file.path);
  return matrix;
}

CouplingMatrix to_dense(const CouplingMatrix& matrix) {
  const std::int64_t size = matrix.size();
  CouplingMatrix dense{.weights = std::vector<float>(size * size)};
  for (std::int64_t row = 0; row < size; ++row) {
    for (std::int64_t entry = matrix.starts[row]; entry < matrix.starts[row + 1]; ++entry) {
      dense.weights[row * size + matrix.column_of(row, entry)] = matrix.weights[entry];
    }
    dense.starts.push_back((row + 1) * size);
  }
  return dense;
}

std::string to_matrix_market(const CouplingMatrix& matrix) {
  std::string text;
  std::int64_t count = 0;
  for (std::int64_t row = 0; row < matrix.size(); ++row) {
    for (std::int64_t entry = matrix.starts[row]; entry < matrix.starts[row + 1]; ++entry) {
      if (const std::int64_t column = matrix.column_of(row, entry);
          column <= row && matrix.weights[entry] != 0) {
        fmt::format_to(std::back_inserter(text), "{} {} {}\n", row + 1, column + 1,
                       matrix.weights[entry]);
        ++count;
      }
    }
  }
  text.insert(0, fmt::format("%%MatrixMarket matrix coordinate real symmetric\n{0} {0} {1}\n",
                             matrix.size(), count));
  return text;
}

}  // namespace spikeloom::growth
