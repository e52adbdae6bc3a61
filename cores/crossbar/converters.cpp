#include "cores/crossbar/converters.hpp"

#include <algorithm>
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/settings/schema.hpp"
#include "network/features.hpp"
#include "network/neurons/input_filter.hpp"

namespace spikeloom::crossbar {
namespace {

/// Energy and area double with each bit, as in Walden's figure of merit (1999). The time is that of
/// successive approximation, which finds one bit after another.
void scale_to_resolution(Converter& converter) {
  for (Cost* cost : {&converter.energy, &converter.area}) {
    if (converter.bits && cost->at.width_bits) {
      cost->scale(std::exp2(static_cast<double>(*converter.bits) - *cost->at.width_bits));
    }
    cost->at.width_bits.reset();
  }
  const auto bits = static_cast<double>(converter.bits.value_or(1));
  converter.time.scale(take_ratio(converter.time.at.width_bits, bits));
}

}  // namespace

Feed feed_of(const Network& network, PopulationId layer) {
  const std::vector<Projection>& inputs = network.inputs_of(layer);
  const auto is_sum = [&](const Projection& input) {
    return network[input.source].partial_sum_of.has_value();
  };
  if (!inputs.empty() && std::ranges::all_of(inputs, is_sum)) {
    return Feed::partial_sums;
  }
  const bool is_graded = needs_of(network, layer).inputs.contains(feature::graded_input);
  return is_graded ? Feed::graded : Feed::binary;
}

void Converters::declare(Schema& schema) {
  constexpr const char* with_input = "chip.core.converters.input.bits";
  constexpr const char* with_output = "chip.core.converters.output.bits";
  schema.integer({"converters.input.bits", "",
                  "Of a converter on each row, which lets it take graded spikes; none if unset"},
                 input.bits, {1, value_bits});
  schema.cost({"converters.input.energy", "0.39 pJ at 32 nm and 1 bit (Shafiee et al. 2016)",
               "To convert one value once", with_input},
              input.energy, Dimension::energy);
  schema.cost({"converters.input.area", "0.166 um2 at 32 nm and 1 bit (Shafiee et al. 2016)",
               "Of one input converter", with_input},
              input.area, Dimension::area);
  schema.cost({"converters.input.time", "0.5 ns at 32 nm and 1 bit (assumed)", "For it to settle",
               with_input, feature::graded_input},
              input.time, Dimension::time);
  schema.integer(
      {"converters.output.bits", "",
       "Of the converters on the columns, which make the neurons digital; none if unset"},
      output.bits, {2, 24});
  schema.integer({"converters.output.columns", "32",
                  "Columns that take turns at one converter (assumed)", with_output},
                 columns_per_output, {1, 1 << 20});
  schema.cost({"converters.output.energy", "1.67 pJ at 32 nm and 8 bits (Shafiee et al. 2016)",
               "To convert one sum once", with_output},
              output.energy, Dimension::energy);
  schema.cost({"converters.output.area", "1200 um2 at 32 nm and 8 bits (Shafiee et al. 2016)",
               "Of one output converter", with_output},
              output.area, Dimension::area);
  schema.cost({"converters.output.time", "0.833 ns at 32 nm and 8 bits (Shafiee et al. 2016)",
               "To convert one sum once", with_output},
              output.time, Dimension::time);
}

void Converters::scale() {
  scale_to_resolution(input);
  scale_to_resolution(output);
}

std::uint64_t Converters::passes(Feed feed) const {
  return feed == Feed::graded ? divide_up(value_bits, input.bits.value_or(value_bits)) : 1;
}

double Converters::area_m2(double rows, double columns) const {
  const double outputs = std::ceil(ratio(columns, columns_per_output));
  return (input.bits ? rows * input.area.value : 0) +
         (output.bits ? outputs * output.area.value : 0);
}

double Converters::delay_s(Feed feed, double columns) const {
  const double all_turns =
      std::min(static_cast<double>(columns_per_output), columns) * output.time.value;
  return (converts_input(feed) ? input.time.value : 0) + (converts_output(feed) ? all_turns : 0);
}

double Converters::energy_j(Feed feed, double inputs, double sums) const {
  return (converts_input(feed) ? inputs * input.energy.value : 0) +
         (converts_output(feed) ? sums * output.energy.value : 0);
}

void Converters::round_sums(Layer& layer, double full_scale) const {
  if (!output.bits || full_scale == 0) {
    return;
  }
  const double top = std::exp2(*output.bits - 1) - 1;
  const auto round = [top, level = full_scale / top](const FilteredInput& filtered) {
    for (double& sum : filtered.sums) {
      sum = level * std::clamp(round_to_even(sum / level), -top, top);
    }
  };
  layer.population.model =
      with_input_filter(layer.population.model, SelfContained<InputFilter>{round});
}

}  // namespace spikeloom::crossbar
