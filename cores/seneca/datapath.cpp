#include "cores/seneca/datapath.hpp"

namespace spikeloom::seneca {

Datapath::Datapath(const Settings& settings, const LocalMemory& memory, Ledger& ledger)
    : npes_(settings.npes), memory_(memory) {
  const Energies& energy = settings.energy;
  const auto instruction = [&ledger](const char* name, const Cost& issue, const Cost& lane) {
    return Instruction{ledger.list({"loop_buffer", name, issue}),
                       ledger.list({"npes", name, lane})};
  };
  load_ = instruction("load", energy.loop_memory, energy.npe_load);
  store_ = instruction("store", energy.loop_memory, energy.npe_store);
  calculate_ = instruction("arithmetic", energy.loop_compute, energy.npe_arithmetic);
  compare_ = instruction("compare", energy.loop_compute, energy.npe_compare);
  capture_ = instruction("capture", energy.loop_capture, energy.npe_capture);
  scan_ = ledger.list({"event_generator", "vector inspected", energy.generator_scan});
  event_ = ledger.list({"event_generator", "spike made", energy.generator_event});
}

Effort Datapath::load(Meter& meter, Loop loop, Operand operand) const {
  load_.charge(meter, loop);
  if (operand.store == Store::shared) {
    return {loop.vectors, loop.lanes * operand.bits};
  }
  memory_.read(meter, loop.lanes * operand.bits);
  return {loop.vectors * memory_.access_cycles(npes_ * operand.bits)};
}

Effort Datapath::store(Meter& meter, Loop loop, Operand operand) const {
  store_.charge(meter, loop);
  if (operand.store == Store::shared) {
    return {loop.vectors, loop.lanes * operand.bits};
  }
  memory_.write(meter, loop.lanes * operand.bits);
  return {loop.vectors * memory_.access_cycles(npes_ * operand.bits)};
}

Effort Datapath::calculate(Meter& meter, Loop loop) const {
  calculate_.charge(meter, loop);
  return {loop.vectors};
}

Effort Datapath::compare(Meter& meter, Loop loop) const {
  compare_.charge(meter, loop);
  return {loop.vectors};
}

Effort Datapath::capture(Meter& meter, Loop loop, std::uint64_t spikes) const {
  capture_.charge(meter, loop);
  meter.count(scan_, loop.vectors);
  meter.count(event_, spikes);
  return {loop.vectors + spikes};
}

}  // namespace spikeloom::seneca
