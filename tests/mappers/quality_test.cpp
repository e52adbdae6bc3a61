// Mappings are judged by simulating them, not by the mapper's own estimate.

#include <fmt/core.h>
#include <numeric>

#include "arch/planning/plan.hpp"
#include "base/random.hpp"
#include "base/registry.hpp"
#include "network/connectivity/dense.hpp"
#include "network/connectivity/sparse.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

double flit_hops(const Results& results) {
  return static_cast<double>(hardware(results).traffic.flit_hops);
}

Results run_draft(const Chip& chip, const Workload& workload) {
  return simulate(chip, workload, {.mapping = draft_for(chip, workload)});
}

/// The draft's flit-hops as a share of those of `sequential`, on the same number of cores.
double against_sequential(const std::string& workload, Settings settings) {
  settings.emplace_back("chip.mapping.grain=8000");
  const Results ours = run_draft(load_chip("seneca", settings), load_workload(workload, settings));
  settings.push_back(fmt::format("chip.mapping.cores={}", hardware(ours).cores_used()));
  const Results sequential = run(workload, settings, {.mapper = "sequential"});
  EXPECT_EQ(hardware(sequential).cores_used(), hardware(ours).cores_used());
  EXPECT_EQ(sequential.spike_digest, ours.spike_digest);
  return flit_hops(ours) / flit_hops(sequential);
}

TEST(MappingQuality, NeedsFewerFlitHopsThanSequential) {
  EXPECT_LT(against_sequential("life", {"workload={size: 256, generations: 10}"}), 0.7);
  EXPECT_LT(against_sequential("lenet", {"workload.samples=10"}), 0.7);
  EXPECT_LT(against_sequential("pilotnet", {"workload.samples=3"}), 0.7);
}

using MappingQualityOnReference = ReferenceTest;

TEST_F(MappingQualityOnReference, TheLargeLenetNeedsFewerFlitHopsThanSequential) {
  EXPECT_LT(against_sequential(
                SPIKELOOM_SOURCE_DIR "/bench/doryta_lenet.yaml",
                {"workload.samples=20",
                 "workload.file=" + reference("doryta/models/lenet-large-mnist.doryta.bin"),
                 "workload.input=" + reference("doryta/inputs/mnist.spikes.bin.gz")}),
            0.7);
}

TEST(MappingQuality, PilotnetIsFiveTimesFasterThanWithALayerOnEachCore) {
  const Settings settings{"workload.samples=3", "chip.core={data_memory: 1 MiB, weight_bits: 4}"};
  EXPECT_GT(hardware(run("pilotnet", settings, {.mapper = "layer-per-core"})).mean_latency_s(),
            5 * hardware(run("pilotnet", settings)).mean_latency_s());
}

TEST(MappingQuality, OnCrossbarsItWeighsTheWires) {
  const auto with = [](const char* mapper, const std::string& objective) {
    return hardware(
        run_on("mn3ir", "lenet",
               {"workload.samples=10", "chip.mapping={effort: 0.3, objective: " + objective + "}"},
               {.mapper = mapper}));
  };
  for (const char* other : {"feature-maps", "random"}) {
    EXPECT_LT(with("optimise", "energy").energy_j(), with(other, "energy").energy_j()) << other;
    EXPECT_LT(with("optimise", "latency").duration_s, with(other, "latency").duration_s) << other;
  }
}

TEST(MappingQuality, EachObjectiveWinsOnItsOwnMeasure) {
  const auto with = [](const std::string& objective) {
    return hardware(run("lenet", {"workload.samples=10", "chip.core.data_memory=64 KiB",
                                  "chip.mapping={effort: 0.3, objective: " + objective + "}"}));
  };
  const HardwareResults frugal = with("energy");
  const HardwareResults quick = with("latency");
  const HardwareResults balanced = with("product");
  EXPECT_LT(frugal.energy_j(), std::min(quick.energy_j(), balanced.energy_j()));
  EXPECT_LT(quick.duration_s, 0.6 * frugal.duration_s);
  EXPECT_LT(balanced.energy_j() * balanced.duration_s, frugal.energy_j() * frugal.duration_s);
  EXPECT_EQ(with("cores").cores_used(), 3U) << "its 69,030 weights and 8,968 sums take 152 KiB";
}

/// Square blocks on the 8 x 8 mesh. `number` gives the neuron of each cell.
Mapping blocks_by_hand(const Network& network, std::int64_t side,
                       const std::vector<std::int64_t>& number) {
  std::map<std::int64_t, std::vector<std::int64_t>> blocks;
  for (std::int64_t cell = 0; cell < side * side; ++cell) {
    blocks[cell / side * 8 / side * 8 + cell % side * 8 / side].push_back(number[cell]);
  }
  Mapping mapping;
  for (const PopulationId id : IndexRange<PopulationId>(3)) {
    for (const auto& [core, neurons] : blocks) {
      mapping.add({id, NeuronSet(network[id].shape, neurons), TileId(core)});
    }
  }
  return mapping;
}

std::vector<std::int64_t> in_order(std::int64_t count) {
  std::vector<std::int64_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

TEST(MappingQuality, LifesDraftIsAsGoodAsSquareBlocks) {
  const Chip chip = load_chip("seneca");
  const Workload life = load_workload("life", {"workload={size: 128, generations: 30}"});
  const Results ours = run_draft(chip, life);
  EXPECT_EQ(hardware(ours).cores_used(), 64U);
  const Options by_hand{.mapping = blocks_by_hand(life.network, 128, in_order(128L * 128))};
  const double share = flit_hops(ours) / flit_hops(simulate(chip, life, by_hand));
  EXPECT_LT(share, 1.1);
  RecordProperty("share", std::to_string(share));
}

/// The same network as lists of neurons and synapses, in which cell c is neuron `number[c]`.
Workload as_sparse_graph(const Workload& life, const std::vector<std::int64_t>& number,
                         Step steps) {
  const Shape list{std::ssize(number)};
  Network network;
  for (Population population : life.network.populations()) {
    population.shape = list;
    network.add(population);
  }
  for (const PopulationId id : network.populations().ids()) {
    for (const Projection& input : life.network.inputs_of(id)) {
      std::vector<Synapse> synapses = list_synapses(*input.connectivity);
      for (Synapse& synapse : synapses) {
        synapse = {number[synapse.source], number[synapse.target], synapse.weight};
      }
      network.connect({input.source, id, make_sparse(list, list, synapses), input.delay});
    }
  }
  Sample sample = life.make_driver(1)->sample(0);
  sample.end = steps;
  for (Spike& spike : sample.stimuli.front().spikes) {
    spike.at = list.coord(number[life.network[PopulationId(0)].shape.number(spike.at)]);
  }
  return scripted(network, {sample});
}

TEST(MappingQuality, AShuffledGridIsWithinOneAndAHalfTimesOfSquareBlocks) {
  std::vector<std::int64_t> number = in_order(128L * 128);
  RandomStream(1, "shuffle").shuffle(number);
  const Workload graph = as_sparse_graph(load_workload("life", {"workload.size=128"}), number, 200);
  const Chip chip = load_chip("seneca");
  const Results ours = run_draft(chip, graph);
  const double share =
      flit_hops(ours) /
      flit_hops(simulate(chip, graph, {.mapping = blocks_by_hand(graph.network, 128, number)}));
  EXPECT_EQ(hardware(ours).cores_used(), 64U);
  EXPECT_LT(share, 1.5);
  RecordProperty("share", std::to_string(share));
}

/// Six layers that each fill a core, wired at random, in which every neuron fires once.
Workload six_full_cores(RandomStream& random) {
  Network network;
  network.add({.name = "stimulus", .shape = {30}});
  for (std::size_t layer = 1; layer <= 6; ++layer) {
    const Shape shape{17 + static_cast<std::int64_t>(random.below(16))};
    const PopulationId id = network.add({.name = std::to_string(layer),
                                         .shape = shape,
                                         .model = Registry<NeuronModel>::make("threshold")});
    for (const std::size_t source : std::set{random.below(layer), random.below(layer)}) {
      const Shape from = network[PopulationId(source)].shape;
      network.connect({PopulationId(source), id,
                       make_dense(from, shape, std::vector<float>(from.size() * shape.size(), 1)),
                       0});
    }
  }
  Sample sample{1, {{PopulationId(0), 0}}};
  for (std::uint32_t input = 0; input < 30; ++input) {
    sample.stimuli.front().spikes.push_back({{input}});
  }
  return scripted(network, {sample});
}

TEST(MappingQuality, SmallCasesAreWithinATwentiethOfTheBestPlacement) {
  const Chip chip =
      load_chip("seneca", {"chip.mesh={width: 3, height: 2}", "chip.core.max_neurons=32",
                           "chip.mapping.objective=energy"});
  double worst = 0;
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    RandomStream random(seed, "small");
    const Workload workload = six_full_cores(random);
    std::vector<std::int64_t> cores = in_order(6);
    double best = std::numeric_limits<double>::infinity();
    do {
      Mapping mapping;
      for (std::size_t layer = 1; layer <= 6; ++layer) {
        const Shape shape = workload.network[PopulationId(layer)].shape;
        mapping.add({PopulationId(layer), NeuronSet(shape, shape.box()), TileId(cores[layer - 1])});
      }
      best = std::min(best, flit_hops(simulate(chip, workload, {.mapping = mapping})));
    } while (std::ranges::next_permutation(cores).found);
    worst = std::max(worst, flit_hops(simulate(chip, workload)) / best);
  }
  EXPECT_LE(worst, 1.05);
  RecordProperty("share", std::to_string(worst));
}

}  // namespace
}  // namespace spikeloom::test
