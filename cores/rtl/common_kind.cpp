#include "cores/rtl/common_kind.hpp"

#include "base/settings/schema.hpp"

namespace spikeloom::rtl {

void CommonKind::declare_simulation(Schema& schema) {
  schema.flag({"check", "true", "Stop at the first difference from the model"}, settings_.check);
  schema.quantity({"back_pressure", "0", "Chance in each cycle that either stream is held up"},
                  settings_.back_pressure, Dimension::none, {0, 0.99});
  schema.integer(
      {"timeout_cycles", "1000000", "The run stops if the RTL keeps it waiting for longer"},
      settings_.timeout_cycles, {1, std::int64_t{1} << 40});
  schema.file({"waveforms", "", "A folder for each core's waveform"}, settings_.waveforms);
}

void CommonKind::declare_costs(Schema& schema) {
  schema.cost(
      {"energy_per_cycle", "10 pJ at 22 nm and 0.8 V (assumed)", "Each cycle in which it is busy"},
      settings_.cycle_energy, Dimension::energy);
  schema.cost({"leakage", "40 uW at 22 nm and 0.8 V (assumed)", "Of one core"}, settings_.leakage,
              Dimension::power);
  schema.cost({"area", "0.5 mm2 at 22 nm (assumed)", "Of one core"}, settings_.area,
              Dimension::area);
  schema.cost({"max_clock", "500 MHz at 22 nm and 0.8 V (assumed)", "Its highest clock"},
              settings_.max_clock, Dimension::frequency, {1, 1e15});
}

void CommonKind::load(const Node& section, InputFiles& /*files*/) {
  settings_.where = section.where_is("kind");
}

void CommonKind::charge_leakage(Ledger& ledger, TileId core) const {
  ledger.charge_leakage({.core = core}, "core", settings_.leakage);
}

void CommonKind::require_verilator(bool was_compiled) const {
  if (!was_compiled) {
    throw InputError(settings_.where,
                     "this Spikeloom was built without Verilator, so it cannot run RTL",
                     "Install Verilator and build again, which './dev build' does.");
  }
}

}  // namespace spikeloom::rtl
