// How an SRAM's costs follow its capacity and its word width. The laws are fitted to CACTI 7 at
// 22 nm; docs/technology.md has them with their errors.
#pragma once

#include "base/cost.hpp"

namespace spikeloom {

struct Sram {
  double bytes = 0;
  double width_bits = 0;
};

// Each moves a cost from the capacity and the width that it names to those of `memory`.

/// `used_bits` is the most that one access needs of a word.
void scale_bit_energy(Cost& energy, Sram memory, double used_bits);
void scale_access_time(Cost& time, Sram memory);
void scale_area_per_kib(Cost& area, Sram memory);

}  // namespace spikeloom
