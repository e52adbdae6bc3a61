#pragma once

#include <memory>
#include <string>

#include "cores/rtl/adapter.hpp"
#include "cores/rtl/common_kind.hpp"
#include "cores/rtl/device.hpp"

namespace spikeloom::rtl {

/// What `spikeloom_add_rtl_core` has compiled, if it was given an `ADAPTER`.
struct AdaptedDesign {
  std::string kind;
  std::string top;
  std::string adapter_file;
  std::string waveform_extension;
  /// Null in a build without Verilator.
  std::unique_ptr<Device> (*make)() = nullptr;
};

/// A kind of core that is RTL with an interface of its own.
class AdaptedKind : public CommonKind {
 public:
  explicit AdaptedKind(AdaptedDesign design);

  void declare(Schema& schema) override;
  void load(const Node& section, InputFiles& files) override;
  std::vector<std::string> omissions() const override {
    return {"the queue in which spikes wait for their step beside an RTL core"};
  }

  std::int64_t memory_bits() const override { return unlimited; }
  std::int64_t bits_for(const SliceDemand& demand) const override;
  WordSizes word_sizes() const override;
  Counts most() const override;
  Capabilities capabilities() const override;
  std::string refusal(const Network& network, PopulationId layer) const override;
  Estimate estimate(const Population& layer, const SliceWork& work, double clock_hz) const override;

  std::unique_ptr<Tile> build(const TileContext& context) const override;

 private:
  AdaptedDesign design_;
  std::unique_ptr<Adapter> adapter_;  ///< Null if none is registered under the kind's name.
  Limits limits_;
};

}  // namespace spikeloom::rtl
