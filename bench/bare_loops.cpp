#include "bench/bare_loops.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "base/random.hpp"

namespace spikeloom::bench {
namespace {

void add_around(int cell, int stride, std::vector<float>& life, std::vector<float>& kill) {
  for (const int row : {cell - stride, cell, cell + stride}) {
    for (const int target : {row - 1, row, row + 1}) {
      life[target] += 1;
      kill[target] += target == cell ? 0 : 1;
    }
  }
}

}  // namespace

std::uint64_t bare_life(int size, int generations) {
  const int stride = size + 2;  // A border of dead cells saves the tests for edges.
  RandomStream random(1, "life");
  std::vector<int> live;
  for (int cell = 0; cell < size * size; ++cell) {
    if (random.chance(0.2)) {
      live.push_back((cell / size + 1) * stride + cell % size + 1);
    }
  }
  std::vector<float> life(static_cast<std::size_t>(stride) * stride);
  std::vector<float> kill(life.size());
  for (int generation = 0; generation < generations; ++generation) {
    for (const int cell : live) {
      add_around(cell, stride, life, kill);
    }
    live.clear();
    for (int row = stride; row <= size * stride; row += stride) {
      for (int cell = row + 1; cell <= row + size; ++cell) {
        if (life[cell] > 2.5F && kill[cell] < 3.5F) {
          live.push_back(cell);
        }
      }
    }
    std::ranges::fill(life, 0.0F);
    std::ranges::fill(kill, 0.0F);
  }
  return live.size();
}

std::uint64_t bare_synapses(std::uint64_t operations) {
  constexpr std::size_t row = 80;
  RandomStream random(1, "rows");
  std::vector<float> weights(32 * row, 0.5F);
  std::vector<float> sums(32 * row);
  for (std::uint64_t done = 0; done < operations; done += row) {
    const std::uint64_t bits = random.bits();
    const float* from = &weights[bits % 32 * row];
    float* to = &sums[bits / 32 % 32 * row];
    for (std::size_t i = 0; i < row; ++i) {
      to[i] += from[i];
    }
  }
  return static_cast<std::uint64_t>(std::accumulate(sums.begin(), sums.end(), 0.0));
}

}  // namespace spikeloom::bench
