#pragma once

#include <algorithm>
#include <span>
#include <tuple>
#include <vector>

#include "noc/payload.hpp"

namespace spikeloom {

/// Collects the unicast spikes that reach one tile at `fast`, from any senders, into one burst.
/// Spikes alone never make their tile send, so it need not get them before its next other message.
class Gatherer {
 public:
  bool empty() const { return spikes_.empty(); }
  /// Whether the spikes of `burst` can join those that it has.
  bool takes(const MessageHeader& burst) const {
    return empty() || std::tie(population_, step_, address_) ==
                          std::tie(burst.population, burst.step, burst.address);
  }
  void prefetch_room() const { __builtin_prefetch(spikes_.data() + spikes_.size(), 1); }

  /// Their packets arrive from `first` until `last`.
  void add(const Message& burst, std::span<const Spike> spikes, TrafficSize size, Ticks first,
           Ticks last) {
    if (empty()) {
      std::tie(population_, step_, address_) =
          std::tie(burst.population, burst.step, burst.address);
      first_ = first;
      size_ = {};
      path_ = burst.path;
    } else if (first < first_) {
      path_ = burst.path;
    }
    for (const Spike& spike : spikes) {
      spikes_.push_back(spike);
    }
    size_ += size;
    first_ = std::min(first_, first);
    last_ = std::max(last_, last);
  }

  Ticks last_arrival() const { return last_; }

  /// Empties it into `message`, and returns when to deliver that. It may have arrived long ago.
  Ticks take(Message& message, Ticks present) {
    const Ticks delivery = std::max(first_, present);
    static_cast<MessageHeader&>(message) = {.population = population_,
                                            .step = step_,
                                            .size = size_,
                                            .spread = last_ - first_,
                                            .address = address_,
                                            .waited = delivery - first_};
    message.spikes.assign(spikes_.begin(), spikes_.end());
    message.path = std::move(path_);
    spikes_.clear();
    return delivery;
  }

 private:
  std::vector<Spike> spikes_;
  Step step_ = 0;
  PopulationId population_;
  Message::Address address_{};
  Ticks first_ = 0;
  Ticks last_ = 0;
  TrafficSize size_;
  PathStamp path_;  ///< Of the first to arrive.
};

}  // namespace spikeloom
