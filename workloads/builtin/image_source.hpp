#pragma once

#include "workloads/builtin/sample_sources.hpp"
#include "workloads/readers/array.hpp"

namespace spikeloom {

/// One sample for each image of an array. Each bright pixel spikes once, at the sample's start.
SampleSource make_image_source(std::string_view bytes, const InputSettings& input,
                               const Timeline& timeline, Network& network);

/// The column that a table's header calls "label", if any.
std::optional<std::int64_t> find_label_column(const Array& table);
/// One column of a table as class numbers.
std::vector<std::int64_t> labels_in(const Array& table, std::int64_t column,
                                    const std::string& file);

}  // namespace spikeloom
