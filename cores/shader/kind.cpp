// What the mapper and the chip know of a GPU's multiprocessor.

#include <cmath>
#include "base/registry.hpp"
#include "cores/kind/core_kind.hpp"
#include "cores/shader/core.hpp"

namespace spikeloom::shader {

namespace {

class Kind : public CoreKind {
 public:
  void declare(Schema& schema) override { settings_.declare(schema); }

  /// It reads its shared memory once in the cycles that a warp takes to issue.
  std::vector<Cost> clock_limits(const Technology& technology) const override {
    Cost memory = technology.sram_clock_limit(settings_.memory());
    memory.scale(static_cast<double>(settings_.cycles_per_issue()));
    return {settings_.max_clock, memory};
  }
  void scale(const OperatingPoint& /*point*/, Sram /*fifo*/) override { settings_.scale(); }
  std::vector<std::string> omissions() const override {
    return {"bank conflicts and atomic operations in the shaders"};
  }

  std::int64_t memory_bits() const override { return settings_.memory_bits(); }
  std::int64_t bits_for(const SliceDemand& demand) const override {
    return Settings::bits_of_states(demand) + settings_.bits_of_weights_in(Store::shared, demand);
  }
  std::int64_t spillable_bits_for(const SliceDemand& demand) const override {
    return Settings::bits_of_states(demand);
  }
  std::int64_t shared_bits_for(const SliceDemand& demand) const override {
    return settings_.bits_of_weights_in(Store::global, demand);
  }

  Capabilities capabilities() const override { return {.rounds = false}; }

  Estimate estimate(const Population& /*layer*/, const SliceWork& work,
                    double clock_hz) const override {
    constexpr double usual_program = 10;
    const auto real = [](std::int64_t count) { return static_cast<double>(count); };
    const double alone = (work.events + work.spikes + work.markers) * real(settings_.per_packet) +
                         work.events * real(settings_.per_event);
    const double issues =
        alone +
        work.runs * std::ceil(work.run_length / real(settings_.warp)) *
            real(settings_.per_synapse) +
        work.evaluations * std::ceil(work.neurons / real(settings_.warp)) * usual_program;
    const double operations = alone + work.runs * work.run_length * real(settings_.per_synapse) +
                              work.updates * usual_program;
    return {issues * real(settings_.cycles_per_issue()) / clock_hz,
            issues * settings_.issue.value + operations * settings_.operation.value};
  }

  double leakage_w() const override { return settings_.leakage.value; }
  double area_m2(const ChipContents& /*contents*/, TileId /*core*/) const override {
    return settings_.area.value;
  }

  void charge_leakage(Ledger& ledger, TileId core) const override {
    ledger.charge_leakage({.core = core}, "multiprocessor", settings_.leakage);
  }

  std::int64_t lanes() const override { return settings_.shaders; }
  WordSizes word_sizes() const override { return {word_bits, word_bits}; }
  std::unique_ptr<Tile> build(const TileContext& context) const override {
    return make_core(settings_, context);
  }

 private:
  Settings settings_;
};

const Registration<CoreKind, Kind> registration(
    "shader", "A GPU's multiprocessor, whose shaders can fail one by one");

}  // namespace

}  // namespace spikeloom::shader
