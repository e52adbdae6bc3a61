#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "cores/seneca/peripherals.hpp"

namespace spikeloom::seneca {

/// The loop buffer's registers. It checks what firmware asks for, and does it to the slices.
class LoopBuffer : public Peripheral {
 public:
  /// What a projection's number stands for.
  struct Target {
    SenecaProjection projection;
    Slice* slice;
    std::size_t input;
    std::int64_t peak;     ///< Of its source.
    IntegrationWork work;  ///< Since it was last taken.
  };

  /// `evaluate` gets what firmware writes to that register.
  explicit LoopBuffer(std::function<void(std::uint32_t)> evaluate)
      : Peripheral("loop_buffer"), evaluate_(std::move(evaluate)) {}

  std::vector<Target> targets;
  /// The layer and step of the spike in hand, if there is one.
  std::optional<PopulationId> source;
  Step step = 0;

 private:
  Status write(std::uint64_t offset, std::uint32_t word) override;
  Target& chosen_target();
  void integrate(std::uint32_t extent);

  std::function<void(std::uint32_t)> evaluate_;
  SenecaLoopBuffer registers_{.value = 1};
  std::vector<WeightBlock> weight_blocks_;
};

}  // namespace spikeloom::seneca
