// What the mapper and the chip know of a GPU's multiprocessor.

#include <algorithm>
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
  std::vector<std::string> learning_omissions() const override { return {}; }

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

  /// The rules of core.cpp, for expected amounts of work in place of counted ones.
  Estimate estimate(const Population& layer, const SliceWork& work,
                    double clock_hz) const override {
    const auto real = [](std::int64_t count) { return static_cast<double>(count); };
    const auto warps_for = [&](double threads) {
      return std::ceil(threads / real(settings_.warp));
    };
    const Program program = settings_.program_for(layer);
    const double synapses = work.synapses();
    const double warps = work.run_length > 1 ? work.runs * warps_for(work.run_length)
                                             : work.events + synapses / real(settings_.warp);
    const double alone =
        (work.received() + work.sent() + work.markers) * real(settings_.per_packet) +
        work.events * real(settings_.per_event);
    const double searched = layer.model->traits().event_driven ? work.neurons : 0;
    const double threads = std::max(searched, ratio(work.updates, work.evaluations));
    Amounts amounts{.issues = alone + warps * real(settings_.per_synapse) +
                              work.evaluations * warps_for(threads) * real(program.instructions),
                    .operations = alone + synapses * real(settings_.per_synapse) +
                                  work.updates * real(program.instructions),
                    .weights = synapses * (work.is_indexed ? 2 : 1),
                    .states = 2 * synapses + work.evaluations * searched +
                              work.updates * real(program.accesses)};
    for (const ExpectedLearning& learning : work.learning) {
      add_learning(learning, amounts);
    }
    return price(amounts, clock_hz);
  }

  double leakage_w() const override { return settings_.leakage.value; }
  double area_m2(const ChipContents& /*contents*/, TileId /*core*/) const override {
    return settings_.area.value;
  }

  bool only_prices(Dimension /*dimension*/) const override { return true; }

  void charge_leakage(Ledger& ledger, TileId core) const override {
    ledger.charge_leakage({.core = core}, "multiprocessor", settings_.leakage);
  }

  std::int64_t lanes() const override { return settings_.shaders; }
  WordSizes word_sizes() const override { return {word_bits, word_bits}; }
  std::unique_ptr<Tile> build(const TileContext& context) const override {
    return make_core(settings_, context);
  }

 private:
  struct Amounts {
    double issues;
    double operations;
    // In words.
    double weights;
    double states;
  };

  void add_learning(const ExpectedLearning& work, Amounts& amounts) const {
    const auto [program, weight_words] = settings_.learning_program(*work.routine, work.access);
    const double alone = work.runs * static_cast<double>(settings_.per_event);
    const auto instructions = static_cast<double>(program.instructions);
    amounts.issues += alone + instructions * work.issues(settings_.warp);
    amounts.operations += alone + instructions * work.items;
    amounts.weights += work.items * static_cast<double>(weight_words);
    amounts.states += work.items * static_cast<double>(program.accesses);
  }

  Estimate price(const Amounts& amounts, double clock_hz) const {
    const auto [issues, operations, weights, states] = amounts;
    const double global = settings_.weights_in == Store::global ? weights : 0;
    return {.seconds = issues * static_cast<double>(settings_.cycles_per_issue()) / clock_hz,
            .joules = issues * settings_.issue.value + operations * settings_.operation.value +
                      (states + weights - global) * settings_.shared_access.value,
            .shared_bits = global * word_bits,
            .spillable_bits = states * word_bits};
  }

  Settings settings_;
};

const Registration<CoreKind, Kind> registration(
    "shader", "A GPU's multiprocessor, whose shaders can fail one by one");

}  // namespace

}  // namespace spikeloom::shader
