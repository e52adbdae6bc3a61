#include "cores/seneca/firmware_configuration.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "base/text.hpp"
#include "network/connectivity/convolution.hpp"

namespace spikeloom::seneca {
namespace {

// What the fields of SENECA_EXTENT hold.
constexpr std::int64_t longest_run = 0xFFFF;
constexpr std::int64_t widest_window = 0xFF;

SenecaAxis axis_of(std::int64_t sources, Range targets, Window window) {
  const auto narrow = [](std::int64_t number) { return static_cast<std::int32_t>(number); };
  return {narrow(sources),     narrow(targets.begin), narrow(targets.size()),
          narrow(window.size), narrow(window.stride), narrow(window.padding)};
}

}  // namespace

riscv::AddressRange controller_memory(const Settings& settings) {
  return {SENECA_MEMORY, static_cast<std::uint32_t>(settings.firmware.memory)};
}

Capabilities firmware_capabilities() {
  return {.inputs = FeatureSet{feature::graded_input}};
}

std::string firmware_refusal(const Network& network, PopulationId layer) {
  if (const std::string unmet = firmware_capabilities().unmet(needs_of(network, layer));
      !unmet.empty()) {
    return unmet + " under firmware";
  }
  for (const Projection& input : network.inputs_of(layer)) {
    const ConvolutionGeometry* geometry = input.connectivity->geometry();
    if (geometry != nullptr &&
        std::max(geometry->rows.size, geometry->columns.size) > widest_window) {
      return fmt::format("has no windows wider than {} under firmware", widest_window);
    }
  }
  return "";
}

SenecaProjection describe_projection(const Slice& slice, std::size_t input, const Location& where) {
  const Projection& projection = slice.layer().inputs[input];
  const Connectivity& rule = *projection.connectivity;
  const bool is_dense = rule.name() == "dense";
  if ((!is_dense && !slice.neurons().is_box()) || slice.run_length(input) > longest_run) {
    throw InputError(where,
                     fmt::format("a slice of {} is no box, or has runs of over {} targets, so "
                                 "firmware cannot address it",
                                 quote(slice.layer().population.name), with_commas(longest_run)),
                     "Use the mapper 'optimise', or lower chip.core.max_neurons.");
  }
  const ConvolutionGeometry geometry =
      rule.geometry() != nullptr ? *rule.geometry() : ConvolutionGeometry{};
  const std::uint32_t kind = rule.geometry() != nullptr ? SENECA_CONVOLUTION : SENECA_ONE_TO_ONE;
  const Shape& sources = rule.source_shape();
  const Box& box = slice.neurons().bounds();
  return {.kind = is_dense ? SENECA_DENSE : kind,
          .source_layer = projection.source.value(),
          .targets = static_cast<std::uint32_t>(slice.neurons().size()),
          .weights = static_cast<std::uint32_t>(slice.weights(input).size()),
          .target_row_stride = slice.strides(input).sums,
          .weight_row_stride = slice.strides(input).weights,
          .channels = axis_of(sources.channels, box.channels,
                              {geometry.sources_per_group(), geometry.targets_per_group()}),
          .rows = axis_of(sources.rows, box.rows, geometry.rows),
          .columns = axis_of(sources.columns, box.columns, geometry.columns)};
}

}  // namespace spikeloom::seneca
