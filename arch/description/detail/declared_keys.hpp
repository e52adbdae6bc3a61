#pragma once

#include <string>
#include <vector>

#include "base/settings/schema.hpp"
#include "base/value.hpp"

namespace spikeloom {

/// A key that one particular chip has or could have.
struct DeclaredKey {
  Declaration declared;  ///< Its key is in full, as for --set.
  Value value;           ///< Null if it is unset.
};

/// What the kind of a resolved `core` section declares.
std::vector<Declaration> declarations_of_core(const Value& core);

/// The keys of a chip with these resolved settings, with those of its core and each region's.
std::vector<DeclaredKey> list_declared_keys(const Value& settings);

}  // namespace spikeloom
