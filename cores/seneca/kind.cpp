// What the mapper and the chip know of a SENECA core: its capacity, area and leakage.

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "base/installation.hpp"
#include "base/registry.hpp"
#include "cores/riscv/elf.hpp"
#include "cores/seneca/core.hpp"
#include "cores/seneca/estimate.hpp"
#include "cores/seneca/firmware_configuration.hpp"
#include "cores/seneca/firmware_core.hpp"
#include "cores/seneca/numerics.hpp"
#include "cores/tile/tile.hpp"

namespace spikeloom::seneca {
namespace {

class Kind : public CoreKind {
 public:
  void declare(Schema& schema) override { settings_.declare(schema); }

  void load(const Node& section, InputFiles& files) override {
    if (settings_.controller == Controller::table) {
      return;
    }
    const FileName file =
        settings_.firmware.file
            ? settings_.firmware.file
            : FileName{shipped_configs() + "/firmware/events.elf", section.where_is("controller")};
    firmware_ = riscv::read_elf(files.read_bytes(file), file.path, controller_memory(settings_));
  }

  std::vector<Cost> clock_limits(const Technology& /*technology*/) const override {
    return {settings_.max_clock};
  }
  void scale(const OperatingPoint& point, Sram fifo) override { settings_.scale(point, fifo); }

  std::vector<std::string> omissions() const override {
    std::vector<std::string> left_out{"the unused bits of a memory word"};
    if (firmware_) {
      left_out.emplace_back("the area and leakage of the controller's memory");
    }
    if (leakage_w() == 0) {
      left_out.emplace_back("leakage");
    }
    return left_out;
  }

  std::vector<std::string> learning_omissions() const override { return {}; }

  Capabilities capabilities() const override {
    return firmware_ ? firmware_capabilities() : Capabilities{};
  }

  std::string refusal(const Network& network, PopulationId layer) const override {
    return firmware_ ? firmware_refusal(network, layer) : "";
  }

  std::int64_t memory_bits() const override { return settings_.memory_bits(); }

  std::int64_t bits_for(const SliceDemand& demand) const override {
    return bits_in(Store::local, demand) + bits_in(Store::spill, demand);
  }

  std::int64_t packed_bits_for(const SliceDemand& /*demand*/) const override { return 0; }
  std::int64_t spillable_bits_for(const SliceDemand& demand) const override {
    return bits_in(Store::spill, demand);
  }
  std::int64_t shared_bits_for(const SliceDemand& demand) const override {
    return bits_in(Store::shared, demand);
  }

  Counts most() const override { return {.neurons = settings_.max_neurons.value_or(unlimited)}; }

  Estimate estimate(const Population& layer, const SliceWork& work,
                    double clock_hz) const override {
    return estimate_work(settings_, layer, work, clock_hz);
  }

  bool allows_trials() const override { return !firmware_; }

  double leakage_w() const override { return total(settings_.leakage); }

  double area_m2(const ChipContents& /*contents*/, TileId /*core*/) const override {
    return total(settings_.area);
  }

  bool only_prices(Dimension /*dimension*/) const override { return true; }

  void charge_leakage(Ledger& ledger, TileId core) const override {
    const Owner owner{.core = core};
    ledger.charge_leakage(owner, "core", settings_.leakage.base);
    ledger.charge_leakage(owner, "NPE", settings_.leakage.per_npe, settings_.npes);
    ledger.charge_leakage(owner, "KiB of local memory", settings_.leakage.per_kib, memory_kib());
  }

  void apply_device_numerics(Layer& layer, const DeviceContext& context) const override {
    round_to_formats(layer, settings_, context);
  }

  WordSizes word_sizes() const override { return {settings_.weight_bits, settings_.state_bits()}; }

  std::string inexact_setting() const override {
    return firmware_ && settings_.firmware.file ? "chip.core.firmware" : "";
  }

  std::string remedy(const BottleneckInfo& bottleneck) const override {
    // The controller takes a cycle for each instruction, and the NPEs have the rest.
    std::map<std::string, std::uint64_t> counts = bottleneck.counts;
    const double lanes_in_use = ratio(counts["npes"], counts["loop_buffer"]);
    if (!bottleneck.could_spread && counts["controller"] <= counts["loop_buffer"] &&
        lanes_in_use > 0.75 * static_cast<double>(settings_.npes)) {
      return fmt::format("Most of that is arithmetic, so try --set chip.core.npes={}",
                         2 * settings_.npes);
    }
    if (bottleneck.is_unpacked && !bottleneck.could_spread && !firmware_) {
      return "Much of that is the handling of single events, so " + bottleneck.how_to_pack;
    }
    return CoreKind::remedy(bottleneck);
  }

  std::unique_ptr<Tile> build(const TileContext& context) const override {
    return firmware_ ? make_firmware_core(settings_, *firmware_, context)
                     : make_core(settings_, context);
  }

 private:
  std::int64_t bits_in(Store store, const SliceDemand& demand) const {
    return (settings_.states_in == store ? settings_.bits_of_states(demand) : 0) +
           (settings_.weights_in == store ? settings_.bits_of_weights(demand) : 0);
  }

  double total(const Scaling& figure) const {
    return figure.base.value + figure.per_npe.value * static_cast<double>(settings_.npes) +
           figure.per_kib.value * static_cast<double>(memory_kib());
  }

  std::int64_t memory_kib() const { return divide_up<std::int64_t>(memory_bits(), 8192); }

  Settings settings_;
  std::optional<riscv::Program> firmware_;
};

const Registration<CoreKind, Kind> registration(
    "seneca", "A RISC-V controller with a loop buffer and a row of neuron processing elements");

}  // namespace
}  // namespace spikeloom::seneca
