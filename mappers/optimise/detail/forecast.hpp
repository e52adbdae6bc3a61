#pragma once

#include <optional>
#include <vector>

#include "mappers/optimise/detail/data_flow.hpp"
#include "mappers/optimise/detail/message_costs.hpp"
#include "mappers/optimise/detail/score.hpp"

namespace spikeloom::optimise {

/// What a layout is expected to do.
struct Forecast {
  BySample joules_by_sample = BySample::Zero();
  BySample seconds_by_sample = BySample::Zero();
  // Their means.
  double joules = 0;
  double seconds = 0;
  std::size_t cores = 0;
  /// Whether it keeps to the limits that no mapping may break.
  bool fits = true;
  Score score{};
  /// What simulating a sample would take, as `effort` counts it.
  double simulation_effort = 0;
};

/// Schedules the work of measured samples on the cores, layer by layer. It takes microseconds where
/// a simulation takes milliseconds, but knows nothing of queues, and little of contention in the
/// mesh.
class Forecaster {
 public:
  /// `context` must outlive it.
  explicit Forecaster(LayoutContext& context);

  Forecast forecast(const Layout& layout);

 private:
  struct CoreState {
    BySample free_at = BySample::Zero();
    BySample busy_s = BySample::Zero();
    // The same for a receiving side that runs beside the rest.
    BySample input_free_at = BySample::Zero();
    BySample input_busy_s = BySample::Zero();
    bool is_used = false;
    Resources needs{};
    double spilt_share = 0;
  };

  /// A slice's spikes leave between the start and the end of its evaluation.
  struct Sender {
    BySample start;
    BySample end;
    MessageCosts::Place place;
  };

  /// When and from how far a job's input comes, over all its streams.
  struct Arrivals {
    BySample first;
    BySample mean_start;  ///< Weighted by the spikes.
    BySample last;
    double packets = 0;
    Estimate way{};  ///< Of a mean packet.
  };

  void occupy_cores(const Layout& layout);
  void send_stimulus(const Layout& layout, PopulationId stimulus);
  void evaluate(const Layout& layout, PopulationId layer);
  void integrate(const Layout& layout, const DataFlow::Input& input);
  Arrivals gather(std::span<const Stream> streams, PopulationId source, TileId core);
  void take_in(const Arrivals& arrivals, const DataFlow::Input& input, const PricedSlice& slice,
               TileId tile, std::size_t senders);
  double packets_sent(const Layout& layout, PopulationId layer, std::size_t slice, double spikes,
                      std::int64_t& axons) const;
  BySample charge(const Estimate& cost, const CoreState& core, const BySample& amount);
  BySample finish_sample();
  BySample static_joules(const BySample& seconds) const;
  bool keep_to(std::span<const ResourceName> limits) const;

  LayoutContext& context_;
  const MappingProblem& problem_;
  DataFlow flow_;
  MessageCosts costs_;
  float shared_bit_s_;  ///< With the memories of all chips at work.
  double all_leakage_w_ = 0;

  // Of the layout in hand.
  IndexedVector<TileId, CoreState> cores_;
  std::vector<TileId> used_;
  /// By core and source: the most spikes that any of its slices has taken from that layer.
  std::vector<float> taken_;
  IndexedVector<PopulationId, std::vector<Sender>> senders_;
  BySample host_free_at_;
  BySample memory_free_at_;
  BySample link_s_;  ///< The busy time of all links.
  BySample joules_;
  BySample shared_bits_moved_;
  std::int64_t shared_bits_held_ = 0;
  double simulation_effort_ = 0;
};

}  // namespace spikeloom::optimise
