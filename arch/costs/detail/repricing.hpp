// A price is a cost of energy, power or area that changes nothing in the simulation itself.
#pragma once

#include <optional>
#include <string>

#include "arch/description/chip.hpp"
#include "base/ledger.hpp"

namespace spikeloom {

/// A hash that is equal for chips that differ only in their prices.
std::string hash_without_prices(const Chip& chip);

/// The counts of a run on one such chip at the prices of another, without the leakage. Empty if two
/// costs that were equal, and so were counted together, differ there.
std::optional<Ledger> reprice(const Ledger& ledger, const Chip& simulated, const Chip& other);

}  // namespace spikeloom
