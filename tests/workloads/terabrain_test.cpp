#include <filesystem>

#include <fmt/core.h>
#include "base/registry.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "tests/support/archives.hpp"
#include "tests/support/files.hpp"
#include "tests/support/process.hpp"
#include "tests/support/runs.hpp"
#include "workloads/terabrain/connections.hpp"
#include "workloads/terabrain/counters.hpp"
#include "workloads/terabrain/permutation.hpp"

namespace spikeloom::test {

namespace {

using terabrain::Leak;
using Neurons = std::vector<std::uint32_t>;

/// The rules as they are written, with a sweep over all neurons.
struct PlainBrain {
  Neurons cycle(const Neurons& targets, std::size_t places, const terabrain::Permutation& key) {
    for (const std::uint32_t target : targets) {
      counters[target] = std::min(counters[target] + 1, (1 << settings.bits) - 1);
    }
    const std::set<std::uint32_t> reached(targets.begin(), targets.end());
    Neurons winners(reached.begin(), reached.end());
    std::erase_if(winners, [&](std::uint32_t neuron) { return counters[neuron] < floor; });
    std::ranges::sort(winners, {}, [&](std::uint32_t neuron) {
      return std::pair(-counters[neuron], key(neuron));
    });
    winners.resize(std::min(winners.size(), places));
    for (const std::uint32_t winner : winners) {
      counters[winner] = 0;
    }
    for (int& v : counters) {
      v = std::array{v, 0, v / 2, v < settings.wipe_threshold ? 0 : v, std::max(v - 1, 0)}.at(
          static_cast<int>(settings.leak));
    }
    std::ranges::sort(winners);
    return winners;
  }

  terabrain::CounterSettings settings;
  int floor = 1;
  std::vector<int> counters = std::vector<int>(settings.neurons);
};

terabrain::Permutation tie_key(std::int64_t neurons, Step step) {
  return {neurons, RandomStream(1, "ties").branch(step)};
}

TEST(Terabrain, PermutationsAreBijectionsOfAnySize) {
  for (const std::uint32_t size : {2U, 3U, 64U, 1000U, 4097U}) {
    std::set<std::uint32_t> seen;
    for (std::uint32_t number = 0; number < size; ++number) {
      seen.insert(tie_key(size, 5)(number));
    }
    EXPECT_EQ(seen.size(), size);
    EXPECT_EQ(*seen.rbegin(), size - 1);
  }
}

void compare_counters(const terabrain::CounterSettings& settings) {
  terabrain::Counters counters(settings, 1);
  const std::unique_ptr<CounterBank> bank = counters.make_shard({0, settings.neurons});
  PlainBrain plain{settings};
  RandomStream random(2, "targets");
  for (Step step = 0; step < 60; ++step) {
    // Low numbers are hit so often that they saturate.
    Neurons targets(1500);
    std::ranges::generate(targets, [&] {
      return random.below(1 + random.below(random.chance(0.5) ? 9 : settings.neurons));
    });
    const terabrain::Permutation key = tie_key(settings.neurons, step);
    bank->add(std::span(targets).first(700));
    bank->tally();
    bank->add(std::span(targets).subspan(700));
    const std::vector<std::uint32_t> tally = bank->tally();
    Neurons keys;
    bank->list_tie_keys(tally.size(), step, keys);
    Neurons winners;
    bank->settle({static_cast<std::uint32_t>(tally.size()), std::ranges::min(keys)}, step, winners);
    ASSERT_EQ(winners, plain.cycle(targets, 1, key));
    for (std::uint32_t neuron = 0; neuron < settings.neurons; ++neuron) {
      ASSERT_EQ(counters.value(neuron), plain.counters[neuron]) << step << " " << neuron;
    }
  }
}

TEST(Terabrain, EveryCounterEqualsAFullSweepsInEachLeakMode) {
  for (const Leak leak : {Leak::none, Leak::wipe, Leak::halve, Leak::wipe_low, Leak::decrement}) {
    compare_counters({2047, 4, leak, 3});
    compare_counters({2047, 8, leak, 3});
  }
}

TEST(Terabrain, WholeRunsFireAsTheFullSweepDoes) {
  const auto connections = terabrain::compute_connections(1500, 24, 7);
  for (int leak = 0; leak < 5; ++leak) {
    const Settings settings{
        fmt::format("workload={{neurons: 1500, connections: 24, wiring_seed: 7, packet: 40, "
                    "cycles: 30, floor: 2, leak: {}, wipe_threshold: 3, "
                    "random_start: false, events: [{{spikes: 0-59}}, {{cycle: 9, packet: 70, "
                    "spikes: 5 1499}}]}}",
                    leak)};
    PlainBrain plain{{1500, 4, static_cast<Leak>(leak), 3}, 2};
    Neurons packet(60);
    std::iota(packet.begin(), packet.end(), 0);
    std::vector<LoggedSpike> expected;
    for (Step step = 0; step < 30; ++step) {
      if (step == 9) {
        packet.insert(packet.end(), {5, 1499});
        std::ranges::sort(packet);
        packet.erase(std::unique(packet.begin(), packet.end()), packet.end());
      }
      Neurons targets;
      connections->append_targets(packet, targets);
      packet = plain.cycle(targets, step < 9 ? 40 : 70, tie_key(1500, step));
      for (const std::uint32_t winner : packet) {
        expected.push_back({step, 0, winner});
      }
    }
    EXPECT_GT(expected.size(), 1000U);
    for (const Timing timing : {Timing::none, Timing::fast, Timing::cycle}) {
      EXPECT_EQ(
          run_logged(load_chip("seneca"), load_workload("terabrain", settings), {.timing = timing})
              .spikes,
          expected)
          << leak;
    }
  }
}

const std::string small =
    "workload={neurons: 5000, connections: 16, packet: 50, cycles: 12, leak: 2}";

TEST(Terabrain, OneDigestFromAnySourceOnAnyChip) {
  const Scratch folder;
  ASSERT_EQ(
      run_spikeloom({"connect", "--neurons", "5000", "--connections", "16", "-o", folder.path("f")})
          .status,
      0);
  const Results computed = run("terabrain", {small}, {.timing = Timing::none});
  EXPECT_EQ(computed.activity().spikes, 12U * 50);
  for (const std::string& setting :
       Settings{"workload.source=memory", "workload.file=" + folder.path("f"),
                "workload={source: memory, file: " + folder.path("f") + "}",
                "chip.mapping={mapper: sequential, cores: 7}", "chip.connection_lists=storage",
                "chip.noc.multicast=false", "chip.mesh.cores_per_router=2",
                "chip.core={extends: gpu-9800gt}", "chip.core={extends: loihi}"}) {
    for (const Timing timing : {Timing::fast, Timing::cycle}) {
      const Results results = run("terabrain", {small, setting}, {.timing = timing});
      EXPECT_EQ(results.spike_digest, computed.spike_digest) << setting;
      EXPECT_EQ(results.activity(), computed.activity()) << setting;
    }
  }
  EXPECT_NE(run("terabrain", {small}, {.timing = Timing::none, .seed = 2}).spike_digest,
            computed.spike_digest);
  EXPECT_NE(run("terabrain", {small, "chip.faults=[{kind: dead-core, count: 9, at: step 3}]"})
                .spike_digest,
            computed.spike_digest);
}

TEST(Terabrain, EachIncrementIsAPacketAndEachListIsReadWhereItIsKept) {
  const Results fast = run("terabrain", {small});
  const Results cycle = run("terabrain", {small}, {.timing = Timing::cycle});
  const auto hops = [](const Results& results) {
    return hardware(results).traffic.flit_hops - hardware(results).traffic.sync_flit_hops;
  };
  // The host sends one more for each neuron of the first packet.
  EXPECT_EQ(hardware(fast).traffic.packets, 12U * 50 * 16 + 50);
  EXPECT_EQ(hops(fast), hops(cycle));
  EXPECT_NEAR(ratio(hops(fast), 12 * 50 * 16), 2 * (8 - 1 / 8.0) / 3,
              0.15);  // The mean distance in a mesh.
  const auto duration = [](Timing timing) {
    return hardware(run("terabrain", {"workload={packet: 300, cycles: 2}"}, {.timing = timing}))
        .duration_s;
  };
  EXPECT_NEAR(duration(Timing::fast) / duration(Timing::cycle), 1, 0.1);
  EXPECT_THAT(fast.warnings, ElementsAre());
  EXPECT_THAT(run("terabrain", {"workload={packet: 3000, cycles: 1}"}).warnings,
              ElementsAre(HasSubstr("would be full")));
  EXPECT_EQ(hardware(fast).connection_lists, "local");

  EXPECT_EQ(count_of(run("terabrain", {small, "chip.core.data_memory=1 KiB"}), "shared_memory",
                     "bit moved"),
            12U * 50 * 16 * 32);
  const Results stored =
      run("terabrain", {small, "chip={connection_lists: storage, storage: {iops: 1000}}"});
  EXPECT_EQ(count_of(stored, "storage", "bit moved"), 12U * 50 * 4096 * 8);
  EXPECT_NEAR(hardware(stored).duration_s, 12 * (50e-3 + 80e-6), 1e-3);
}

TEST(Terabrain, BrokenShadersActBeforeTheSelection) {
  const auto winners = [](const std::string& fault) {
    const Chip chip =
        load_chip("gpu-9800gt", {"chip.mapping.cores=1", "chip.faults=[" + fault + "]"});
    return run_logged(chip, load_workload("terabrain", {small})).spikes;
  };
  const auto on_lane_3 = [](const LoggedSpike& spike) { return spike.neuron % 8 == 3; };
  EXPECT_THAT(winners("{kind: stuck-at-0}"), ElementsAre());
  // Others take the places of the silent neurons.
  const std::vector<LoggedSpike> without = winners("{kind: stuck-at-0, lanes: 3}");
  EXPECT_EQ(without.size(), 12U * 50);
  EXPECT_TRUE(std::ranges::none_of(without, on_lane_3));
  // An eighth of 800 increments is enough to fill all 50 places.
  const std::vector<LoggedSpike> stuck = winners("{kind: stuck-at-1, lanes: 3}");
  EXPECT_EQ(stuck.size(), 12U * 50);
  EXPECT_TRUE(std::ranges::all_of(stuck, on_lane_3));
}

TEST(Terabrain, CompressionPacksTheSpikesForOneCore) {
  for (const Timing timing : {Timing::fast, Timing::cycle}) {
    const Results packed =
        run("terabrain", {small, "chip.mapping.cores=1", "chip.noc.packet.format=compressed"},
            {.timing = timing});
    // A packet has a header, and 8 flits with 2 spikes each. The host's 50 spikes take 4 more.
    EXPECT_EQ(hardware(packed).traffic.packets, 12U * 50 + 4);
    EXPECT_EQ(hardware(packed).traffic.flits, 12U * 50 * 9 + 4 + 25);
    EXPECT_EQ(packed.spike_digest,
              run("terabrain", {small}, {.timing = Timing::none}).spike_digest);
  }
}

TEST(Terabrain, CountersInSharedMemoryMustFitThere) {
  const std::string in_shared = "chip.core.states_in=shared";
  // 5,000 counters of 4 bits are 2,500 bytes.
  EXPECT_NO_THROW(run("terabrain", {small, in_shared, "chip.shared_memory.capacity=2500 B"}));
  EXPECT_THAT(input_error([&] {
                run("terabrain", {small, in_shared, "chip.shared_memory.capacity=2499 B"});
              }),
              HasSubstr("chip.shared_memory.capacity"));
}

TEST(Terabrain, FeedsAnOrdinaryLayerOnAnyChip) {
  Workload workload = load_workload("terabrain", {small});
  const PopulationId echo = workload.network.add({.name = "echo",
                                                  .shape = {5000},
                                                  .model = Registry<NeuronModel>::make("threshold"),
                                                  .parameters = {{"threshold", 0.5}}});
  workload.network.connect({PopulationId(0), echo, make_one_to_one({5000}, {1}), 0});
  for (const Timing timing : {Timing::none, Timing::fast, Timing::cycle}) {
    const Chip chip = load_chip("seneca", {"chip={chips: {width: 2}, mesh: {width: 2, height: 3}}",
                                           "chip.dataflow.samples_in_flight=3"});
    std::array<std::vector<std::pair<Step, std::int64_t>>, 2> fired;
    for (const LoggedSpike& spike : run_logged(chip, workload, {.timing = timing}).spikes) {
      fired.at(spike.population).emplace_back(spike.step, spike.neuron);
    }
    EXPECT_EQ(fired[0].size(), 12U * 50);
    EXPECT_EQ(fired[1], fired[0]);
  }
}

TEST(Terabrain, ReadsTheWordCat) {
  const auto fired = [](const Settings& settings) {
    return numbers(run("cat", settings), "last_winners");
  };
  const Scratch folder;
  EXPECT_THAT(run("cat", {}).answer.headline, testing::EndsWith(": CAT"));
  EXPECT_THAT(fired({"workload.floor=1"}), ElementsAre(12, 13, 14));
  EXPECT_THAT(fired({"workload.events.0.spikes=2 7 10"}), ElementsAre());
  EXPECT_THAT(
      fired({"workload.events=null",
             "workload.external=" + folder.write("e.csv", "neuron,cycle\n3,0\n7,0\n5,0\n")}),
      ElementsAre(15));
}

TEST(Connect, EveryListingGivesTheSameFileWithinAnyBudget) {
  const Scratch folder;
  constexpr int neurons = 3000;
  RandomStream random(1, "edges");
  std::string edges = "\xEF\xBB\xBFTarget;Source\r\n";
  std::string backward;
  std::vector<double> array;
  for (int target = 0; target < neurons; ++target) {
    backward += fmt::format("\n{}:", target);
    for (int i = 0; i < 10; ++i) {
      array.push_back(static_cast<double>(random.below(neurons)));
      backward += fmt::format(" {}", array.back());
      edges += fmt::format("{};{}\r\n", target, array.back());
    }
  }
  const auto convert = [&](const char* option, const std::string& content, const char* memory) {
    const Finished finished =
        run_spikeloom({"connect", option, folder.write("in", content), "--memory", memory, "-o",
                       folder.path("f"), "--force"});
    return finished.status == 0 ? read_file(folder.path("f")) : finished.err;
  };
  const std::string file = convert("--backward", backward, "1GiB");
  EXPECT_EQ(file.size(), 40U + 8 * (neurons + 1) + 4 * array.size());
  EXPECT_TRUE(convert("--edges", edges, "64KiB") == file);
  EXPECT_TRUE(convert("--backward", npy_of("(3000, 10)", array), "100KiB") == file);
  const auto digest = [](const std::string& setting) {
    return run("terabrain", {"workload={neurons: 3000, packet: 30, cycles: 5}", setting})
        .spike_digest;
  };
  EXPECT_EQ(digest("workload.file=" + folder.path("f")),
            digest("workload.backward=" + folder.write("b.txt", backward)));

  EXPECT_THAT(convert("--edges", "0,1\n2,x\n", "1MiB"), HasSubstr("in:2: 'x' is not a number"));
  EXPECT_THAT(convert("--edges", "from,to\nn/a,1\n", "1MiB"), HasSubstr("in:2: 'n/a' is not"));
  EXPECT_THAT(input_error([&] {
                digest("workload.file=" + folder.write("cut", file.substr(0, file.size() - 4)));
              }),
              HasSubstr("its header asks for"));
  EXPECT_THAT(input_error([&] { digest("workload.file=" + folder.path("b.txt")); }),
              HasSubstr("not a forward file"));
}

TEST(Terabrain, RefusesWhatThisComputerCannotHold) {
  EXPECT_THAT(input_error([] {
                load_workload(
                    "terabrain",
                    {"workload={neurons: 4294967296, connections: 65536, source: memory}"});
              }),
              HasSubstr("this needs 1024 TiB"));
  const Scratch folder;
  EXPECT_THAT(run_spikeloom({"connect", "--neurons", "4294967296", "--connections", "65536", "-o",
                             folder.path("f")})
                  .err,
              HasSubstr("of disk"));
  EXPECT_TRUE(std::filesystem::is_empty(folder.path("")));
}

}  // namespace

}  // namespace spikeloom::test
