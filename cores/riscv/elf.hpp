#pragma once

#include <string>
#include <string_view>

#include "cores/riscv/program.hpp"

namespace spikeloom::riscv {

/// Loads an RV32 executable into `memory`. Throws InputError if it is none, or does not fit.
Program read_elf(std::string_view bytes, const std::string& file, AddressRange memory);

}  // namespace spikeloom::riscv
