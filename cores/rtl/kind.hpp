#pragma once

#include <memory>
#include <string>
#include <utility>

#include "cores/rtl/common_kind.hpp"
#include "cores/rtl/design.hpp"

namespace spikeloom::rtl {

/// A kind of core that is RTL with the tile interface. `spikeloom_add_rtl_core` registers one for
/// each such design.
class Kind : public CommonKind {
 public:
  explicit Kind(Design design) : design_(std::move(design)) {}

  void declare(Schema& schema) override;
  std::vector<std::string> omissions() const override {
    return {"how the costs of an RTL core follow its lanes and its work"};
  }

  std::int64_t memory_bits() const override { return 32 * design_.words; }
  std::int64_t bits_for(const SliceDemand& demand) const override;
  Counts most() const override;
  Capabilities capabilities() const override;
  std::string refusal(const Network& network, PopulationId layer) const override;
  Estimate estimate(const Population& layer, const SliceWork& work, double clock_hz) const override;

  std::unique_ptr<Tile> build(const TileContext& context) const override;

 private:
  Design design_;
};

}  // namespace spikeloom::rtl
