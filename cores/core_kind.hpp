#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "base/ledger.hpp"
#include "mappers/site.hpp"

namespace spikeloom {

class Schema;
class Tile;
struct TileContext;

/// What a chip's `core.kind` names. Register one with `Registration<CoreKind, YourKind>`.
class CoreKind : public Capacity {
 public:
  static constexpr std::string_view category = "core kind";

  /// The other functions are called only once the declared settings have been read.
  virtual void declare(Schema& schema) = 0;

  virtual double area_m2() const = 0;
  /// Books what one core draws all the time, whether or not it is used.
  virtual void charge_leakage(Ledger& ledger, TileId core) const = 0;
  /// The SystemC module for one core that holds slices.
  virtual std::unique_ptr<Tile> build(const TileContext& context) const = 0;
};

}  // namespace spikeloom
