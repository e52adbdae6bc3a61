#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/settings/document.hpp"
#include "base/settings/schema.hpp"

namespace spikeloom {

/// The keys without effect, by the need that is not met.
using IdleKeys = std::map<std::string, std::vector<std::string>>;

/// A warning for each need.
std::vector<std::string> describe_idle_keys(const IdleKeys& idle);

/// Whether `warning` is one of those, and says that `key` has no effect at all.
bool calls_key_idle(std::string_view warning, std::string_view key);

/// Whether a user has asked for something here. A file that spells out the defaults has not.
bool is_users_change(DocumentKind kind, const Node& given, const Declaration& declared);

}  // namespace spikeloom
