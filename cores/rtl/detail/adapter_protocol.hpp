#pragma once

#include <memory>

#include "cores/rtl/adapted_kind.hpp"
#include "cores/rtl/detail/protocol.hpp"

namespace spikeloom::rtl {

/// `design` and `adapter` must outlive it.
std::unique_ptr<Protocol> make_adapter_protocol(const AdaptedDesign& design, const Adapter& adapter,
                                                const BlockContext& block);

}  // namespace spikeloom::rtl
