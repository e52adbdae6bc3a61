#include <set>

#include "mappers/fanout.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_network.hpp"

namespace spikeloom::test {
namespace {

Mapping map(const std::string& workload, const Settings& settings) {
  return map_workload(load_chip("seneca", settings), load_workload(workload, settings), {});
}

TEST(TileMapper, LaysLifeOutAsSquareBlocks) {
  const Mapping mapping =
      map("life", {"workload.size=[30, 20]", "chip.mesh={width: 3, height: 2}"});
  EXPECT_EQ(mapping.size(), 3U * 6);
  for (const Placement& slice : mapping) {
    const std::int64_t x = slice.tile.value() % 3 * 10L;
    const std::int64_t y = slice.tile.value() / 3 * 10L;
    EXPECT_EQ(slice.neurons.bounds(), (Box{{0, 1}, {y, y + 10}, {x, x + 10}}));
  }
}

TEST(TileMapper, CutsLayersThatExceedACore) {
  // dense1 alone has 400 x 120 weights of 2 bytes.
  const Mapping mapping = map("lenet", {"chip.core.data_memory=4 KiB"});
  EXPECT_GE(std::ranges::count(mapping, PopulationId(5), &Placement::population), 96000 / 4096 + 1);
}

TEST(TileMapper, SaysWhatIsShortAndByHowMuch) {
  // 3 x 1024^2 neurons with two 2-byte sums are 12 MiB, and the 24 weights and thresholds 48 bytes.
  EXPECT_THAT(
      input_error([] { map("life", {"workload.size=1024", "chip.mesh={width: 4, height: 4}"}); }),
      AllOf(HasSubstr("needs at least 12 MiB"), HasSubstr("has 4 MiB: 8 MiB short"),
            HasSubstr("49 cores")));
  // A neuron of dense1 has 400 weights, a threshold and a sum.
  EXPECT_THAT(
      input_error([] { map("lenet", {"chip.core.data_memory=800 B", "chip.mesh.width=64"}); }),
      AllOf(HasSubstr("one neuron of 'dense1' needs 804 B"), HasSubstr("4 B short")));
  EXPECT_THAT(input_error([] { map("life", {"workload.size=64", "chip.core.data_memory=770 B"}); }),
              HasSubstr("ran out of memory"));
}

TEST(Mappers, PlaceEveryNeuronOnceWithinMemoryOrRefuse) {
  int mapped = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    RandomStream random(seed, "chip");
    const Chip chip = load_chip(
        "seneca", {"chip.mesh.width=" + std::to_string(1 + random.below(5)),
                   "chip.mesh.height=" + std::to_string(1 + random.below(4)),
                   "chip.core.data_memory=" + std::to_string(500 << random.below(5)) + " B"});
    for (const char* mapper : {"tiles", "random"}) {
      // map_workload checks the mapping, with other messages than a shortage has.
      const std::string error = input_error(
          [&] { map_workload(chip, RandomNetwork(seed).workload(), {.mapper = mapper}); });
      const bool fits = error.starts_with("no InputError");
      mapped += fits ? 1 : 0;
      EXPECT_TRUE(fits || error.find("short") != std::string::npos) << error;
    }
  }
  EXPECT_GT(mapped, 100);
}

TEST(Mapping, AGivenOneIsChecked) {
  const Workload life = load_workload("life", {"workload.size=4"});
  const Shape board{1, 4, 4};
  Mapping mapping;
  const auto error = [&](const Settings& settings = {}) {
    return input_error(
        [&] { map_workload(load_chip("seneca", settings), life, {.mapping = mapping}); });
  };
  mapping.add({PopulationId(0), NeuronSet(board, board.box()), TileId(0)});
  EXPECT_THAT(error(), HasSubstr("neuron 0 of 'life' nowhere"));
  mapping.add({PopulationId(1), NeuronSet(board, board.box()), TileId(0)});
  mapping.add({PopulationId(2), NeuronSet(board, board.box()), TileId(9)});
  EXPECT_THAT(error({"chip.core.data_memory=100 B"}),
              HasSubstr("more memory than core (0, 0) has"));
  EXPECT_THAT(error({"chip.mesh.width=1"}), HasSubstr("another chip"));
  mapping.add({PopulationId(2), NeuronSet(board, std::vector<std::int64_t>{7}), TileId(1)});
  EXPECT_THAT(error(), HasSubstr("neuron 7 of 'kill' twice"));
}

using Destinations = std::map<std::pair<PopulationId, std::int64_t>, std::set<TileId>>;

Destinations tiles_of_targets(const RandomNetwork& network, const Mapping& mapping) {
  Destinations destinations;
  for (const RandomNetwork::Wires& wires : network.wires()) {
    for (const Placement& slice : mapping) {
      for (const Synapse& synapse : wires.synapses) {
        if (slice.population == wires.target &&
            slice.neurons.find(slice.neurons.shape().coord(synapse.target)) != NeuronSet::absent) {
          destinations[{wires.source, synapse.source}].insert(slice.tile);
        }
      }
    }
  }
  return destinations;
}

TEST(Fanout, ASpikeGoesToTheCoresOfItsOwnTargetsAndNoOthers) {
  const TileId host(6);
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    RandomStream random(seed, "mapping");
    const RandomNetwork network(seed);
    const Mapping mapping = network.random_mapping(6, random);
    Destinations expected = tiles_of_targets(network, mapping);
    const Fanout fanout(network.network(), mapping, host);
    for (const SliceId id : mapping.ids()) {
      const auto& [population, neurons, tile] = mapping[id];
      for (std::uint32_t local = 0; local < neurons.size(); ++local) {
        std::set<TileId> tiles = expected[{population, neurons.number(local)}];
        if (network.network()[population].readout == Readout::output) {
          tiles.insert(host);
        }
        ASSERT_EQ(fanout.groups(id)[fanout.group_of(population)[neurons.number(local)]],
                  std::vector(tiles.begin(), tiles.end()));
      }
    }
  }
}

}  // namespace
}  // namespace spikeloom::test
