#include "base/ledger.hpp"

namespace spikeloom {

ChargeId Ledger::list(const Charge& charge) {
  for (const ChargeId id : charges_.ids()) {
    if (charges_[id] == charge) {
      return id;
    }
  }
  return charges_.add(charge);
}

Meter& Ledger::open_meter(Owner owner) {
  return meters_.emplace_back(owner);
}

std::vector<LedgerLine> Ledger::price(double duration_s) const {
  std::vector<LedgerLine> lines;
  for (const Meter& meter : meters_) {
    for (const ChargeId id : IndexRange<ChargeId>(meter.counts_.size())) {
      const std::uint64_t count = meter.counts_[id.value()];
      if (count > 0) {
        lines.push_back({id, meter.owner_, count, charges_[id].joules_for(count, duration_s)});
      }
    }
  }
  return lines;
}

}  // namespace spikeloom
