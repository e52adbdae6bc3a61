#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace spikeloom {

/// A piece of YAML that remembers where it was written, through `extends` and `--set`.
struct Node {
  enum class Kind : std::uint8_t { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string key;   ///< Its name in the map that holds it.
  std::string text;  ///< Of a scalar.
  std::vector<Node> children;
  Location where;
  std::string folder;      ///< What a path written here is relative to.
  bool overrides = false;  ///< Whether it has replaced a scalar of another text.

  /// The entry at a dotted key such as "mesh.width", unless it is missing or null.
  const Node* find(std::string_view dotted_key) const;
  /// Where that entry, or else the nearest thing around it, was written.
  const Location& where_is(std::string_view dotted_key) const;
  /// Removes an entry of this map and returns it, or a null node.
  Node take(std::string_view name);

  /// Lays `upper` over this node. Maps merge key by key, a map of numbers changes those items of a
  /// list, and anything else is replaced. A map that `extends` something or changes its `kind` or
  /// `type` is replaced too, since the other keys belonged to the old one.
  void overlay(const Node& upper);
  /// The same, but no map is replaced.
  void merge(const Node& upper);
};

}  // namespace spikeloom
