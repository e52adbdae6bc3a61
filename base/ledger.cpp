#include "base/ledger.hpp"
#include <algorithm>
#include <tuple>
#include <utility>
#include "base/bytes.hpp"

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

void Ledger::charge_leakage(Owner owner, const std::string& item, const Cost& watts,
                            std::uint64_t count) {
  open_meter(owner).count(list({"leakage", item, watts, Charge::Basis::per_second}), count);
}

void Ledger::regroup(Meter& meter, const std::string& component) {
  const std::vector<std::uint64_t> counts = std::exchange(meter.counts_, {});
  for (const ChargeId id : IndexRange<ChargeId>(counts.size())) {
    if (counts[id.value()] > 0) {
      Charge charge = charges_[id];
      charge.item = std::exchange(charge.component, component) + ": " + charge.item;
      meter.count(list(charge), counts[id.value()]);
    }
  }
}

void Ledger::pack(Bytes& bytes) const {
  bytes.put(charges_.size());
  for (const Charge& charge : charges_) {
    bytes.put(charge.component, charge.item, charge.cost.value, charge.cost.source,
              charge.cost.as_written(), charge.cost.key, charge.basis);
  }
  bytes.put(price(0));
}

void Ledger::absorb(Bytes& bytes) {
  std::vector<ChargeId> own(bytes.take<std::size_t>());
  for (ChargeId& id : own) {
    Charge charge;
    double written = 0;
    bytes.get(charge.component, charge.item, charge.cost.value, charge.cost.source, written,
              charge.cost.key, charge.basis);
    charge.cost.unscaled = written;
    id = list(charge);
  }
  for (const LedgerLine& line : bytes.take<std::vector<LedgerLine>>()) {
    open_meter(line.owner).count(own[line.charge.value()], line.count);
  }
}

Ledger Ledger::by_owner() const {
  return in_order({charges_.begin(), charges_.end()});
}

Ledger Ledger::sorted() const {
  std::vector<Charge> charges(charges_.begin(), charges_.end());
  std::ranges::sort(charges, {}, [](const Charge& charge) {
    return std::tie(charge.component, charge.item, charge.cost.value, charge.cost.source);
  });
  return in_order(charges);
}

Ledger Ledger::in_order(const std::vector<Charge>& charges) const {
  Ledger result;
  for (const Charge& charge : charges) {
    result.list(charge);
  }
  std::vector<ChargeId> ids;
  for (const Charge& charge : charges_) {
    ids.push_back(result.list(charge));
  }
  std::vector<const Meter*> meters;
  meters.reserve(meters_.size());
  for (const Meter& meter : meters_) {
    meters.push_back(&meter);
  }
  const auto owner_of = [](const Meter* meter) {
    return std::tie(meter->owner_.core, meter->owner_.layer);
  };
  std::ranges::sort(meters, {}, owner_of);
  for (const Meter* meter : meters) {
    if (result.meters_.empty() || owner_of(&result.meters_.back()) != owner_of(meter)) {
      result.open_meter(meter->owner_);
    }
    for (std::size_t charge = meter->counts_.size(); charge-- > 0;) {
      result.meters_.back().count(ids[charge], meter->counts_[charge]);
    }
  }
  return result;
}

Ledger Ledger::with_charges(
    const IndexedVector<ChargeId, std::optional<Charge>>& replacements) const {
  Ledger result;
  std::vector<std::optional<ChargeId>> ids;
  for (const std::optional<Charge>& charge : replacements) {
    ids.push_back(charge ? std::optional(result.list(*charge)) : std::nullopt);
  }
  for (const Meter& meter : meters_) {
    Meter& copy = result.open_meter(meter.owner_);
    for (std::size_t charge = 0; charge < meter.counts_.size(); ++charge) {
      if (const std::optional<ChargeId> id = ids[charge]) {
        copy.count(*id, meter.counts_[charge]);
      }
    }
  }
  return result;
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
