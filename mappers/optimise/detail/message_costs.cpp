#include "mappers/optimise/detail/message_costs.hpp"

namespace spikeloom::optimise {

MessageCosts::MessageCosts(const LayoutContext& context) : topology_(context.problem.topology) {
  const MappingProblem& problem = context.problem;
  const Population& any_layer = problem.network[problem.layers().front()];
  for (const Site* site : context.classes) {
    const auto cost_of_one = [&](auto SliceWork::* count) {
      SliceWork work = context.work.no_work();
      work.*count = 1;
      return site->capacity->estimate(any_layer, work, site->clock_hz);
    };
    on_cores_.add({cost_of_one(&SliceWork::packets_in), cost_of_one(&SliceWork::packets_out),
                   cost_of_one(&SliceWork::markers)});
  }
  const Position routers = problem.topology.routers_per_chip();
  for (const TileId tile : IndexRange<TileId>(problem.topology.tiles())) {
    const Position router = problem.topology.router_of(tile);
    places_.add({router, {router.x / routers.x, router.y / routers.y}});
  }
  if (const NocSettings& noc = problem.noc; noc.kind == Interconnect::mesh) {
    // The branches of a multicast share about half of their way.
    const double own_share = noc.multicast ? 0.5 : 1;
    const SliceWork packet = context.work.no_work();
    const double bits = packet.flits_per_packet * packet.flit_bits * own_share;
    hop_ = {ratio(noc.hop_cycles(), noc.clock_hz), bits * noc.energy_per_bit.value};
    crossing_ = {noc.chip_link.latency_s, bits * noc.chip_link.energy_per_bit.value};
    injection_s_ = packet.flits_per_packet / noc.clock_hz;
    link_share_ = own_share *
                  ratio(injection_s_,
                        hop_.seconds + (problem.topology.chip_count() > 1 ? crossing_.seconds : 0));
  }
}

}  // namespace spikeloom::optimise
