#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "base/cost.hpp"
#include "base/index.hpp"

namespace spikeloom {

class Bytes;

using ChargeId = Index<struct ChargeTag>;

/// One line of the price list.
struct Charge {
  enum class Basis : std::uint8_t {
    per_count,   ///< The cost is in joules.
    per_second,  ///< The cost is in watts, drawn by each counted thing for the whole run.
  };

  std::string component;
  std::string item;
  Cost cost;
  Basis basis = Basis::per_count;

  double joules_for(std::uint64_t count, double duration_s) const {
    return static_cast<double>(count) * cost.value * (basis == Basis::per_second ? duration_s : 1);
  }
  bool operator==(const Charge& other) const {
    return component == other.component && item == other.item && cost == other.cost &&
           cost.key == other.cost.key && basis == other.basis;
  }
};

/// Whom a count is charged to. Links belong to no core, and leakage belongs to no layer.
struct Owner {
  std::optional<TileId> core;
  std::optional<PopulationId> layer;
};

/// One owner's counts.
class Meter {
 public:
  explicit Meter(Owner owner) : owner_(owner) {}

  void count(ChargeId charge, std::uint64_t times) {
    if (charge.value() >= counts_.size()) [[unlikely]] {
      make_room_for(charge);
    }
    counts_[charge.value()] += times;
  }

 private:
  friend class Ledger;

  /// Out of line, so that `count` is small enough to be inlined everywhere.
  [[gnu::noinline]] void make_room_for(ChargeId charge) { counts_.resize(charge.value() + 1); }

  Owner owner_;
  std::vector<std::uint64_t> counts_;
};

/// What one owner spent on one charge.
struct LedgerLine {
  ChargeId charge;
  Owner owner;
  std::uint64_t count = 0;
  double joules = 0;
};

/// All the energy of a run. It holds integer counts and prices them once, so the parts add up to
/// the total whatever the order of events.
class Ledger {
 public:
  /// Puts a charge on the price list. Equal charges share one id.
  ChargeId list(const Charge& charge);
  /// A new meter, which lives as long as the ledger.
  Meter& open_meter(Owner owner);
  /// Charges what `count` such items draw for the whole run.
  void charge_leakage(Owner owner, const std::string& item, const Cost& watts,
                      std::uint64_t count = 1);

  /// Moves one of its meters' counts to `component`. Each item then names the component it was of.
  void regroup(Meter& meter, const std::string& component);

  const IndexedVector<ChargeId, Charge>& charges() const { return charges_; }
  std::vector<LedgerLine> price(double duration_s) const;

  void pack(Bytes& bytes) const;
  /// Adds another process's counts.
  void absorb(Bytes& bytes);
  /// The same counts in an order that does not depend on who charged first, so that sums round
  /// alike.
  Ledger by_owner() const;
  /// The same, and the price list does not depend on who listed first.
  Ledger sorted() const;
  /// The same counts, with each charge replaced by its entry in `replacements`, or else left out.
  Ledger with_charges(const IndexedVector<ChargeId, std::optional<Charge>>& replacements) const;

 private:
  Ledger in_order(const std::vector<Charge>& charges) const;

  IndexedVector<ChargeId, Charge> charges_;
  std::deque<Meter> meters_;
};

/// One component's meters for the layers that it works for, each opened on first use.
class LayerMeters {
 public:
  LayerMeters(Ledger& ledger, std::optional<TileId> core) : ledger_(&ledger), core_(core) {}

  Meter& operator[](std::optional<PopulationId> layer) {
    const std::size_t index = layer ? layer->value() + 1 : 0;
    if (index >= meters_.size()) {
      meters_.resize(index + 1);
    }
    if (meters_[index] == nullptr) {
      meters_[index] = &ledger_->open_meter({core_, layer});
    }
    return *meters_[index];
  }

 private:
  Ledger* ledger_;
  std::optional<TileId> core_;
  std::vector<Meter*> meters_;  ///< For no layer, and then for each.
};

}  // namespace spikeloom
