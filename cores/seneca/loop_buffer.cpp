#include "cores/seneca/loop_buffer.hpp"

#include <fmt/core.h>
#include <cstddef>
#include <cstdlib>
#include <cstring>

#include "cores/riscv/hart.hpp"

namespace spikeloom::seneca {

Peripheral::Status LoopBuffer::write(std::uint64_t offset, std::uint32_t word) {
  if (offset >= sizeof registers_) {
    return no_such_register;
  }
  std::memcpy(reinterpret_cast<char*>(&registers_) + offset, &word, sizeof word);
  if (offset == offsetof(SenecaLoopBuffer, integrate)) {
    integrate(word);
  } else if (offset == offsetof(SenecaLoopBuffer, evaluate)) {
    evaluate_(word);
  }
  return ok;
}

LoopBuffer::Target& LoopBuffer::chosen_target() {
  const std::uint32_t number = registers_.projection;
  if (number >= targets.size() || source != PopulationId(targets[number].projection.source_layer)) {
    throw riscv::Trap(fmt::format(
        "integrates on projection {}, which does not start at a spike that is in hand", number));
  }
  if (std::abs(std::int64_t{registers_.value}) > targets[number].peak) {
    throw riscv::Trap(fmt::format("integrates a value of {}, where the source sends up to {}",
                                  registers_.value, targets[number].peak));
  }
  return targets[number];
}

void LoopBuffer::integrate(std::uint32_t extent) {
  Target& target = chosen_target();
  const std::uint32_t length = riscv::field(extent, 15, 0);
  const std::uint32_t columns = riscv::field(extent, 23, 16);
  const std::uint32_t rows = riscv::field(extent, 31, 24);
  if (length == 0 || columns == 0 || rows == 0) {
    return;
  }
  const SenecaProjection& limits = target.projection;
  const std::uint64_t depth = limits.channels.count;
  const std::uint64_t width = (columns - 1) * depth + length;
  const std::uint64_t targets_end =
      registers_.first_target + (rows - 1ULL) * limits.target_row_stride + width;
  const std::uint64_t weights_end =
      registers_.first_weight + (rows - 1ULL) * limits.weight_row_stride + width;
  if (targets_end > limits.targets || weights_end > limits.weights) {
    throw riscv::Trap(fmt::format(
        "integrates up to target {} and weight {}, but projection {} has {} and {}",
        targets_end - 1, weights_end - 1, registers_.projection, limits.targets, limits.weights));
  }
  weight_blocks_.clear();
  const std::uint32_t together = length == depth ? columns : 1;
  for (std::uint32_t column = 0; column < columns; column += together) {
    const auto offset = static_cast<std::uint32_t>(column * depth);
    weight_blocks_.push_back({registers_.first_target + offset, registers_.first_weight + offset,
                              registers_.value, together * length, rows});
  }
  target.slice->add(target.input, step, weight_blocks_);
  const std::uint64_t runs = std::uint64_t{rows} * columns;
  target.work += {.events = 1, .runs = runs, .synapses = runs * length};
}

}  // namespace spikeloom::seneca
