#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <span>
#include <vector>

#include "network/driver.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// A spike as it crosses a `ChipModule`'s sockets, in the host's byte order.
struct SpikeRecord {
  std::uint32_t layer = 0;
  std::uint32_t step = 0;  ///< Counted from its sample's start.
  std::uint32_t neuron = 0;
  std::int32_t value = 1;

  auto operator<=>(const SpikeRecord&) const = default;
};

/// A driver whose samples come from outside while the chip runs.
class Mailbox : public Driver {
 public:
  /// `on_output` gets the spikes that reach the host.
  Mailbox(const Network& network, std::function<void(std::span<const SpikeRecord>)> on_output)
      : network_(network), on_output_(std::move(on_output)) {}

  /// To the sample that is open.
  void add(std::span<const SpikeRecord> spikes);
  /// Throws std::invalid_argument, and drops the sample, if the network cannot take it.
  void close_sample(std::uint32_t steps, double arrival_s);
  /// Returns how many steps it had.
  std::uint32_t finish_sample();

  std::uint64_t sample_count() const override { return closed_; }
  Sample sample(std::uint64_t index) override;
  void observe(PopulationId population, Step step, std::span<const Spike> spikes) override;
  Answer answer() const override;
  /// So that each sample's output comes before the next one's.
  bool is_adaptive() const override { return true; }

 private:
  void check(const SpikeRecord& spike, std::uint32_t steps) const;

  const Network& network_;
  std::function<void(std::span<const SpikeRecord>)> on_output_;
  std::vector<SpikeRecord> open_;
  /// The first is on the chip, or is the next to go there.
  std::deque<Sample> waiting_;
  Step finished_until_ = 0;
  std::uint64_t closed_ = 0;
};

}  // namespace spikeloom
