// What release 0.1.0 offered for running a contest on tiles. The ordinary host and cores do it now.
#pragma once

#include <memory>
#include <vector>
#include "arch/planning/connection_lists.hpp"
#include "cores/stepped/stepped_core.hpp"
#include "cores/sync/host.hpp"
#include "memory/storage_settings.hpp"
#include "network/neurons/k_winners.hpp"

namespace spikeloom {

class Storage;

/// The phases of the released protocol. No message carries them.
enum class Wave : std::uint8_t {
  external,  ///< To one core only, and without an answer: neurons that join the next packet.
  /// The last verdict, and whether another cycle follows. The answer is a balance: increments sent
  /// less those received.
  advance,
  poll,  ///< The answer is the balance, and then the tally.
  tie,   ///< A level and a window of keys. The answer is the number below it, and then the keys in
         ///< it.
  answer,  ///< Of the current wave.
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

inline std::unique_ptr<HostTile> make_contest_host(const TileContext& context, Driver& driver) {
  return std::make_unique<Host>("host", context, driver, RunAhead{});
}

inline void check_contest_fits_host(const ChipRun& run) {
  check_unicast_routes_fit(run);
}

}  // namespace spikeloom
