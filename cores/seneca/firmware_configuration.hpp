#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cores/riscv/program.hpp"
#include "cores/seneca/settings.hpp"
#include "firmware/seneca.h"
#include "network/engine/slice.hpp"

namespace spikeloom::seneca {

riscv::AddressRange controller_memory(const Settings& settings);

Capabilities firmware_capabilities();
/// Why firmware cannot be told of a layer's inputs. Empty if it can.
std::string firmware_refusal(const Network& network, PopulationId layer);

/// One input of a slice, as firmware sees it. Throws InputError if the slice has no such form.
SenecaProjection describe_projection(const Slice& slice, std::size_t input, const Location& where);

}  // namespace spikeloom::seneca
