#include "network/engine/slice.hpp"

#include <gtest/gtest.h>

#include "base/registry.hpp"
#include "network/connectivity/coupling.hpp"
#include "network/neurons/input_filter.hpp"

namespace spikeloom::test {
namespace {

TEST(PulledValues, TwoSlicesThatReceiveDifferentCopiesEachSumTheirOwn) {
  constexpr std::uint32_t size = 64;
  auto ones = std::make_shared<CouplingMatrix>();
  ones->starts.resize(size + 1);
  std::ranges::generate(ones->starts, [row = 0]() mutable { return size * row++; });
  ones->weights.assign(size * size, 1);
  double seen = 0;
  Network network;
  const PopulationId id =
      network.add({.name = "neurons",
                   .shape = {size},
                   .model = with_input_filter(
                       Registry<NeuronModel>::make("threshold"),
                       [&seen](const FilteredInput& input) { seen = input.sums.front(); })});
  network.connect({id, id, make_coupling(ones)});

  Workspace workspace;
  const Layer layer(network, id);
  Slice first(layer, NeuronSet({size}, {{0, 32}, {0, 1}, {0, 1}}), workspace);
  Slice second(layer, NeuronSet({size}, {{32, 64}, {0, 1}, {0, 1}}), workspace);
  std::vector<Spike> values;
  values.reserve(size);
  for (std::uint32_t source = 0; source < size; ++source) {
    values.push_back({{source}, 2});
  }
  first.integrate(0, 0, values);
  values[9].value = 102;  // Corrupted on its way to the second.
  second.integrate(0, 0, values);

  first.evaluate(1);
  EXPECT_EQ(seen, 2 * size);
  second.evaluate(1);
  EXPECT_EQ(seen, 2 * size + 100);
}

}  // namespace
}  // namespace spikeloom::test
