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

/// In order of their rows, and then of their columns.
std::vector<Block> blocks_of(std::int64_t neurons, const std::vector<Cluster>& clusters) {
  std::vector<Range> members;
  for (const Cluster& cluster : clusters) {
    const std::int64_t first = members.empty() ? 0 : members.back().end;
    const auto size =
        static_cast<std::int64_t>(static_cast<double>(neurons) * cluster.width / 100 + 1e-9);
    members.push_back({first, std::min(first + size, neurons)});
  }
  std::vector<Block> blocks;
  for (std::size_t k = 0; k < clusters.size(); ++k) {
    blocks.push_back({members[k], members[k], clusters[k].density / 100});
    if (k + 1 < clusters.size()) {
      blocks.push_back({members[k], members[k + 1], clusters[k].overlap / 100});
    }
    if (k == 0 && clusters.size() > 2) {
      blocks.push_back({members.front(), members.back(), clusters.back().overlap / 100});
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

double expected_entries(std::int64_t neurons, const std::vector<Cluster>& clusters) {
  auto entries = static_cast<double>(neurons);
  for (const auto& [rows, columns, probability] : blocks_of(neurons, clusters)) {
    entries +=
        probability * static_cast<double>(rows.size() * columns.size()) * (rows == columns ? 1 : 2);
  }
  return entries;
}

// The same stream is drawn twice, to count and then to fill, so that no list of edges is held.
CouplingMatrix generate(std::int64_t neurons, const std::vector<Cluster>& clusters,
                        const RandomStream& random) {
  const std::vector<Block> blocks = blocks_of(neurons, clusters);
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
