#include "bench/rates.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <Eigen/SparseCore>
#include <ctime>
#include "arch/load.hpp"
#include "arch/planning/plan.hpp"
#include "arch/simulate.hpp"
#include "base/random.hpp"
#include "bench/ranks.hpp"
#include "mappers/packer.hpp"

namespace spikeloom::bench {

namespace {

double cpu_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

long peak_mib() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
}

struct Pace {
  double start_up_s = 0;
  double sample_s = 0;
};

/// The first sample counts as start-up. The pace is that of the second half, when all memory is
/// touched.
Pace pace_of(const Chip& chip, const Workload& workload, Timing timing) {
  const double started = cpu_seconds();
  std::vector<double> ends;
  simulate(chip, workload, {.timing = timing, .observers = {.on_sample = [&](auto, auto) {
                                                ends.push_back(cpu_seconds());
                                              }}});
  const std::size_t middle = (ends.size() - 1) / 2;
  return {ends.front() - started, ratio(ends.back() - ends[middle], ends.size() - 1 - middle)};
}

double eigen_product_s(const Connectivity& coupling) {
  constexpr int products = 10;
  const std::int64_t size = coupling.target_shape().size();
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix(size, size);
  matrix.reserve(std::ssize(coupling.weights()));
  std::int64_t rows = 0;
  coupling.for_each_synapse([&](const Synapse& synapse) {
    for (; rows <= synapse.target; ++rows) {
      matrix.startVec(rows);
    }
    matrix.insertBack(synapse.target, synapse.source) = synapse.weight;
  });
  matrix.finalize();
  Eigen::VectorXd values = Eigen::VectorXd::Ones(size);
  Eigen::VectorXd sums = values;
  const double started = cpu_seconds();
  for (int product = 0; product < products; ++product) {
    sums.noalias() = matrix * values;
    values.swap(sums);
  }
  return values.sum() > 0 ? (cpu_seconds() - started) / products : 0;
}

std::string growth_transform() {
  const Workload workload =
      load_workload(SPIKELOOM_SOURCE_DIR "/bench/growth_million.yaml", {"workload.iterations=21"});
  const Chip chip =
      load_chip("seneca", {"chip.mesh={width: 32, height: 32}", "chip.core.data_memory=512 KiB"});
  const double alone = pace_of(chip, workload, Timing::none).sample_s;
  const double on_chip = pace_of(chip, workload, Timing::fast).sample_s;
  const long mib = peak_mib();
  const double eigen =
      eigen_product_s(*workload.network.inputs_of(PopulationId(0)).front().connectivity);
  return fmt::format(
      "  an iteration: {:.3f} s at none, {:.3f} s at fast, in {} MiB; Eigen's product: {:.3f} s\n",
      alone, on_chip, mib, eigen);
}

/// Random increments of bytes, over as much memory as 2^32 counters take.
double bare_updates_per_second() {
  constexpr std::size_t size = std::size_t{1} << 31;
  constexpr int updates = 50'000'000;
  auto* bytes = static_cast<std::uint8_t*>(
      mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  madvise(bytes, size, MADV_HUGEPAGE);
  std::fill_n(bytes, size, 1);
  RandomStream random(1, "bare updates");
  const double started = cpu_seconds();
  for (int update = 0; update < updates; ++update) {
    ++bytes[random.below(size)];
  }
  const double taken = cpu_seconds() - started;
  munmap(bytes, size);
  return updates / taken;
}

Workload terabrain(int log_neurons, int packet, int cycles) {
  return load_workload("terabrain", {fmt::format("workload={{neurons: {}, packet: {}, cycles: {}}}",
                                                 std::int64_t{1} << log_neurons, packet, cycles)});
}

std::string terabrain_at_full_size() {
  const Chip chip = load_chip("seneca-4096");
  const double bare = bare_updates_per_second();
  const double alone = pace_of(chip, terabrain(32, 1000, 300), Timing::none).sample_s;
  const Pace on_chip = pace_of(chip, terabrain(32, 1000, 60), Timing::fast);
  return fmt::format(
      "  none: {:.0f} cycles/s, {:.0f}% of the bare {:.0f} M updates/s\n  fast: {:.1f} cycles/s "
      "after {:.1f} s; {} MiB at most\n",
      1 / alone, 100 * 128'000 / alone / bare, bare / 1e6, 1 / on_chip.sample_s, on_chip.start_up_s,
      peak_mib());
}

std::string terabrain_scaling() {
  const Chip stored = load_chip("seneca-4096", {"chip.connection_lists=storage"});
  const Chip local =
      load_chip("seneca-4096", {"chip={connection_lists: local, core: {data_memory: 1 GiB}}"});
  std::string lines =
      "  log2 M, N, and ms a cycle: this computer, lists in local memory, lists in storage\n";
  for (const auto& [log_neurons, packet] : {std::pair{32, 10},
                                            {32, 100},
                                            {32, 1000},
                                            {32, 10'000},
                                            {32, 100'000},
                                            {16, 1000},
                                            {20, 1000},
                                            {24, 1000},
                                            {28, 1000}}) {
    const auto modelled = [workload = terabrain(log_neurons, packet, 3)](const Chip& chip) {
      return 1e3 * simulate(chip, workload).hardware.value_or(HardwareResults{}).latencies_s.at(1);
    };
    const double host =
        pace_of(local, terabrain(log_neurons, packet, 4 + 200'000 / packet), Timing::none).sample_s;
    lines += fmt::format("  {:>2} {:>7} {:>9.3f} {:>9.3f} {:>9.3f}\n", log_neurons, packet,
                         1e3 * host, modelled(local), modelled(stored));
  }
  return lines;
}

/// How many of one component's counts a run gets through in a second, with its start-up.
double counts_per_second(const Chip& chip, const Workload& workload, const std::string& component) {
  const double started = cpu_seconds();
  const Results results = simulate(chip, workload);
  const double taken = cpu_seconds() - started;
  double count = 0;
  for (const EnergyItem& item : results.hardware.value_or(HardwareResults{}).energy) {
    count += item.charge.component == component ? static_cast<double>(item.count) : 0;
  }
  return count / taken;
}

std::string rtl() {
  const Workload life = load_workload("life", {"workload.generations=500"});
  return fmt::format("  {:.1f} M clock cycles/s\n",
                     counts_per_second(load_chip("rtl-demo"), life, "rtl") / 1e6);
}

std::string firmware() {
  // Without the table's counts for synchronisation, all that is counted has been executed.
  const Chip chip = load_chip(
      "seneca", {"chip.core={controller: firmware, instructions: {receive: 0, send: 0}}"});
  const Workload lenet = load_workload("lenet", {"workload.samples=1000"});
  return fmt::format("  {:.0f} M instructions/s\n",
                     counts_per_second(chip, lenet, "controller") / 1e6);
}

/// The packer's worst case: every neuron is a slice that asks for the first core, and they fill the
/// chip.
double packing_s(int side) {
  const Chip chip = load_chip("seneca", {fmt::format("chip.mesh={{width: {0}, height: {0}}}", side),
                                         "chip.core.max_neurons=3"});
  const Workload life = load_workload("life", {fmt::format("workload.size={}", side)});
  const Plan plan(chip, life, {.mapper = "sequential"});
  const double started = cpu_seconds();
  Packer packer(plan.problem(), plan.problem().homes);
  for (const PopulationId layer : plan.problem().layers()) {
    const Shape& shape = plan.network()[layer].shape;
    for (std::int64_t neuron = 0; neuron < shape.size(); ++neuron) {
      packer.place({layer, NeuronSet(shape, std::vector{neuron}), TileId(0)});
    }
  }
  packer.finish();
  return cpu_seconds() - started;
}

std::string packer_scaling() {
  std::string lines;
  for (const int side : {20, 63, 200}) {
    lines += fmt::format("  {} cores: {:.4f} s\n", side * side, packing_s(side));
  }
  return lines;
}

}  // namespace

std::vector<Rate> all_rates() {
  return {{"RTL: Life with one tile of 8 lanes", rtl},
          {"Firmware: LeNet", firmware},
          {"Terabrain, 2^32 neurons", terabrain_at_full_size},
          {"Terabrain's scaling", terabrain_scaling},
          {"Scaling of the packer's search", packer_scaling},
          {"Ranks, memory for Life 4000 x 4000 on 2 x 2 chips", measure_memory_of_ranks},
          {"Growth transform, a million neurons and 10^8 couplings", growth_transform}};
}

}  // namespace spikeloom::bench
