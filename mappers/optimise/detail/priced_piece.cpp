#include "mappers/optimise/detail/priced_piece.hpp"

#include <algorithm>

namespace spikeloom::optimise {
namespace {

// The effort of each part of the work.
constexpr double pricing_a_job = 700;
constexpr double listing_a_source = 60;

SliceCosts costs_on(const Site& site, const Population& layer, const SliceJobs& jobs) {
  const auto estimate = [&](const SliceWork& work) {
    return site.capacity->estimate(layer, work, site.clock_hz);
  };
  SliceWork quiet = jobs.evaluation;
  quiet.spikes = 0;
  quiet.learning.clear();
  if (const NeuronTraits& traits = layer.model->traits(); traits.event_driven && !traits.competes) {
    quiet.updates = 0;
  }
  SliceCosts costs{.waking = estimate(quiet), .updating = estimate(jobs.evaluation)};
  costs.updating += {-costs.waking.seconds, -costs.waking.joules, -costs.waking.shared_bits,
                     -costs.waking.spillable_bits};
  for (const InputJob& input : jobs.inputs) {
    costs.inputs.push_back(estimate(input.work));
  }
  return costs;
}

void find_variation(const LayoutContext& context, PricedSlice& slice) {
  const Network& network = context.problem.network;
  const NeuronTraits& traits = network[slice.layer].model->traits();
  BySample spikes_around = BySample::Zero();
  BySample synapses = BySample::Zero();
  auto job = slice.jobs.inputs.begin();
  for (const Projection& input : network.inputs_of(slice.layer)) {
    const auto& [reach, work] = *job++;
    const Box box = reach.runs.empty() ? reach.box : network[input.source].shape.box();
    slice.inputs.push_back(context.variation.against_mean(input.source, box));
    spikes_around += context.variation.spikes_around(input.source, box);
    synapses += static_cast<float>(work.synapses()) * slice.inputs.back();
  }
  slice.updates = slice.spikes =
      context.variation.against_mean(slice.layer, slice.neurons.bounds());
  if (const auto usual = static_cast<float>(context.variation.mean(synapses));
      traits.event_driven && usual > 0) {
    slice.is_woken = spikes_around.min(1);
    slice.updates = (slice.spikes + synapses / usual) / 2;
  }
}

void add_slice(LayoutContext& context, const Placement& placed, PricedPiece& piece) {
  const MappingProblem& problem = context.problem;
  PricedSlice slice{placed.population, placed.neurons,
                    context.work.jobs_of(placed.population, placed.neurons)};
  find_variation(context, slice);
  const SliceDemand demand = problem.demand(placed, slice.jobs.inputs_in_all());
  for (const CoreClass kind : context.classes.ids()) {
    const Site& site = *context.classes[kind];
    SliceCosts costs = costs_on(site, problem.network[slice.layer], slice.jobs);
    piece.seconds[kind] += costs.waking.seconds + costs.updating.seconds;
    for (const Estimate& input : costs.inputs) {
      piece.seconds[kind] += input.seconds;
    }
    piece.needs[kind] += site.capacity->needs(demand);
    piece.shared_bits[kind] += site.capacity->shared_bits_for(demand);
    context.operations += pricing_a_job * static_cast<double>(costs.inputs.size() + 2);
    slice.costs.add(std::move(costs));
  }
  piece.operations += slice.jobs.evaluation.updates + slice.jobs.evaluation.synapses();
  for (const InputJob& input : slice.jobs.inputs) {
    piece.operations += input.work.synapses();
    context.operations += input.reach.runs.empty() ? 0 : listing_a_source * input.reach.neurons;
  }
  piece.slices.push_back(std::move(slice));
}

std::shared_ptr<const PricedPiece> price_slices(LayoutContext& context,
                                                const std::vector<Placement>& slices,
                                                std::optional<Box> box) {
  const std::size_t classes = context.classes.size();
  PricedPiece piece{.box = box,
                    .needs = IndexedVector<CoreClass, Resources>(classes),
                    .shared_bits = IndexedVector<CoreClass, std::int64_t>(classes),
                    .seconds = IndexedVector<CoreClass, double>(classes)};
  for (const Placement& slice : slices) {
    add_slice(context, slice, piece);
  }
  return std::make_shared<PricedPiece>(std::move(piece));
}

std::optional<Box> find_common_box(const LayerGroup& group, const std::vector<Placement>& slices,
                                   const Network& network) {
  const auto is_widest = [&](const Placement& slice) {
    return slice.neurons.shape() == group.shape;
  };
  const auto are_equal = [](const Placement& one, const Placement& other) {
    return one.population == other.population && one.neurons.is_box() &&
           one.neurons.bounds() == other.neurons.bounds();
  };
  const auto widest = std::ranges::find_if(slices, is_widest);
  if (widest == slices.end() || group.is_irregular) {
    return std::nullopt;
  }
  const Box& box = widest->neurons.bounds();
  return std::ranges::equal(slices, slices_in(group, box, network), are_equal) ? std::optional(box)
                                                                               : std::nullopt;
}

}  // namespace

std::shared_ptr<const PricedPiece> price_piece(LayoutContext& context, std::size_t group,
                                               const Box& box) {
  return price_slices(context, slices_in(context.groups[group], box, context.problem.network), box);
}

std::shared_ptr<const PricedPiece> price_piece(LayoutContext& context, std::size_t group,
                                               const std::vector<Placement>& slices) {
  return price_slices(context, slices,
                      find_common_box(context.groups[group], slices, context.problem.network));
}

}  // namespace spikeloom::optimise
