#include "bench/cases.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "bench/bare_loops.hpp"

namespace spikeloom::bench {
namespace {

std::string reference(const char* name) {
  const char* folder = std::getenv("SPIKELOOM_REFERENCE_DIR");
  return fmt::format(
      "{}/{}", folder != nullptr ? folder : SPIKELOOM_SOURCE_DIR "/../shared/reference", name);
}

Case life(int size, int generations, const char* timing, const char* peer) {
  return {
      fmt::format("Life {0} x {0}, {1} generations, {2}", size, generations, timing),
      {"run", "seneca", "life", "--timing", timing, "--set", fmt::format("workload.size={}", size),
       "--set", fmt::format("workload.generations={}", generations)},
      [=] { return bare_life(size, generations); },
      peer};
}

Case doryta_lenet() {
  const std::string model = reference("doryta/models/lenet-small-mnist.doryta.bin");
  const std::string workload = SPIKELOOM_SOURCE_DIR "/bench/doryta_lenet.yaml";
  return {"Doryta's small LeNet, 1000 images, fast",
          {"run", "seneca", workload, "--set", "workload.file=" + model, "--set",
           "workload.input=" + reference("doryta/inputs/mnist.spikes.bin.gz")},
          [] { return bare_synapses(70'000'000); },
          "Doryta 16.7 s",
          model};
}

Case uniform_traffic(int side) {
  return {fmt::format("Uniform 8 x 8 in {0} x {0}, 100,000 cycles", side),
          {"noc", "seneca", "--pattern", "uniform", "--load", "0.18", "--packet-flits", "4",
           "--corner", "8", "--warm-up", "0", "--cycles", "100000", "--set",
           fmt::format("chip.mesh={{width: {0}, height: {0}}}", side)},
          {},
          "BookSim 5.9 s"};
}

}  // namespace

std::vector<Case> all_cases() {
  return {life(256, 200, "none", "Doryta 15 s"),
          life(256, 200, "fast", "Doryta 15 s"),
          life(1000, 1000, "fast", "Doryta 4746 s"),
          life(128, 100, "cycle", "SANA-FE about 60 s"),
          uniform_traffic(8),
          uniform_traffic(64),
          doryta_lenet(),
          {"Shipped LeNet, 1000 images, fast",
           {"run", "seneca", "lenet", "--set", "workload.samples=1000"},
           [] { return bare_synapses(173'000'000); }}};
}

}  // namespace spikeloom::bench
