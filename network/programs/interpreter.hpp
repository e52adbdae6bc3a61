#pragma once

#include <functional>
#include <memory>
#include <span>

#include "network/neurons/input_filter.hpp"
#include "network/programs/program.hpp"

namespace spikeloom {

/// Sees the values of one variable on their way into a core's memory, and may round them. States
/// are numbered as in the program, so the sum is 0, and the parameters follow them.
using StoreHook = std::function<void(std::size_t variable, std::span<double> values)>;

/// A neuron model that interprets a program, in double precision.
std::shared_ptr<const NeuronModel> interpret(const std::shared_ptr<const NeuronProgram>& program,
                                             StoreHook on_store = {});

/// The same neurons, with all that they store passing through `on_store`. Of a model without a
/// program, only the sum can be reached.
std::shared_ptr<const NeuronModel> with_store_hook(std::shared_ptr<const NeuronModel> model,
                                                   StoreHook on_store);

/// Runs the program's integration on trial spikes, and tells whether it adds them up. If so, the
/// engine's vector loops can stand in for it.
bool integrates_linearly(const NeuronProgram& program);

}  // namespace spikeloom
