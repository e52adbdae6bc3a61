#include "mappers/optimise/cuts.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

#include "mappers/optimise/detail/work_model.hpp"

namespace spikeloom::optimise {
namespace {

/// The numbers of pieces that are worth trying along an axis: all small ones, the mesh's own
/// sides, and beyond that steps of about a quarter.
std::set<std::int64_t> ladder(std::int64_t extent, std::int64_t cores, const Extent& mesh) {
  std::set<std::int64_t> counts{std::min(extent, cores), mesh.columns.size(), mesh.rows.size()};
  for (std::int64_t count = 1; count < extent;
       count += std::max<std::int64_t>(
           static_cast<std::int64_t>(std::bit_floor<std::uint64_t>(count)) / 4, 1)) {
    counts.insert(count);
  }
  counts.erase(counts.upper_bound(std::min(extent, cores)), counts.end());
  return counts;
}

/// As large as any piece, and in the middle, where it has neighbours on all sides.
Box largest_piece(const Shape& shape, const Shape& grid) {
  const auto middle = [](std::int64_t extent, std::int64_t pieces) {
    const std::int64_t size = divide_up(extent, pieces);
    const std::int64_t first = std::min(extent * (pieces / 2) / pieces, extent - size);
    return Range{first, first + size};
  };
  return {middle(shape.channels, grid.channels), middle(shape.rows, grid.rows),
          middle(shape.columns, grid.columns)};
}

/// Adds the cost of one slice to `cut`, and returns its needs. Its sources are taken to be cut as
/// finely as it is.
Resources add_slice_cost(const MappingProblem& problem, const WorkModel& model,
                         const Placement& slice, Cut& cut) {
  const Site& core = problem.site(slice.tile);
  const auto pieces = static_cast<double>(cut.grid.size());
  const double hop_joules = problem.noc.kind == Interconnect::mesh
                                ? problem.noc.energy_per_bit.value * PacketFormat::event_bits
                                : 0;
  const auto add = [&](const SliceWork& work) {
    const Estimate cost =
        core.capacity->estimate(problem.network[slice.population], work, core.clock_hz);
    const Estimate& shared_bit = problem.costs.shared_bit;
    cut.piece_seconds += std::max(cost.seconds, pieces * cost.shared_bits * shared_bit.seconds);
    cut.piece_operations += work.synapses() + work.updates;
    cut.joules += cost.joules + cost.shared_bits * shared_bit.joules +
                  (work.received() + work.markers) * hop_joules;
  };
  SliceJobs jobs = model.jobs_of(slice.population, slice.neurons);
  auto job = jobs.inputs.begin();
  for (const Projection& input : problem.network.inputs_of(slice.population)) {
    auto& [reach, work] = *job++;
    const double senders =
        1 + pieces * ratio(reach.neurons, problem.network[input.source].shape.size());
    work.packets_in = senders * model.packets_for(input.source, work.events / senders);
    work.markers = (1 + senders) * model.evaluations(input.source);
    add(work);
    // Without multicast, its sources pay for a copy of each packet.
    if (!problem.noc.multicast) {
      SliceWork copies = model.no_work();
      copies.packets_out = work.packets_in;
      add(copies);
    }
  }
  jobs.evaluation.packets_out =
      jobs.evaluation.sent() + model.packets_for(slice.population, jobs.evaluation.spikes);
  add(jobs.evaluation);
  return core.capacity->needs(problem.demand(slice, jobs.inputs_in_all()));
}

/// A grid that is longer than the mesh has to be folded, which parts its neighbours. That is worth
/// it only for a clear gain.
double folding_penalty(const Shape& grid, const Extent& mesh) {
  const bool lies_flat =
      std::max(grid.rows, grid.columns) <= std::max(mesh.columns.size(), mesh.rows.size()) &&
      std::min(grid.rows, grid.columns) <= std::min(mesh.columns.size(), mesh.rows.size());
  return lies_flat ? 1 : 1.05;
}

/// For one sample, in a network of several passes.
double bits_loaded(const MappingProblem& problem, const NetworkActivity& activity,
                   const Capacity& core, const Placement& slice) {
  if (!problem.is_reloaded) {
    return 0;
  }
  const double rounds = std::ceil(ratio(activity[slice.population].steps, problem.steps_in_round));
  return rounds * static_cast<double>(core.bits_to_load(problem.demand(slice)));
}

Cut price(const MappingProblem& problem, const WorkModel& model, const LayerGroup& layer_group,
          const Extent& mesh, const Shape& grid) {
  const Box box = largest_piece(layer_group.shape, grid);
  const auto pieces = static_cast<double>(grid.size());
  Cut cut{grid};
  Resources needs;
  double loaded = 0;
  for (const Placement& slice : slices_in(layer_group, box, problem.network)) {
    needs += add_slice_cost(problem, model, slice, cut);
    loaded +=
        pieces * bits_loaded(problem, model.activity(), *layer_group.typical->capacity, slice);
  }
  cut.joules *= ratio(layer_group.shape.size(), box.size());
  cut.piece_share = needs.share_of(layer_group.typical->limits());
  // With several samples in flight, a layer that leaves cores to the others hides behind them.
  cut.seconds = cut.piece_seconds * std::max(ratio(1, problem.samples_in_flight),
                                             ratio(pieces, layer_group.homes.size()));
  cut.seconds *= folding_penalty(grid, mesh);
  // The pieces share one memory, so they load one after another.
  cut.seconds += loaded * problem.loading_a_bit.seconds;
  cut.joules += loaded * problem.loading_a_bit.joules;
  return cut;
}

std::vector<Cut> price_all(const MappingProblem& problem, const WorkModel& model,
                           const LayerGroup& layer_group) {
  const std::int64_t cores = std::ssize(layer_group.homes);
  const Extent mesh = extent_of(problem, layer_group.homes);
  std::vector<Cut> cuts;
  const std::int64_t divisible_channels = layer_group.competes ? 1 : layer_group.shape.channels;
  for (const std::int64_t channels : ladder(divisible_channels, cores, mesh)) {
    for (const std::int64_t rows : ladder(layer_group.shape.rows, cores / channels, mesh)) {
      for (const std::int64_t columns :
           ladder(layer_group.shape.columns, cores / channels / rows, mesh)) {
        cuts.push_back(price(problem, model, layer_group, mesh, {channels, rows, columns}));
      }
    }
  }
  // If no piece fits a core, the packer will cut the smallest further, or let it spill.
  const double bound = std::max(std::ranges::min(cuts, {}, &Cut::piece_share).piece_share, 1.0);
  std::erase_if(cuts, [bound](const Cut& cut) { return cut.piece_share > bound; });
  // Pieces below the grain are for where the cores are too small for anything larger.
  const double largest = std::ranges::max(cuts, {}, &Cut::piece_operations).piece_operations;
  const auto grain = static_cast<double>(problem.settings.least_work());
  const Shape coarsest = std::ranges::min(cuts, {}, &Cut::cores).grid;
  std::erase_if(cuts, [&](const Cut& cut) {
    return cut.piece_operations < std::min(grain, largest) && cut.grid != coarsest;
  });
  return cuts;
}

}  // namespace

Box Cut::piece(const Shape& shape, Coord place) const {
  const auto part = [](std::int64_t extent, std::int64_t pieces, std::int64_t index) {
    return Range{extent * index / pieces, extent * (index + 1) / pieces};
  };
  return {part(shape.channels, grid.channels, place.channel),
          part(shape.rows, grid.rows, place.row), part(shape.columns, grid.columns, place.column)};
}

CutChooser::CutChooser(const MappingProblem& problem, const NetworkActivity& activity,
                       const std::vector<LayerGroup>& layer_groups)
    : problem_(problem), layer_groups_(layer_groups) {
  const WorkModel model(problem, activity, WorkModel::Detail::by_layer);
  for (const LayerGroup& layer_group : layer_groups) {
    options_.push_back(price_all(problem, model, layer_group));
  }
}

// Every objective is energy plus time at some price in watts. For energy that is the leakage, and
// for the product it is the chip's whole power, which takes a few rounds to settle.
std::vector<Cut> CutChooser::choose(double fill) const {
  constexpr int rounds = 4;
  constexpr double time_alone = 1e4;
  double leakage = 0;
  for (const Site& site : problem_.sites) {
    leakage += site.capacity->leakage_w();
  }
  std::vector<Cut> cuts = choose_at(leakage, fill);
  const Objective objective = problem_.settings.objective;
  for (int round = 0; round < rounds && objective != Objective::energy; ++round) {
    Estimate total;
    for (const Cut& cut : cuts) {
      total = {total.seconds + cut.seconds, total.joules + cut.joules};
    }
    const double power = leakage + ratio(total.joules, total.seconds);
    cuts = choose_at(leakage + power * (objective == Objective::latency ? time_alone : 1), fill);
  }
  return cuts;
}

// Where the best cuts take too much room, a rent on room is raised until they do not.
std::vector<Cut> CutChooser::choose_at(double watts, double fill) const {
  const auto cheapest_at = [&](double rent) {
    std::vector<Cut> cuts;
    cuts.reserve(options_.size());
    for (const std::vector<Cut>& options : options_) {
      cuts.push_back(*std::ranges::min_element(options, {}, [&](const Cut& cut) {
        return cut.joules + watts * cut.seconds + rent * cut.cores();
      }));
    }
    return cuts;
  };
  std::vector<Cut> cuts = cheapest_at(0);
  if (fit(cuts, fill)) {
    return cuts;
  }
  double cost_without_rent = 0;
  for (const Cut& cut : cuts) {
    cost_without_rent += cut.joules + watts * cut.seconds;
  }
  constexpr double rent_range = 1e6;
  constexpr double precision = 1.5;
  double too_low = cost_without_rent / rent_range;
  double enough = cost_without_rent * rent_range;
  while (enough > precision * too_low) {
    const double rent = std::sqrt(too_low * enough);
    (fit(cheapest_at(rent), fill) ? enough : too_low) = rent;
  }
  return cheapest_at(enough);
}

bool CutChooser::fit(const std::vector<Cut>& cuts, double fill) const {
  return std::ranges::all_of(layer_groups_, [&](const LayerGroup& layer_group) {
    double cores = 0;
    for (std::size_t other = 0; other < cuts.size(); ++other) {
      cores += std::ranges::includes(layer_group.homes, layer_groups_[other].homes)
                   ? cuts[other].cores()
                   : 0;
    }
    return cores <= fill * static_cast<double>(layer_group.homes.size());
  });
}

}  // namespace spikeloom::optimise
