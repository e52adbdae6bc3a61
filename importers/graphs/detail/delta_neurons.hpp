#pragma once

#include "importers/graphs/delta_builder.hpp"

namespace spikeloom::graphs {

/// Neurons that round a function of their sums to their parameter `step`, and send each change.
Population delta_population(const std::string& name, Shape shape, const NeuronFunction& function,
                            const std::vector<double>& bias);

bool are_finite(const std::vector<double>& values);
/// The largest magnitude.
double peak_of(std::span<const std::vector<double>> samples);

/// The most by which two of a function's values differ, as far as that is known.
double range_of(const NeuronFunction& function);

}  // namespace spikeloom::graphs
