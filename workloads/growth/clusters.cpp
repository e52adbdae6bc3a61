#include "workloads/growth/clusters.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace spikeloom::growth {

namespace {

/// The part of the upper triangle that lies in some rows and columns.
struct Block {
  Range rows;
  Range columns;
  double probability;
};

/// In percent, for two groups in order. The group after the last cluster has the remaining neurons.
double density_between(const Layout& layout, std::size_t first, std::size_t second) {
  const std::vector<Cluster>& clusters = layout.clusters;
  if (second == clusters.size()) {
    return layout.background;
  }
  if (first == second) {
    return clusters[first].density;
  }
  double overlap = 0;
  if (second == first + 1) {
    overlap = clusters[first].overlap;
  } else if (first == 0 && second + 1 == clusters.size()) {
    overlap = clusters.back().overlap;
  }
  return overlap > 0 ? overlap : layout.background;
}

/// In order of their rows, and then of their columns.
std::vector<Block> blocks_of(const Layout& layout) {
  std::vector<Range> groups;
  std::int64_t next = 0;
  for (const Cluster& cluster : layout.clusters) {
    const auto size =
        static_cast<std::int64_t>(static_cast<double>(layout.neurons) * cluster.width / 100 + 1e-9);
    groups.push_back({next, std::min(next + size, layout.neurons)});
    next = groups.back().end;
  }
  groups.push_back({next, layout.neurons});
  std::vector<Block> blocks;
  for (std::size_t first = 0; first < groups.size(); ++first) {
    for (std::size_t second = first; second < groups.size(); ++second) {
      blocks.push_back(
          {groups[first], groups[second], density_between(layout, first, second) / 100});
    }
  }
  std::erase_if(blocks, [](const Block& block) { return block.probability == 0; });
  return blocks;
}

/// Visits the diagonal and the entries above it, row by row.
void sample(std::int64_t neurons, const std::vector<Block>& blocks, RandomStream random,
            auto visit) {
  for (std::int64_t row = 0; row < neurons; ++row) {
    visit(row, row, 1.0F);
    for (const Block& block : blocks) {
      if (!block.rows.contains(row)) {
        continue;
      }
      const double per_log_miss = 1 / std::log1p(-block.probability);
      const auto gap = [&] {
        return static_cast<std::int64_t>(
            std::min(std::log(1 - random.fraction()) * per_log_miss, 0x1p40));
      };
      for (std::int64_t column = std::max(block.columns.begin, row + 1) + gap();
           column < block.columns.end; column += 1 + gap()) {
        visit(row, column, static_cast<float>(random.bits() >> 40) * 0x1p-24F);
      }
    }
  }
}

}  // namespace

double Layout::expected_entries() const {
  auto entries = static_cast<double>(neurons);
  for (const auto& [rows, columns, probability] : blocks_of(*this)) {
    entries +=
        probability * static_cast<double>(rows.size() * columns.size()) * (rows == columns ? 1 : 2);
  }
  return entries;
}

// The same stream is drawn twice, to count and then to fill, so that no list of edges is held.
CouplingMatrix Layout::generate(const RandomStream& random) const {
  const std::vector<Block> blocks = blocks_of(*this);
  CouplingMatrix matrix{.starts = std::vector<std::int64_t>(neurons + 1)};
  sample(neurons, blocks, random, [&](std::int64_t row, std::int64_t column, float /*weight*/) {
    ++matrix.starts[row + 1];
    matrix.starts[column + 1] += row == column ? 0 : 1;
  });
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  matrix.columns.resize(matrix.starts.back());
  matrix.weights.resize(matrix.starts.back());

  std::vector<std::int64_t> next = matrix.starts;
  const auto put = [&](std::int64_t row, std::int64_t column, float weight) {
    matrix.columns[next[row]] = static_cast<std::uint32_t>(column);
    matrix.weights[next[row]++] = weight;
  };
  sample(neurons, blocks, random, [&](std::int64_t row, std::int64_t column, float weight) {
    put(row, column, weight);
    if (row != column) {
      put(column, row, weight);
    }
  });
  return matrix;
}

}  // namespace spikeloom::growth
