#pragma once

#include <algorithm>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "cores/tile/wiring.hpp"
#include "noc/message.hpp"

namespace spikeloom {

/// Steps that the host has released together. No core goes past the last released round.
struct Round {
  Step first = 0;
  Step end = 0;
  /// The same steps are released for each pass in turn.
  Pass pass = 0;

  /// A round without steps, in which the cores load a pass. So none runs before all have loaded.
  static Round loading(const Round& next) { return {next.first, next.first, next.pass}; }
  bool is_loading() const { return first == end; }
};

/// What one tile knows, from synchronisation messages alone, of how far the rest has come.
class Progress {
 public:
  Progress(const Network& network, const Wiring& wiring, TileId tile);

  void release(Round round);
  /// Takes in any message but spikes. Returns false if it cannot have enabled any work.
  bool note(const Message& message) {
    if (message.kind != Message::Kind::marker) {
      note_round(message);
      return true;
    }
    Source& source = sources_[message.population];
    return source.mark(message.slice, message.end) || source.spans_passes;
  }

  /// The released rounds that this tile has not closed, oldest first.
  const std::deque<Round>& rounds() const { return rounds_; }

  /// From the first step of the oldest of them to the end of the newest. One must be open.
  Range open_steps() const { return open_steps_; }

  /// For one of those steps.
  Step end_of_round_with(Step step) const {
    const auto holds_it = [step](const Round& round) { return step < round.end; };
    return holds_it(rounds_.front()) ? rounds_.front().end
                                     : std::ranges::find_if(rounds_, holds_it)->end;
  }

  /// Whether all spikes that `source` fires up to and in `step` have arrived. A round must be open.
  bool has_all(PopulationId source, Step step) const {
    return step < std::max(sources_[source].least, open_steps_.begin);
  }

  /// Closes the oldest round if every sender and every child in the report tree has finished it.
  /// Returns the first step with work for those children's cores.
  std::optional<Step> try_close_round();

  /// The senders that have not finished the oldest round.
  std::vector<SliceId> late_senders() const;
  std::size_t missing_reports() const;

 private:
  struct Sender {
    static constexpr SliceId none{~std::uint32_t{0}};

    SliceId slice = none;
    Pass pass = 0;
    Step end = never;  ///< Of its last marker.

    /// Whether it should have finished a round, and has not.
    bool is_late(const Round& round) const {
      return end < round.end && pass <= round.pass && !round.is_loading();
    }
  };

  /// The markers from the slices of one population.
  struct Source {
    /// A hash table by slice, whose size is a power of two. Their numbers seldom collide.
    std::vector<Sender> senders;
    Step least = never;
    std::uint32_t laggards = 0;  ///< How many ends equal `least`.
    /// Then a marker can end a round without moving `least`.
    bool spans_passes = false;

    void add(const Sender& sender);
    /// It must have been added.
    Sender& find(SliceId slice) {
      std::size_t place = slice.value();
      while (senders[place & (senders.size() - 1)].slice != slice) {
        ++place;
      }
      return senders[place & (senders.size() - 1)];
    }
    /// Returns whether `least` has moved.
    bool mark(SliceId slice, Step end) {
      laggards -= std::exchange(find(slice).end, end) == least ? 1 : 0;
      if (laggards > 0) {
        return false;
      }
      find_least();
      return true;
    }
    void find_least();
    bool has_finished(const Round& round) const;
  };

  struct Reports {
    Step end = 0;
    std::size_t count = 0;
    Step next_active = never;
  };

  void note_round(const Message& message);

  IndexedVector<PopulationId, Source> sources_;
  Range open_steps_;
  std::size_t children_;
  std::deque<Round> rounds_;
  /// For each round that has had any.
  std::vector<Reports> reports_;
};

}  // namespace spikeloom
