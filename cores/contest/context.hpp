#pragma once

#include <memory>
#include <vector>
#include "cores/tile/wiring.hpp"
#include "memory/storage_settings.hpp"
#include "network/engine/contest.hpp"

namespace spikeloom {

class Storage;

/// One cycle of a contest is a few waves. Each goes from the host to all cores, and comes back up
/// the report tree. docs/terabrain.md describes them.
enum class Wave : std::uint8_t {
  external,  ///< To one core only, and without an answer: neurons that join the next packet.
  /// The last verdict, and whether another cycle follows. The answer is a balance: increments sent
  /// less those received.
  advance,
  poll,  ///< The answer is the balance, and then the tally.
  tie,   ///< A level and a window of keys. The answer is the number below it, and then the keys in
         ///< it.
  answer,  ///< Of the wave in hand.
  answer_with_keys,
};

/// The places of an `advance`'s words.
enum AdvanceWord : std::uint8_t { verdict_level, verdict_key, sends_next };

/// The answers of a subtree, as they come in.
struct Answers {
  /// Words add up place by place. Keys, which follow the first word, are gathered.
  void add(std::span<const std::uint32_t> more, std::size_t first, bool are_keys);

  std::vector<std::uint32_t> words{0};
  std::size_t complete = 0;  ///< Of the children.
};

/// What the tiles of a contest share.
struct ContestContext {
  ContestContext(const KWinners& held, const Mapping& mapping, RouteTable& route_table);

  TileId owner_of(std::uint32_t neuron) const {
    auto part = static_cast<std::size_t>(parts_per_neuron * neuron);
    while (neuron < starts[part]) {
      --part;
    }
    while (neuron >= starts[part + 1]) {
      ++part;
    }
    return owners[part];
  }

  OutputRoute unicast(TileId source, TileId destination) const {
    return {routes.find(source, {destination})};
  }

  const KWinners& contest;
  RouteTable& routes;
  std::vector<std::int64_t> starts;
  std::vector<TileId> owners;
  double parts_per_neuron;

  ListPlace lists_in = ListPlace::local;
  std::vector<Storage*> storages;  ///< By chip, if the lists are there.
  std::unique_ptr<CounterMemory> arena;
  std::vector<std::uint32_t> scratch;
};

}  // namespace spikeloom
