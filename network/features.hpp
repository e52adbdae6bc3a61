#pragma once

#include <set>
#include <string>

#include "network/network.hpp"

namespace spikeloom {

/// What a layer may have. Each is a phrase, so that messages and the manual can be made from them.
namespace feature {

// A core must be able to take these.
inline constexpr const char* graded_input = "graded spikes";
inline constexpr const char* irregular_input = "sparse or random projections";
inline constexpr const char* pulled_input = "pulled projections";
inline constexpr const char* plastic_input = "plastic projections";
inline constexpr const char* learning_input = "projections with a learning rule";
inline constexpr const char* addressed_input = "rule-addressed projections";
inline constexpr const char* weightless_input = "projections known only by their shapes";

// Some settings act only on these.
inline constexpr const char* weights = "synapses with weights";
inline constexpr const char* multicast_input = "projections that are not rule-addressed";
inline constexpr const char* silent_steps = "neurons that do not fire in every step anyway";
inline constexpr const char* computed_spikes = "spikes that follow from their input";
inline constexpr const char* event_driven = "event-driven neurons";
inline constexpr const char* changing_weights = "weights that learn";

}  // namespace feature

using FeatureSet = std::set<std::string>;

/// What a layer declares, through its model's traits and its projections.
struct LayerNeeds {
  std::string model;  ///< Empty for partial sums, which any core that needs them can make.
  FeatureSet inputs;
  /// What asks nothing of a core, but lets settings act.
  FeatureSet properties;
};

/// Whether its weights learn, by a rule or in its target's kernel.
bool changes_weights(const Projection& projection);

LayerNeeds needs_of(const Network& network, PopulationId layer);

}  // namespace spikeloom
