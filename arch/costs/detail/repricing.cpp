#include "arch/costs/detail/repricing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "arch/description/detail/declared_keys.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

std::set<Dimension> price_dimensions(const Chip& chip) {
  std::set<Dimension> dimensions{Dimension::energy, Dimension::power, Dimension::area};
  for (const CoreSpec& core : chip.cores) {
    std::erase_if(dimensions, [&core](Dimension each) { return !core.kind->only_prices(each); });
  }
  return dimensions;
}

/// What the other chip has in the places in which the simulated one has this cost.
std::optional<Cost> counterpart_of(const Cost& cost, const Chip& simulated, const Chip& other) {
  std::optional<Cost> found;
  for (std::size_t place = 0; place < simulated.costs.size(); ++place) {
    if (simulated.costs[place].key != cost.key || simulated.costs[place] != cost) {
      continue;
    }
    if (found && *found != other.costs[place]) {
      return std::nullopt;
    }
    found = other.costs[place];
  }
  return found;
}

}  // namespace

std::string hash_without_prices(const Chip& chip) {
  const std::set<Dimension> prices = price_dimensions(chip);
  std::string text;
  for (const auto& [declared, value] : list_declared_keys(chip.settings)) {
    // Its standing lists the keys that were changed, and takes no part in a run.
    if (std::holds_alternative<std::monostate>(value.content()) ||
        declared.key.starts_with("chip.standing.")) {
      continue;
    }
    const bool is_price = declared.cost_of && prices.contains(*declared.cost_of);
    text += fmt::format("{}={}\n", declared.key, is_price ? "" : value.serialised());
  }
  return sha256(text + join(hashes_of_data(chip.input_hashes), ""));
}

std::optional<Ledger> reprice(const Ledger& ledger, const Chip& simulated, const Chip& other) {
  IndexedVector<ChargeId, std::optional<Charge>> replacements;
  for (Charge charge : ledger.charges()) {
    if (charge.basis == Charge::Basis::per_second) {
      replacements.add(std::nullopt);
      continue;
    }
    const std::optional<Cost> cost =
        charge.cost.key.empty() ? charge.cost : counterpart_of(charge.cost, simulated, other);
    if (!cost) {
      return std::nullopt;
    }
    charge.cost = *cost;
    replacements.add(std::move(charge));
  }
  return ledger.with_charges(replacements);
}

}  // namespace spikeloom
