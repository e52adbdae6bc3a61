#include "mappers/optimise/detail/forecast.hpp"

#include "arch/planning/plan.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

struct PricedCase {
  const char* chip;
  const char* workload;
  Settings settings;
};

// Between them they have each kind of core, of synapse and of memory.
TEST(Forecast, PricesEachKindOfCoreAndSynapseNearlyAsTheSimulationDoes) {
  const std::string images = "workload.samples=8";
  const std::string steps = "workload.steps=60";
  for (const auto& [name, network, settings] : std::vector<PricedCase>{
           {"seneca", "lenet", {images}},
           {"seneca", "lenet", {images, "chip.noc.packet.format=compressed"}},
           {"seneca", "lenet", {images, "chip.core={weights_in: shared, weight_bits: 8}"}},
           {"seneca", "balanced", {steps}},
           {"seneca", "growth-transform", {"workload={neurons: 200, iterations: 4}"}},
           {"loihi", "lenet", {images}},
           {"loihi", "balanced", {steps}},
           {"gpu-9800gt", "lenet", {images}},
           {"gpu-9800gt", "life", {"workload.generations=8"}},
           {"mn3ir", "lenet", {images}}}) {
    SCOPED_TRACE(std::string(name) + " " + network + " " + settings.back());
    const Chip chip = load_chip(name, settings);
    const Workload workload = load_workload(network, settings);
    const Mapping mapping = draft_for(chip, workload);
    const Plan plan(chip, workload, {.mapping = mapping});
    const NetworkActivity activity = plan.problem().activity();
    optimise::LayoutContext context(plan.problem(), activity);
    const optimise::Forecast forecast =
        optimise::Forecaster(context).forecast(optimise::Layout(context, mapping));
    const Results results = simulate(chip, workload, {.mapping = mapping});
    const double joules = ratio(hardware(results).energy_j(), results.samples);
    EXPECT_NEAR(forecast.joules / joules, 1, 0.2);
    EXPECT_NEAR(forecast.seconds / hardware(results).mean_latency_s(), 1, 0.25);
  }
}

}  // namespace
}  // namespace spikeloom::test
