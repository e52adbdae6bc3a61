#pragma once

#include <cstdint>
#include <span>
#include "importers/graphs/builder.hpp"
#include "importers/nir/detail/nir_parameters.hpp"

namespace spikeloom::graphs {

/// A real value travels as a whole number of units, up to this many.
inline constexpr std::int64_t most_units = std::int64_t{1} << 30;

/// The unit for neurons whose values stay within `bounds`. It is `resolution`, or finer if some of
/// them are so small that they would keep few bits.
double unit_for(std::span<const double> bounds, double resolution);

/// The largest power of two, up to 1, of which a signal is always a multiple.
double exact_unit_of(const Signal& signal, const Builder& builder);

/// Turns the bounds of a neuron's input into those of its potential, within a sample of `steps`.
void bound_potentials(const NirNeuron& neuron, const NirParameters& parameters, Shape shape,
                      Step steps, std::span<double> bounds);

}  // namespace spikeloom::graphs
