#include "cores/rtl/kind.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "base/settings/schema.hpp"
#include "base/text.hpp"
#include "cores/rtl/core.hpp"
#include "cores/rtl/image.hpp"

namespace spikeloom::rtl {

void Kind::declare(Schema& schema) {
  std::vector<std::string> lanes;
  lanes.reserve(design_.makers.size());
  for (const auto& [count, make] : design_.makers) {
    lanes.push_back(std::to_string(count));
  }

  schema.choice({"lanes", lanes.back().c_str(), "Neurons that it works on at once"}, lanes,
                [this, lanes](std::size_t index) { settings().lanes = std::stoll(lanes[index]); });
  declare_simulation(schema);
  schema.file({"vectors", "", "A folder for each core's input and expected output, as hex"},
              settings().vectors);
  declare_costs(schema);
}

std::int64_t Kind::bits_for(const SliceDemand& demand) const {
  const std::int64_t patches = std::max(demand.inputs, demand.synapses.indices);
  return 32 * (demand.synapses.weights + words_per_patch * patches);
}

Capacity::Counts Kind::most() const {
  // Each slice starts at a word of flags.
  return {.neurons = design_.neurons - (flags_per_word - 1) * (design_.slices - 1),
          .slices = design_.slices};
}

Capabilities Kind::capabilities() const {
  return {.models = design_.models,
          .inputs = FeatureSet{feature::graded_input, feature::irregular_input},
          .rounds = false,
          .runs_free = false};
}

std::string Kind::refusal(const Network& network, PopulationId layer) const {
  if (std::string unmet = CoreKind::refusal(network, layer); !unmet.empty()) {
    return unmet;
  }
  const Population& population = network[layer];
  const bool has_state = population.model->traits().name != "threshold";
  if (population.reset_period != never && (has_state || !population.sample_parameters.empty())) {
    return "cannot reset its neurons between samples";
  }
  for (const Projection& input : network.inputs_of(layer)) {
    if (input.delay >= design_.slots || (input.delay > 0 && population.reset_period != never)) {
      return fmt::format("has no delays over {} steps, and none across a reset", design_.slots - 1);
    }
  }
  return number_refusal(Layer(network, layer));
}

/// By the shipped core's cycles, which will do to rank mappings for any other.
Estimate Kind::estimate(const Population& layer, const SliceWork& work, double clock_hz) const {
  const auto lanes = static_cast<double>(settings().lanes);
  const double cycles_for_vector = layer.graded ? 36 : 2;
  const double integrating =
      work.events + work.runs * (1 + std::ceil(work.run_length / lanes - 1e-6));
  const double evaluating = work.evaluations * (3 + work.neurons / flags_per_word) +
                            work.updates / lanes * cycles_for_vector;
  const double cycles = integrating + evaluating + 2 * work.spikes + work.markers;
  return {cycles / clock_hz, cycles * settings().cycle_energy.value};
}

std::unique_ptr<Tile> Kind::build(const TileContext& context) const {
  require_verilator(design_.makers.at(settings().lanes) != nullptr);
  return make_core(design_, settings(), context);
}

}  // namespace spikeloom::rtl
