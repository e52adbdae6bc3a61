#include "bench/cases.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "bench/bare_loops.hpp"

namespace spikeloom::bench {
namespace {

std::string reference(const std::string& name) {
  const char* folder = std::getenv("SPIKELOOM_REFERENCE_DIR");
  return fmt::format(
      "{}/{}", folder != nullptr ? folder : SPIKELOOM_SOURCE_DIR "/../shared/reference", name);
}

Case life(int size, int generations, const char* timing) {
  return {
      fmt::format("Life {0} x {0}, {1} generations, {2}", size, generations, timing),
      {"run", "seneca", "life", "--timing", timing, "--set", fmt::format("workload.size={}", size),
       "--set", fmt::format("workload.generations={}", generations)},
      [=] { return bare_life(size, generations); }};
}

struct DorytaRun {
  const char* size;
  int images;
  std::uint64_t operations_each;
};

Case doryta_lenet(const char* chip, DorytaRun run) {
  const std::string model =
      reference(fmt::format("doryta/models/lenet-{}-mnist.doryta.bin", run.size));
  const std::string workload = SPIKELOOM_SOURCE_DIR "/bench/doryta_lenet.yaml";
  return {fmt::format("Doryta's {} LeNet, {} images, {}", run.size, run.images, chip),
          {"run", chip, workload, "--set", "workload.file=" + model, "--set",
           fmt::format("workload.samples={}", run.images), "--set",
           "workload.input=" + reference("doryta/inputs/mnist.spikes.bin.gz")},
          [=] { return bare_synapses(run.images * run.operations_each); },
          model};
}

Case intels_pilotnet(const char* chip, int first, int frames, const char* timing) {
  constexpr std::uint64_t operations_each = 4'700'000;
  const std::string weights = reference("seneca/pilotnet/weights.npz");
  return {fmt::format("Intel's PilotNet, {} frames, {}, {}", frames, chip, timing),
          {"run", chip, "pilotnet", "--timing", timing, "--set", "workload.weights=" + weights,
           "--set", "workload.frames=" + reference("seneca/pilotnet/frames_int8.npy"), "--set",
           fmt::format("workload={{first_frame: {}, samples: {}}}", first, frames)},
          [=] { return bare_synapses(frames * operations_each); },
          weights};
}

Case mapping(const char* name, const char* workload, const char* setting, int side) {
  return {fmt::format("Loading and mapping {} on {} cores", name, side * side),
          {"map", "seneca", workload, "--set", setting, "--set",
           fmt::format("chip.mesh={{width: {0}, height: {0}}}", side)}};
}

/// `./dev bench` converts it.
Case gesture() {
  const std::string stem = SPIKELOOM_SOURCE_DIR "/build/gesture/gesture";
  return {"Gesture network, 1000 steps, loihi",
          {"run", "loihi", stem + ".yaml", "--mapping", stem + ".map.yaml"},
          [] { return bare_synapses(51'366'924); },
          stem + ".yaml"};
}

/// `./dev bench` makes it.
Case resnet(const char* timing) {
  const std::string file = SPIKELOOM_SOURCE_DIR "/build/resnet18/resnet18.yaml";
  return {.name = fmt::format("ResNet-18 from ONNX, seneca-4096, {}", timing),
          .arguments = {"run", "seneca-4096", file, "--timing", timing},
          .needs = file};
}

/// `./dev bench` makes it.
Case camera() {
  const std::string file = SPIKELOOM_SOURCE_DIR "/build/camera/camera.yaml";
  return {.name = "Camera file of 50 million events, none",
          .arguments = {"run", "seneca", file, "--timing", "none"},
          .needs = file};
}

Case uniform_traffic(int side) {
  return {fmt::format("Uniform 8 x 8 in a {0} x {0} mesh, 100,000 cycles", side),
          {"noc", "seneca", "--pattern", "uniform", "--load", "0.18", "--packet-flits", "4",
           "--corner", "8", "--warm-up", "0", "--cycles", "100000", "--set",
           fmt::format("chip.mesh={{width: {0}, height: {0}}}", side)}};
}

/// With 64 neurons of each layer for a core, if the mesh is larger than usual.
std::vector<std::string> scaled_life(int size, int generations, int side = 8) {
  return {"run",
          "seneca",
          "life",
          "--set",
          fmt::format("workload={{size: {}, generations: {}}}", size, generations),
          "--set",
          fmt::format("chip.mesh={{width: {0}, height: {0}}}", side),
          "--set",
          "chip.mapping.effort=0"};
}

Case shipped_at_cycle(const char* workload) {
  return {fmt::format("Shipped {}, cycle", workload),
          {"run", "seneca", workload, "--timing", "cycle"}};
}

}  // namespace

bool Selection::takes(const std::string& name) {
  offered_.push_back(name);
  const bool matches = lower_case(name).find(lower_case(text_)) != std::string::npos;
  has_matched_ |= matches;
  return matches;
}

bool Selection::takes(const Case& benchmark) {
  if (!takes(benchmark.name)) {
    return false;
  }
  if (!benchmark.needs.empty() && !std::filesystem::exists(benchmark.needs)) {
    fmt::print("{:<56} skipped: set SPIKELOOM_REFERENCE_DIR, which it needs for {}\n",
               benchmark.name, benchmark.needs);
    return false;
  }
  return true;
}

void Selection::check_any_taken() const {
  if (!has_matched_) {
    throw InputError({}, fmt::format("no benchmark has {} in its name", quote(text_)),
                     "Give a part of one of these:\n  " + join(offered_, "\n  "));
  }
}

std::vector<Case> compared_cases() {
  return {doryta_lenet("seneca", {"small", 2000, 70'000}),
          doryta_lenet("seneca", {"small", 1000, 70'000}),
          life(1000, 200, "fast"),
          life(256, 200, "fast"),
          intels_pilotnet("seneca", 128, 20, "cycle"),
          shipped_at_cycle("growth-transform"),
          shipped_at_cycle("terabrain"),
          {"Terabrain, 2^32 neurons, 100 cycles, fast",
           {"run", "seneca-4096", "terabrain", "--set", "workload.neurons=4294967296"}},
          uniform_traffic(8)};
}

std::vector<ParallelCase> parallel_cases() {
  Case board = life(1000, 1000, "fast");
  board.arguments.insert(
      board.arguments.end(),
      {"--set", "chip={chips: {width: 2, height: 2}, mesh: {width: 4, height: 4}}"});
  std::vector<ParallelCase> cases{{life(1000, 1000, "fast")},
                                  {life(1000, 1000, "none")},
                                  {life(256, 200, "fast")},
                                  {life(64, 100, "fast")},
                                  {doryta_lenet("seneca", {"small", 1000, 70'000})},
                                  {intels_pilotnet("seneca", 0, 201, "fast")},
                                  {intels_pilotnet("seneca", 0, 201, "none")},
                                  {board, true}};
  for (auto& [run, uses_ranks] : cases) {
    run.name.insert(0, uses_ranks ? "Ranks, " : "Threads, ");
  }
  return cases;
}

std::vector<GrowthCase> growth_cases() {
  return {{"Scaling, 10 times the neurons", scaled_life(1000, 200), scaled_life(316, 200)},
          {"Scaling, 10 times the steps", scaled_life(316, 2000), scaled_life(316, 200)},
          {"Scaling, 10 times the cores and neurons", scaled_life(506, 20, 63),
           scaled_life(160, 20, 20)}};
}

std::vector<Case> all_cases() {
  return {life(256, 200, "none"),
          life(256, 200, "fast"),
          life(1000, 1000, "fast"),
          life(128, 100, "cycle"),
          uniform_traffic(8),
          uniform_traffic(64),
          doryta_lenet("seneca", {"small", 1000, 70'000}),
          doryta_lenet("mn3ir", {"small", 1000, 70'000}),
          doryta_lenet("mn3ir", {"large", 10'000, 285'000}),
          intels_pilotnet("seneca", 128, 10, "fast"),
          intels_pilotnet("seneca-sensim", 128, 10, "fast"),
          intels_pilotnet("seneca", 128, 10, "cycle"),
          intels_pilotnet("seneca-sensim", 128, 10, "cycle"),
          intels_pilotnet("seneca", 0, 201, "fast"),
          gesture(),
          resnet("none"),
          resnet("fast"),
          camera(),
          mapping("LeNet", "lenet", "workload.samples=1", 8),
          mapping("PilotNet", "pilotnet", "workload.samples=1", 8),
          mapping("Life 1000 x 1000", "life", "workload.size=1000", 64),
          {"Shipped LeNet, 1000 images, fast",
           {"run", "seneca", "lenet", "--set", "workload.samples=1000"},
           [] { return bare_synapses(173'000'000); }}};
}

}  // namespace spikeloom::bench
