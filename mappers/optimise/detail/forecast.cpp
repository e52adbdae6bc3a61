#include "mappers/optimise/detail/forecast.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "mappers/detail/effort.hpp"

namespace spikeloom::optimise {
namespace {

// The effort of a forecast.
constexpr double scheduling_a_job = 70;
constexpr double scheduling_a_stream = 18;

float narrow(double number) {
  return static_cast<float>(number);
}

}  // namespace

Forecaster::Forecaster(LayoutContext& context)
    : context_(context),
      problem_(context.problem),
      flow_(context),
      costs_(context),
      shared_bit_s_(
          narrow(ratio(problem_.costs.shared_bit.seconds, problem_.topology.chip_count()))),
      cores_(problem_.sites.size()),
      taken_(cores_.size() * flow_.order.size()),
      senders_(flow_.order.size()) {
  // Where energy only breaks ties, the size of the chip must not sway the choice.
  const bool counts_all = problem_.settings.objective != Objective::latency;
  for (const Site& site : problem_.sites) {
    all_leakage_w_ += counts_all ? site.capacity->leakage_w() : 0;
  }
}

Forecast Forecaster::forecast(const Layout& layout) {
  occupy_cores(layout);
  const auto integrate_inputs = [&](PopulationId layer, bool awaited) {
    for (const DataFlow::Input& input : flow_.inputs[layer]) {
      if (input.is_awaited == awaited) {
        integrate(layout, input);
      }
    }
  };
  for (const PopulationId layer : flow_.order) {
    integrate_inputs(layer, true);
    problem_.network[layer].is_stimulus() ? send_stimulus(layout, layer) : evaluate(layout, layer);
  }
  for (const PopulationId layer : flow_.order) {
    integrate_inputs(layer, false);
  }
  Forecast result{.seconds_by_sample = finish_sample(), .cores = used_.size()};
  const float period = narrow(problem_.costs.sample_period_s);
  const BySample interval =
      result.seconds_by_sample / static_cast<float>(problem_.samples_in_flight);
  result.joules_by_sample = joules_ + static_joules(interval.max(period)) +
                            shared_bits_moved_ * narrow(problem_.costs.shared_bit.joules);
  result.joules = context_.variation.mean(result.joules_by_sample);
  result.seconds = context_.variation.mean(result.seconds_by_sample);
  result.fits = keep_to(hard_limits) && shared_bits_held_ <= problem_.shared_memory_bits &&
                std::ssize(used_) <= problem_.settings.cores.value_or(unlimited);
  // A layout that may miss its deadlines has to get faster first.
  constexpr float safe_share = 0.85F;
  const bool is_late = (period > 0 && interval.maxCoeff() > safe_share * period) ||
                       result.seconds_by_sample.maxCoeff() >= context_.too_slow_s;
  result.score = score_of(is_late ? Objective::latency : problem_.settings.objective, result.joules,
                          result.seconds, result.cores, !is_late && keep_to(soft_limits));
  result.simulation_effort = simulation_effort_;
  return result;
}

void Forecaster::occupy_cores(const Layout& layout) {
  host_free_at_ = memory_free_at_ = link_s_ = joules_ = shared_bits_moved_ = BySample::Zero();
  simulation_effort_ = 0;
  shared_bits_held_ = 0;
  for (const TileId core : std::exchange(used_, {})) {
    cores_[core] = {};
    std::fill_n(taken_.begin() + core.value() * flow_.order.size(), flow_.order.size(), 0);
  }
  for (std::size_t group = 0; group < context_.groups.size(); ++group) {
    for (std::size_t index = 0; index < layout.piece_count(group); ++index) {
      const TileId core = layout.cores(group)[index];
      if (!std::exchange(cores_[core].is_used, true)) {
        used_.push_back(core);
      }
      cores_[core].needs += layout.piece(group, index).needs[context_.class_of[core]];
      shared_bits_held_ += layout.piece(group, index).shared_bits[context_.class_of[core]];
    }
  }
  const MessageCosts::Place& host = costs_.place_of(problem_.topology.host());
  for (const TileId id : used_) {
    CoreState& core = cores_[id];
    const std::int64_t spilt = std::max<std::int64_t>(
        core.needs.memory_bits - context_.limits[context_.class_of[id]].memory_bits, 0);
    core.spilt_share = ratio(spilt, core.needs.memory_bits - core.needs.local_bits);
    core.free_at = narrow(costs_.between(host, costs_.place_of(id)).seconds);
    shared_bits_held_ += spilt;
    context_.operations += 2 * scheduling_a_job;
  }
}

/// Also adds the slice's output axons to `axons`.
double Forecaster::packets_sent(const Layout& layout, PopulationId layer, std::size_t slice,
                                double spikes, std::int64_t& axons) const {
  double copies = problem_.network[layer].readout == Readout::output ? spikes : 0;
  for (const DataFlow::Input& output : flow_.outputs[layer]) {
    if (!output.rides_along) {
      const Streams& streams = layout.streams(output.target, output.index);
      copies += streams.packets_out[slice];
      axons += static_cast<std::int64_t>(streams.axons_out[slice]);
    }
  }
  return problem_.noc.multicast ? std::min(context_.work.packets_for(layer, spikes), copies)
                                : copies;
}

void Forecaster::send_stimulus(const Layout& layout, PopulationId stimulus) {
  const Box whole = problem_.network[stimulus].shape.box();
  std::int64_t axons = 0;
  const double packets =
      packets_sent(layout, stimulus, 0, context_.work.spikes_in(stimulus, whole), axons);
  const BySample start = host_free_at_;
  host_free_at_ +=
      narrow(packets * costs_.injection_s()) * context_.variation.against_mean(stimulus, whole);
  senders_[stimulus] = {{start, host_free_at_, costs_.place_of(problem_.topology.host())}};
}

/// Adds so many times a job's energy, and returns its time with its waits for shared memory.
BySample Forecaster::charge(const Estimate& cost, const CoreState& core, const BySample& amount) {
  context_.operations += scheduling_a_job;
  joules_ += narrow(cost.joules) * amount;
  const double bits = cost.shared_bits + core.spilt_share * cost.spillable_bits;
  if (bits == 0) {
    return narrow(cost.seconds) * amount;
  }
  shared_bits_moved_ += narrow(bits) * amount;
  const ChipCosts& chip = problem_.costs;
  return narrow(chip.shared_latency_s) * amount.min(1) +
         narrow(std::max(cost.seconds, bits * chip.shared_bit.seconds)) * amount;
}

void Forecaster::evaluate(const Layout& layout, PopulationId layer) {
  senders_[layer].clear();
  for (const auto& [slice, piece] : layout.slices(layer)) {
    const TileId tile = layout.cores(context_.group_of[layer])[piece];
    const SliceCosts& own = slice->costs[context_.class_of[tile]];
    const Estimate& send = costs_.on(context_.class_of[tile]).send;
    const SliceWork& work = slice->jobs.evaluation;
    CoreState& core = cores_[tile];
    const double packets =
        packets_sent(layout, layer, senders_[layer].size(), work.spikes, core.needs.output_axons);
    const BySample seconds =
        charge(own.waking, core, slice->is_woken) + charge(own.updating, core, slice->updates) +
        charge(send, core, narrow(packets) * slice->spikes + narrow(work.evaluations));
    const BySample start = core.free_at.max(core.input_free_at).max(memory_free_at_);
    core.free_at = start + seconds;
    core.busy_s += seconds;
    senders_[layer].push_back({start, core.free_at, costs_.place_of(tile)});
    simulation_effort_ += work.synapses() * effort::listed_synapse + work.updates * effort::update +
                          work.spikes * effort::spike + work.evaluations * effort::step +
                          work.received() * effort::spike;
  }
}

Forecaster::Arrivals Forecaster::gather(std::span<const Stream> streams, PopulationId source,
                                        TileId core) {
  Arrivals arrivals{BySample::Constant(std::numeric_limits<float>::infinity()), BySample::Zero(),
                    BySample::Zero()};
  for (const Stream& stream : streams) {
    const Sender& sender = senders_[source][stream.source];
    const Estimate way = costs_.between(sender.place, costs_.place_of(core));
    const BySample start = sender.start + narrow(way.seconds);
    arrivals.first = arrivals.first.min(start);
    arrivals.mean_start += stream.share * start;
    arrivals.last = arrivals.last.max(sender.end + narrow(way.seconds));
    arrivals.packets += stream.packets;
    arrivals.way += {stream.share * way.seconds, stream.share * way.joules};
  }
  context_.operations += scheduling_a_stream * static_cast<double>(streams.size());
  return arrivals;
}

void Forecaster::integrate(const Layout& layout, const DataFlow::Input& input) {
  // Slices that hear a whole layer hear it at much the same time, so one stands for several.
  constexpr std::size_t alike = 16;
  const Streams& streams = layout.streams(input.target, input.index);
  const std::vector<Layout::SliceInPiece>& slices = layout.slices(input.target);
  const bool are_alike = streams.are_alike && senders_[input.source].size() > alike / 2;
  const BySample bits_before = shared_bits_moved_;
  BySample first = BySample::Constant(std::numeric_limits<float>::max());
  Arrivals arrivals;
  for (std::size_t index = 0; index < slices.size(); ++index) {
    const TileId tile = layout.cores(context_.group_of[input.target])[slices[index].piece];
    if (!are_alike || index % alike == 0) {
      arrivals = gather(streams.into(index), input.source, tile);
    }
    if (const std::size_t senders = streams.into(index).size(); senders > 0) {
      take_in(arrivals, input, *slices[index].slice, tile, senders);
      first = first.min(arrivals.first);
    }
  }
  // The cores share one memory, which serves one layer after another.
  const BySample transfer = (shared_bits_moved_ - bits_before) * shared_bit_s_;
  memory_free_at_ = (transfer > 0).select(memory_free_at_.max(first) + transfer, memory_free_at_);
}

void Forecaster::take_in(const Arrivals& arrivals, const DataFlow::Input& input,
                         const PricedSlice& slice, TileId tile, std::size_t senders) {
  const CoreClass kind = context_.class_of[tile];
  const MessageCosts::OnCore& unit = costs_.on(kind);
  const SliceWork& work = slice.jobs.inputs[input.index].work;
  const BySample& amount = slice.inputs[input.index];
  CoreState& core = cores_[tile];
  // A core takes a packet in once, however many of its slices need it.
  float& taken = taken_[tile.value() * flow_.order.size() + input.source.value()];
  const double fresh = std::max(1 - ratio(taken, work.events), 0.0);
  taken = std::max(taken, narrow(work.events));
  const double packets = fresh * arrivals.packets;
  const double markers = fresh * static_cast<double>(senders) *
                         std::max(context_.work.evaluations(input.source), flow_.rounds);
  Estimate cost = slice.costs[kind].inputs[input.index];
  cost += {packets * unit.receive.seconds, packets * (unit.receive.joules + arrivals.way.joules)};
  const BySample seconds = charge(cost, core, amount) + narrow(markers * unit.marker.seconds);
  const double marker_way_joules = problem_.noc.charges_sync ? arrivals.way.joules : 0;
  joules_ += narrow(markers * (unit.marker.joules + marker_way_joules));
  link_s_ +=
      narrow(costs_.link_seconds(arrivals.way)) * (narrow(packets) * amount + narrow(markers));

  const bool overlaps = context_.classes[kind]->capacity->overlaps_input();
  const BySample free_at = overlaps ? core.input_free_at : core.input_free_at.max(core.free_at);
  // A few early spikes do not keep it busy, so they are taken to come evenly up to the last.
  const BySample start = free_at.max(arrivals.first).max(2 * arrivals.mean_start - arrivals.last);
  core.input_free_at = (start + seconds).max(arrivals.last);
  (overlaps ? core.input_busy_s : core.busy_s) += seconds;
  context_.operations += scheduling_a_job;
  const double moving = problem_.noc.has_bounded_queues
                            ? (packets + markers) * effort::single_packet
                            : 2 * markers * effort::message + work.events * effort::update;
  simulation_effort_ +=
      moving + work.synapses() * (work.is_indexed ? effort::listed_synapse : effort::synapse);
}

/// Adds the synchronisation, and returns the latency.
BySample Forecaster::finish_sample() {
  const MessageCosts::Place& host = costs_.place_of(problem_.topology.host());
  BySample path = host_free_at_.max(memory_free_at_);
  BySample busiest = shared_bits_moved_ * shared_bit_s_;
  std::vector<std::size_t> routers;
  for (const TileId id : used_) {
    const CoreState& core = cores_[id];
    const float way = narrow(costs_.between(costs_.place_of(id), host).seconds);
    path = path.max(core.free_at.max(core.input_free_at) + way);
    busiest = busiest.max(core.busy_s).max(core.input_busy_s);
    routers.push_back(problem_.topology.router_at(costs_.place_of(id).router));
  }
  std::ranges::sort(routers);
  const std::int64_t routers_in_use = std::ranges::unique(routers).begin() - routers.begin();
  // A round's release reaches every core, and their reports climb a tree.
  const CoreClass kind = context_.class_of[used_.front()];
  const MessageCosts::OnCore& unit = costs_.on(kind);
  const auto cores = static_cast<double>(used_.size());
  const double round_s = context_.classes[kind]->capacity->barrier_s(routers_in_use) +
                         (1 + std::log2(cores)) * (unit.marker.seconds + costs_.hop().seconds);
  joules_ += narrow(flow_.rounds * cores * (2 * unit.marker.joules + unit.send.joules));
  // Of the four links of each router, the busiest has about twice its share.
  const BySample mesh_s = link_s_ / static_cast<float>(2 * routers_in_use);
  const BySample work_s = (path / narrow(flow_.overlapping_steps)).max(busiest);
  const BySample alone =
      work_s.max(mesh_s) + work_s.min(mesh_s) / 4 + narrow(flow_.rounds * round_s);
  return alone.max(busiest * static_cast<float>(problem_.samples_in_flight));
}

BySample Forecaster::static_joules(const BySample& seconds) const {
  const ChipCosts& chip = problem_.costs;
  double used_w = 0;
  BySample while_busy = BySample::Zero();
  for (const TileId id : used_) {
    const double leakage_w = problem_.site(id).capacity->leakage_w();
    used_w += leakage_w;
    while_busy += narrow(leakage_w * (1 - chip.idle_share)) * cores_[id].busy_s;
  }
  const double idle_w = chip.floor_w + used_w * chip.idle_share +
                        std::max(all_leakage_w_ - used_w, 0.0) * chip.unused_share;
  return while_busy + narrow(idle_w) * seconds;
}

bool Forecaster::keep_to(std::span<const ResourceName> limits) const {
  return std::ranges::all_of(used_, [&](TileId id) {
    return std::ranges::all_of(limits, [&](const ResourceName& resource) {
      return cores_[id].needs.*resource.amount <=
             context_.limits[context_.class_of[id]].*resource.amount;
    });
  });
}

}  // namespace spikeloom::optimise
