#pragma once

#include <memory>

#include "arch/description/chip.hpp"
#include "arch/planning/plan.hpp"
#include "network/engine/layer.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

using SliceLayers = IndexedVector<SliceId, std::shared_ptr<const Layer>>;

/// For each slice, its layer as its core holds it: the network's own, or with `numerics: device`
/// what the core's kind makes of that.
SliceLayers layers_on_chip(const Chip& chip, const Plan& plan, const Workload& workload);

}  // namespace spikeloom
