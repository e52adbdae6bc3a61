#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

#include "base/ledger.hpp"
#include "mappers/site.hpp"
#include "workloads/engine/layer.hpp"

namespace spikeloom {

class Schema;
class Tile;
struct TileContext;

/// What a kind of core may know when it fits a layer to its devices.
struct DeviceContext {
  std::uint64_t seed = 0;
  /// The largest magnitude that each variable of a layer has in an ideal run, in the numbering of
  /// `StoreHook`. The first call makes that run.
  std::function<const std::vector<double>&(PopulationId)> ranges;
};

/// What a chip's `core.kind` names. Register one with `Registration<CoreKind, YourKind>`.
class CoreKind : public Capacity {
 public:
  static constexpr std::string_view category = "core kind";

  /// The other functions are called only once the declared settings have been read.
  virtual void declare(Schema& schema) = 0;

  virtual double area_m2() const = 0;
  /// Books what one core draws all the time, whether or not it is used.
  virtual void charge_leakage(Ledger& ledger, TileId core) const = 0;
  /// For `numerics: device`: changes a layer's weights and neurons to what this hardware can hold.
  virtual void apply_device_numerics(Layer& /*layer*/, const DeviceContext& /*context*/) const {}

  /// The SystemC module for one core that holds slices.
  virtual std::unique_ptr<Tile> build(const TileContext& context) const = 0;
};

}  // namespace spikeloom
