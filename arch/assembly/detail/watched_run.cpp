#include "arch/assembly/detail/watched_run.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "arch/assembly/mesh_results.hpp"
#include "arch/watcher.hpp"
#include "cores/sync/host.hpp"
#include "noc/mesh.hpp"

namespace spikeloom {
namespace {

/// Turns the totals of a running chip into means. A tile or a link may have been given work that
/// lies ahead of the kernel, so what does not fit into one glimpse is kept for the next.
class LoadGauge {
 public:
  explicit LoadGauge(const WatchedChip& watched)
      : watched_(watched),
        cores_(watched.chip.topology.core_count()),
        shown_link_cycles_(watched.chip.topology.hop_links()) {}

  Glimpse read(Ticks end) {
    const Ticks begin = std::exchange(last_read_, std::max(end, last_read_));
    Glimpse glimpse{seconds(begin), seconds(last_read_)};
    read_cores(static_cast<double>(last_read_ - begin), glimpse);
    read_links(glimpse);
    read_samples(glimpse);
    for (const std::vector<Fault>& faults : watched_.context.faults) {
      glimpse.faults.insert(glimpse.faults.end(), faults.begin(), faults.end());
    }
    return glimpse;
  }

 private:
  /// The parts of a core's totals that glimpses have shown.
  struct Shown {
    double busy_ticks = 0;
    double joules = 0;
    double input_flit_ticks = 0;
    double output_flit_ticks = 0;
  };

  static double take(double total, double& shown, double share = 1) {
    const double more = share * std::max(total - shown, 0.0);
    shown += more;
    return more;
  }

  double seconds(Ticks ticks) const { return ratio(ticks, watched_.context.ticks_per_second); }

  std::vector<double> dynamic_joules() const {
    for (const auto& [id, tile] : watched_.tiles) {
      tile->settle_accounts();
    }
    std::vector<double> joules(watched_.chip.topology.tiles());
    for (const LedgerLine& line : watched_.context.ledger.price(0)) {
      if (line.owner.core) {
        joules[line.owner.core->value()] += line.joules;
      }
    }
    return joules;
  }

  void read_cores(double ticks, Glimpse& glimpse) {
    const std::vector<double> joules = dynamic_joules();
    const std::vector<double> input = watched_.context.recording->queued.totals();
    const std::vector<double> output = watched_.context.recording->unsent.totals();
    for (const TileId id : cores_.ids()) {
      const auto tile = watched_.tiles.find(id);
      const auto busy =
          static_cast<double>(tile == watched_.tiles.end() ? 0 : tile->second->statistics().busy);
      Shown& shown = cores_[id];
      const double backlog = busy - shown.busy_ticks;
      const double share = backlog > ticks ? ticks / backlog : 1;
      glimpse.utilisation.push_back(ratio(take(busy, shown.busy_ticks, share), ticks));
      glimpse.power_w.push_back(
          ratio(take(joules[id.value()], shown.joules, share), glimpse.end_s - glimpse.begin_s) +
          watched_.chip.cores[id].kind->leakage_w());
      glimpse.input_flits.push_back(ratio(take(input[id.value()], shown.input_flit_ticks), ticks));
      glimpse.output_flits.push_back(
          ratio(take(output[id.value()], shown.output_flit_ticks), ticks));
    }
  }

  void read_links(Glimpse& glimpse) {
    const Chip& chip = watched_.chip;
    const double cycles = (glimpse.end_s - glimpse.begin_s) * chip.clock_hz;
    const MeshTraffic traffic = watched_.mesh.traffic();
    for (const LinkId link : shown_link_cycles_.ids()) {
      const Cycles taken = link_busy_cycles(chip, link, traffic.flits_by_link[link]);
      double& shown = shown_link_cycles_[link];
      const double until = std::min(static_cast<double>(taken), shown + cycles);
      glimpse.link_utilisation.push_back(ratio(take(until, shown), cycles));
    }
  }

  void read_samples(Glimpse& glimpse) const {
    constexpr std::size_t most_samples = 2000;
    const std::span<const Ticks> answered = watched_.host.answer_times();
    for (std::size_t sample = 0; sample < std::min(answered.size(), most_samples); ++sample) {
      glimpse.answered_s.push_back(seconds(answered[sample]));
      glimpse.arrived_s.push_back(seconds(answered[sample] - watched_.host.latencies()[sample]));
    }
  }

  const WatchedChip& watched_;
  Ticks last_read_ = 0;
  IndexedVector<TileId, Shown> cores_;
  IndexedVector<LinkId, double> shown_link_cycles_;
};

/// The simulated time until the next look, which should take about 10 ms of wall-clock time.
Ticks next_interval(Ticks last, std::chrono::duration<double> taken) {
  if (taken.count() > 0.02) {
    return std::max<Ticks>(last / 2, 1);
  }
  return taken.count() < 0.005 && last < end_of_time / 4 ? 2 * last : last;
}

}  // namespace

void run_watched(const WatchedChip& watched, Watcher& watcher) {
  LoadGauge gauge(watched);
  Ticks interval = 1;
  for (Ticks next = 0; next != end_of_time;) {
    const auto started = std::chrono::steady_clock::now();
    Kernel::run_until(next + std::min(interval, end_of_time - next));
    interval = next_interval(interval, std::chrono::steady_clock::now() - started);
    next = Kernel::next_activity();
    if (next != end_of_time && watcher.wants_glimpse()) {
      watcher.see(gauge.read(now()));
    }
  }
  watcher.see(gauge.read(watched.host.finish_time()));
}

}  // namespace spikeloom
