#include "report/html/floor_plan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "arch/assembly/mesh_results.hpp"
#include "noc/pathfinder.hpp"
#include "report/html/page.hpp"

namespace spikeloom {

namespace {

/// Some bins taken together, so that a large chip has few enough values.
struct Frames {
  std::size_t count = 0;
  std::size_t bins_each = 1;
  Ticks width = 0;
  Ticks end = 0;

  double ticks_in(std::size_t frame) const {
    return static_cast<double>(std::clamp<Ticks>(end - frame * width, 1, width));
  }
};

/// Each as a byte's share of the largest.
Value describe_loads(const std::vector<double>& values) {
  const double largest = values.empty() ? 0 : std::ranges::max(values);
  std::vector<std::uint8_t> bytes(values.size());
  std::ranges::transform(values, bytes.begin(), [largest](double value) {
    return static_cast<std::uint8_t>(std::ceil(255 * ratio(value, largest)));
  });
  return Value::Map{{"largest", largest}, {"bytes", to_base64(bytes)}};
}

/// By frame and row. `scale` turns amounts per tick into values. What exceeds `capacity` in a frame
/// moves to the next.
Value describe_series(const Bins& bins, std::size_t rows, const Frames& frames, auto scale,
                      double capacity = std::numeric_limits<double>::infinity()) {
  std::vector<double> values(frames.count * rows);
  for (std::size_t bin = 0; bin < std::min(frames.count * frames.bins_each, Bins::most); ++bin) {
    const std::size_t frame = bin / frames.bins_each;
    for (std::size_t row = 0; row < rows; ++row) {
      values[frame * rows + row] += scale(row) * bins.at(row, bin) / frames.ticks_in(frame);
    }
  }
  for (std::size_t at = 0; at < values.size(); ++at) {
    if (values[at] > capacity && at + rows < values.size()) {
      values[at + rows] += values[at] - capacity;
    }
    values[at] = std::min(values[at], capacity);
  }
  return describe_loads(values);
}

Value describe_timeline(const Chip& chip, const HardwareResults& hardware,
                        const Recording& recording) {
  constexpr std::size_t most_values = 3'000'000;
  const std::size_t cores = chip.topology.core_count();
  const std::size_t bins = recording.busy.bin_of(recording.end) + 1;
  Frames frames{.bins_each = std::min(
                    divide_up(bins * (3 * cores + recording.link_flits.rows()), most_values), bins),
                .end = recording.end};
  frames.width = frames.bins_each * recording.busy.width();
  frames.count = std::max<std::size_t>(divide_up(recording.end, frames.width), 1);

  // Over many flits, rounding up to whole cycles does not show.
  constexpr std::uint64_t many = 1 << 16;
  const double period = recording.ticks_per_second / chip.clock_hz;
  std::vector<double> ticks_per_flit(recording.link_flits.rows());
  for (std::size_t link = 0; link < ticks_per_flit.size(); ++link) {
    ticks_per_flit[link] = period * ratio(link_busy_cycles(chip, LinkId(link), many), many);
  }
  const auto as_it_is = [](std::size_t /*row*/) { return 1.0; };
  return Value::Map{{"frames", frames.count},
                    {"begin_s", 0},
                    {"frame_s", recording.seconds(frames.width)},
                    {"duration_s", hardware.duration_s},
                    {"busy", describe_series(recording.busy, cores, frames, as_it_is)},
                    {"queued", describe_series(recording.queued, cores, frames, as_it_is)},
                    {"unsent", describe_series(recording.unsent, cores, frames, as_it_is)},
                    {"links", describe_series(
                                  recording.link_flits, ticks_per_flit.size(), frames,
                                  [&](std::size_t link) { return ticks_per_flit[link]; }, 1)}};
}

/// Each router's centre and level, and for each link the router that it leads to, or -1.
Value describe_graph(const Topology& topology) {
  Value::List routers;
  for (std::size_t router = 0; router < topology.routers(); ++router) {
    const RouterGraph::Place place = topology.graph().place(router);
    routers.emplace_back(Value::List{place.centre_x, place.centre_y, place.level});
  }
  std::vector<std::int64_t> ends;
  for (const LinkId link : IndexRange<LinkId>(topology.hop_links())) {
    const std::size_t end = topology.end_of(link);
    ends.push_back(end == topology.start_of(link) ? -1 : static_cast<std::int64_t>(end));
  }
  return Value::Map{{"routers", routers}, {"ends", ends}};
}

/// Each with the time at which it dies.
Value describe_dead_links(const Chip& chip) {
  const Pathfinder paths(chip.topology);
  Value::List dead;
  for (const LinkId link : IndexRange<LinkId>(chip.topology.hop_links())) {
    std::size_t era = paths.eras();
    while (era > 0 && paths.is_dead(link, era - 1)) {
      --era;
    }
    if (era < paths.eras()) {
      dead.emplace_back(Value::List{link.value(), ratio(paths.start_of(era), chip.clock_hz)});
    }
  }
  return dead;
}

Value describe_faults(const std::vector<Fault>& faults) {
  Value::List described;
  for (const Fault& fault : faults) {
    const std::optional<Moment> since = fault.is_known_dead() ? Moment{}
                                        : fault.struck        ? fault.struck
                                                              : fault.detected;
    described.emplace_back(
        Value::Map{{"core", fault.core.value()},
                   {"kind", fault_kind_names()[static_cast<std::size_t>(fault.kind)]},
                   {"since_s", since ? since->seconds : Value()},
                   {"step", fault.struck ? fault.struck->step : Value()}});
  }
  return described;
}

}  // namespace

Value describe_floor(const Chip& chip, const IndexedVector<TileId, CoreResult>& cores,
                     const HardwareResults* hardware) {
  const Topology& mesh = chip.topology;
  Value::List described;
  for (const TileId id : cores.ids()) {
    const CoreResult& core = cores[id];
    const std::int64_t state_bits =
        core.memory_used_bits + core.spilt_bits - core.weight_bits - core.index_bits;
    const std::vector<std::int64_t> bytes{core.weight_bits / 8, core.index_bits / 8,
                                          std::max<std::int64_t>(state_bits / 8, 0),
                                          core.memory_bits / 8};
    described.emplace_back(Value::List{core.kind, core.layers, core.neurons, core.energy_j,
                                       core.busy_s,
                                       core.static_share * chip.cores[id].kind->leakage_w(),
                                       chip.cores[id].is_dead, bytes, chip.cores[id].clock_hz});
  }
  const auto pair = [](int x, int y) { return std::vector{x, y}; };
  const Position host = mesh.position(mesh.host());
  Value floor = Value::Map{{"size", pair(mesh.width(), mesh.height())},
                           {"cluster", pair(mesh.cluster().width, mesh.cluster().height)},
                           {"chips", pair(mesh.chips().x, mesh.chips().y)},
                           {"host", pair(host.x, host.y)},
                           {"has_mesh", chip.noc.kind == Interconnect::mesh},
                           {"energy_is_relative", chip.energy_is_relative},
                           {"dead_links", describe_dead_links(chip)},
                           {"cores", described}};
  if (!mesh.is_mesh()) {
    floor["graph"] = describe_graph(mesh);
  }
  floor["faults"] = describe_faults(hardware != nullptr ? hardware->faults : std::vector<Fault>{});
  if (hardware != nullptr && hardware->recording && hardware->recording->request.timeline) {
    floor["timeline"] = describe_timeline(chip, *hardware, *hardware->recording);
  }
  return floor;
}

Value describe_glimpse(const Glimpse& glimpse) {
  const Value::Map timeline{{"frames", 1},
                            {"begin_s", glimpse.begin_s},
                            {"frame_s", glimpse.end_s - glimpse.begin_s},
                            {"duration_s", glimpse.end_s},
                            {"busy", describe_loads(glimpse.utilisation)},
                            {"power", describe_loads(glimpse.power_w)},
                            {"queued", describe_loads(glimpse.input_flits)},
                            {"unsent", describe_loads(glimpse.output_flits)},
                            {"links", describe_loads(glimpse.link_utilisation)}};
  const Value::Map times{{"arrived_s", glimpse.arrived_s}, {"answered_s", glimpse.answered_s}};
  return Value::Map{
      {"timeline", timeline}, {"faults", describe_faults(glimpse.faults)}, {"times", times}};
}

}  // namespace spikeloom
