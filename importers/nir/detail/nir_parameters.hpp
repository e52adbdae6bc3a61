#pragma once

#include <map>
#include <string>
#include "importers/nir/nir_linear.hpp"
#include "importers/nir/nir_neurons.hpp"

namespace spikeloom::graphs {

using NirParameters = std::map<std::string, NeuronValues>;

/// Throws InputError, through `builder`, if there is none.
double require_dt(std::optional<double> dt, const Builder& builder);

/// The parameters of `neuron`'s program. A gain that turns out to be 1 changes its rules.
NirParameters read_neuron_parameters(const NirFields& fields, const Extents& extents,
                                     std::optional<double> dt, const Builder& builder,
                                     NirNeuron& neuron);

/// Whether a neuron without a bias can neither fire nor change in a step without input.
bool is_quiet_without_input(const NirNeuron& neuron, const NirParameters& parameters);

}  // namespace spikeloom::graphs
