#pragma once

#include "workloads/samples/sample_sources.hpp"

namespace spikeloom {

/// A label for each of the source's samples, matched by file name, by id, or else by row. The
/// caller checks how many there are.
std::vector<std::int64_t> read_labels(const FileName& file, const SampleSource& source,
                                      InputFiles& files);

}  // namespace spikeloom
