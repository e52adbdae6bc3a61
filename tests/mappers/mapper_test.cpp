#include <fmt/core.h>
#include <set>

#include "arch/planning/plan.hpp"
#include "mappers/fanout.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_network.hpp"

namespace spikeloom::test {
namespace {

Mapping map(const std::string& workload, const Settings& settings) {
  const Chip chip = load_chip("seneca", settings);
  const Workload network = load_workload(workload, settings);
  return chip.mapping.mapper == "optimise" ? draft_for(chip, network)
                                           : Plan(chip, network).mapping();
}

TEST(Optimise, DraftsLifeAsSquareBlocks) {
  const Mapping mapping =
      map("life", {"workload.size=[30, 20]", "chip.mesh={width: 3, height: 2}"});
  EXPECT_EQ(mapping.size(), 3U * 6);
  for (const Placement& slice : mapping) {
    const std::int64_t x = slice.tile.value() % 3 * 10L;
    const std::int64_t y = slice.tile.value() / 3 * 10L;
    EXPECT_EQ(slice.neurons.bounds(), (Box{{0, 1}, {y, y + 10}, {x, x + 10}}));
  }
}

TEST(Optimise, CutsLayersThatExceedACore) {
  // dense1 alone has 400 x 120 weights of 2 bytes.
  const Mapping mapping = map("lenet", {"chip.core.data_memory=4 KiB"});
  EXPECT_GE(std::ranges::count(mapping, PopulationId(5), &Placement::population), 96000 / 4096 + 1);
}

TEST(Optimise, SaysWhatIsShortAndByHowMuch) {
  // 3 x 1024^2 neurons with two 2-byte sums are 12 MiB, and the 24 weights and thresholds 48 bytes.
  EXPECT_THAT(
      input_error([] { map("life", {"workload.size=1024", "chip.mesh={width: 4, height: 4}"}); }),
      AllOf(HasSubstr("needs at least 12 MiB"), HasSubstr("has 4 MiB: 8 MiB short"),
            HasSubstr("49 cores")));
  // A neuron of dense1 has 400 weights, a threshold and a sum.
  EXPECT_THAT(
      input_error([] { map("lenet", {"chip.core.data_memory=800 B", "chip.mesh.width=64"}); }),
      AllOf(HasSubstr("one neuron of 'dense1' needs 804 B of memory"), HasSubstr("4 B short")));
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
    for (const char* mapper : {"optimise", "sequential", "random"}) {
      // Plan checks the mapping, with other messages than a shortage has.
      const std::string error = input_error(
          [&] { Plan(chip, RandomNetwork(seed).workload(), {.mapper = mapper}).mapping(); });
      const bool fits = error.starts_with("no InputError");
      mapped += fits ? 1 : 0;
      EXPECT_TRUE(fits || error.find("short") != std::string::npos) << error;
    }
  }
  EXPECT_GT(mapped, 100);
}

/// Returns whether the network fitted.
bool check_random_limits(std::uint64_t seed) {
  RandomStream random(seed, "limits");
  const std::int64_t most_neurons = 20 << random.below(4);
  const std::vector<std::string> objectives{"energy", "latency", "product", "cores"};
  const Chip chip = load_chip(
      "seneca",
      {"chip.mesh={width: 5, height: 4}", fmt::format("chip.core.max_neurons={}", most_neurons),
       "chip.regions=[{x: 1, y: [0, 2], dead: true}, {x: 4, core: {npes: 2, data_memory: 2 KiB}}]",
       fmt::format(
           "chip.mapping={{effort: 0.02, objective: {}, measured_samples: {}, pins: [{{layers: "
           "layer1, y: [1, 3]}}]}}",
           objectives[random.below(4)], random.below(2))});
  const Workload workload = RandomNetwork(seed).workload();
  const Options options{
      .mapper = std::vector{"optimise", "optimise", "sequential", "random"}[seed % 4],
      .seed = seed};
  Results results;
  if (input_error([&] { results = simulate(chip, workload, options); }).find("short") !=
      std::string::npos) {
    return false;
  }
  EXPECT_EQ(results.spike_digest, simulate(chip, workload, {.timing = Timing::none}).spike_digest);
  for (const CoreResult& core : hardware(results).cores) {
    EXPECT_LE(core.neurons, core.position.x == 1 && core.position.y <= 2 ? 0 : most_neurons);
    EXPECT_TRUE(core.position.y > 0 || std::ranges::count(core.layers, "layer1") == 0);
    EXPECT_EQ(core.spilt_bits, 0);
  }
  return true;
}

TEST(Mappers, HonourDeadCoresPinsAndNeuronLimitsAndKeepTheDigest) {
  int fitted = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    fitted += check_random_limits(seed) ? 1 : 0;
  }
  EXPECT_GT(fitted, 100);
}

TEST(Mappers, NameTheConstraintThatCannotBeMet) {
  const std::map<std::string, std::string> messages{
      {"chip.mapping.pins=[{layers: conv9}]", "no layer 'conv9'"},
      {"chip.mapping.pins=[{layers: conv1, kind: crossbar}]",
       "no core meets all the pins of 'conv1'"},
      {"chip={mapping: {pins: [{layers: 'dense*', x: 2}]}, regions: [{x: 2, dead: true}]}",
       "'dense1': core (2, 0), for one, is dead"},
      {"chip.core.max_neurons=100", "neurons. It needs at least 8,968, but the chip has 6,400"},
      {"chip={core: {data_memory: 64 KiB}, mapping: {cores: 2}}", "pins allow 2 now"},
      {"chip={mesh: {height: 1, width: 7}, mapping: {mapper: layer-per-core}}",
       "no core is left for 'output'"}};
  for (const auto& [setting, message] : messages) {
    EXPECT_THAT(input_error([&] { map("lenet", {setting}); }), HasSubstr(message));
  }
}

TEST(Optimise, UsesFewerCoresToFitTheRoutingTablesOrSaysThatItCannot) {
  const Settings life{"workload={size: 128, generations: 1}", "chip.mapping.effort=0.2"};
  Settings limited = life;
  limited.emplace_back("chip.noc.routing_entries=12");
  EXPECT_GT(hardware(run("life", life)).routing_entries, 12U);
  EXPECT_LE(hardware(run("life", limited)).routing_entries, 12U);
  limited.insert(limited.end(), {"chip.core.max_neurons=800", "chip.noc.routing_entries=4"});
  EXPECT_THAT(input_error([&] { run("life", limited); }), HasSubstr("routing entries, but has 4"));
}

TEST(Optimise, SpillsOnlyWhenTheChipIsFull) {
  const auto spilt = [](const char* mesh) {
    const Results results =
        run("lenet",
            {"workload.samples=1", "chip.core={data_memory: 64 KiB, weights_in: spill}", mesh});
    return hardware(results).shared_memory_busy_s > 0;
  };
  EXPECT_FALSE(spilt("chip.mesh={width: 2, height: 2}"));
  EXPECT_TRUE(spilt("chip.mesh={width: 2, height: 1}"));
}

TEST(Sequential, FillsCoresRowByRowInNeuronOrder) {
  std::vector<std::vector<std::int64_t>> starts;
  for (const Placement& slice :
       map("life", {"workload.size=10", "chip.mesh.width=2", "chip.core.max_neurons=125",
                    "chip.mapping.mapper=sequential"})) {
    starts.push_back({slice.tile.value(), slice.population.value(), slice.neurons.number(0),
                      slice.neurons.size()});
  }
  EXPECT_EQ(starts, (std::vector<std::vector<std::int64_t>>{{0, 0, 0, 100},
                                                            {0, 1, 0, 20},
                                                            {0, 1, 20, 5},
                                                            {1, 1, 25, 5},
                                                            {1, 1, 30, 70},
                                                            {1, 2, 0, 50},
                                                            {2, 2, 50, 50}}));
}

TEST(Mapping, AGivenOneIsChecked) {
  const Workload life = load_workload("life", {"workload.size=4"});
  const Shape board{1, 4, 4};
  Mapping mapping;
  const auto error = [&](const Settings& settings = {}) {
    return input_error(
        [&] { Plan(load_chip("seneca", settings), life, {.mapping = mapping}).mapping(); });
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
