#include "base/technology/sram.hpp"

#include <algorithm>
#include <cmath>

namespace spikeloom {
namespace {

/// The area of a byte, in units of that of a byte in a very large memory.
double relative_area_per_byte(Sram memory) {
  // Decoders and drivers take a share that dwindles once a memory has over about a MiB.
  constexpr double periphery_share = 0.4;
  constexpr double knee_bytes = 0x1p20;
  constexpr double sense_circuit_bytes = 14;
  const double periphery = periphery_share / (1 + std::pow(memory.bytes / knee_bytes, 2));
  return 1 + periphery + sense_circuit_bytes * memory.width_bits / memory.bytes;
}

/// What a cost does not name, it shares with `memory`.
Sram take_reference(Cost& cost, Sram memory) {
  const Sram reference{cost.at.capacity_bytes.value_or(memory.bytes),
                       cost.at.width_bits.value_or(memory.width_bits)};
  cost.at.capacity_bytes.reset();
  cost.at.width_bits.reset();
  return reference;
}

}  // namespace

void scale_bit_energy(Cost& energy, Sram memory, double used_bits) {
  constexpr double width_exponent = -0.3;
  const bool names_width = energy.at.width_bits.has_value();
  const Sram reference = take_reference(energy, memory);
  energy.scale(std::sqrt(memory.bytes / reference.bytes));
  // A word wider than the reference is taken to be banks side by side, which save nothing. Only
  // the bits in use are charged, so CACTI's lower price would reward words that are mostly empty.
  if (const double bits = std::min(memory.width_bits, used_bits);
      names_width && bits < reference.width_bits) {
    energy.scale(std::pow(bits / reference.width_bits, width_exponent));
  }
}

void scale_access_time(Cost& time, Sram memory) {
  constexpr double capacity_exponent = 0.37;
  time.scale(std::pow(memory.bytes / take_reference(time, memory).bytes, capacity_exponent));
}

void scale_area_per_kib(Cost& area, Sram memory) {
  if (!area.at.width_bits) {
    memory.width_bits = 0;
  }
  area.scale(relative_area_per_byte(memory) / relative_area_per_byte(take_reference(area, memory)));
}

}  // namespace spikeloom
