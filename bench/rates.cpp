#include "bench/rates.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <Eigen/SparseCore>
#include <ctime>
#include "arch/load.hpp"
#include "arch/simulate.hpp"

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

/// The first sample counts as start-up.
Pace pace_of(const Chip& chip, const Workload& workload, Timing timing) {
  const double started = cpu_seconds();
  std::vector<double> ends;
  simulate(chip, workload, {.timing = timing, .observers = {.on_sample = [&](auto, auto) {
                                                ends.push_back(cpu_seconds());
                                              }}});
  return {ends.front() - started, ratio(ends.back() - ends.front(), ends.size() - 1)};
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

}  // namespace

std::vector<Rate> all_rates() {
  return {{"Growth transform, a million neurons and 10^8 couplings", growth_transform}};
}

}  // namespace spikeloom::bench
