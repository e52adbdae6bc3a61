#pragma once

#include <string>

#include "mappers/mapping.hpp"

namespace spikeloom {

inline constexpr int mapping_format_version = 1;

/// A mapping as YAML, one slice a line. docs/mapping.md describes the format.
std::string write_mapping(const MappingProblem& problem, const Mapping& mapping);

/// Throws InputError, with the line, for a slice that the network or the chip does not allow.
Mapping read_mapping(const MappingProblem& problem, const std::string& text,
                     const std::string& file);

}  // namespace spikeloom
