#include "mappers/eligible_cores.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>
#include <set>

#include "network/layer_names.hpp"

namespace spikeloom {
namespace {

constexpr const char* drop_pins = " To drop all pins, add --set chip.mapping.pins=null.";

bool applies(const Pin& pin, const Network& network, PopulationId layer) {
  const std::vector<PopulationId> named = select_layers_or_advise(network, pin.layers, drop_pins);
  const auto is_of_kind = [&](const Projection& input) {
    return input.connectivity->name() == pin.fed_by;
  };
  return std::ranges::binary_search(named, layer) &&
         (pin.fed_by.empty() || std::ranges::any_of(network.inputs_of(layer), is_of_kind));
}

bool allows(const Pin& pin, const Site& site) {
  const auto within = [](Span span, int place) {
    return span.first <= place && place <= span.second;
  };
  return (pin.kind.empty() || pin.kind == site.kind) && within(pin.x, site.position.x) &&
         within(pin.y, site.position.y);
}

/// What decides where one layer may go.
class Rules {
 public:
  Rules(const MappingProblem& problem, PopulationId layer)
      : problem_(problem), layer_(layer), pins_(pins_of(problem, layer)) {}

  const Pin* pin_against(const Site& site) const {
    const auto found =
        std::ranges::find_if(pins_, [&](const Pin* pin) { return !allows(*pin, site); });
    return found == pins_.end() ? nullptr : *found;
  }

  /// Why the core itself will not do. Empty if it will.
  std::string flaw_of(const Site& site) {
    const auto [known, is_new] = refusals_.try_emplace(site.capacity);
    if (is_new) {
      known->second = site.capacity->refusal(problem_.network, layer_);
    }
    return site.is_dead ? "is dead" : known->second;
  }

  [[noreturn]] void report_no_core() {
    const std::string& name = problem_.network[layer_].name;
    for (const Site& site : problem_.sites) {
      if (pin_against(site) == nullptr) {
        throw InputError(
            pins_.empty() ? problem_.chip : pins_.back()->where,
            fmt::format("no core can hold '{}': core {}, for one, {}", name,
                        describe(site.position), flaw_of(site)),
            pins_.empty()
                ? "Give the chip a core that can; docs/support.md says which do."
                : std::string("Change the layer to suit that core, or pin it to one that can.") +
                      drop_pins);
      }
    }
    throw InputError(pins_.back()->where, fmt::format("no core meets all the pins of '{}'", name),
                     "Check their kind, x and y against the chip. Places count from 0.");
  }

 private:
  const MappingProblem& problem_;
  PopulationId layer_;
  std::vector<const Pin*> pins_;
  std::map<const Capacity*, std::string> refusals_;
};

}  // namespace

std::vector<const Pin*> pins_of(const MappingProblem& problem, PopulationId layer) {
  std::vector<const Pin*> pins;
  for (const Pin& pin : problem.settings.pins) {
    if (applies(pin, problem.network, problem.network[layer].partial_sum_of.value_or(layer))) {
      pins.push_back(&pin);
    }
  }
  return pins;
}

EligibleCores find_eligible_cores(const MappingProblem& problem) {
  EligibleCores eligible(problem.network.populations().size());
  for (const PopulationId layer : problem.layers()) {
    Rules rules(problem, layer);
    for (const Site& site : problem.sites) {
      if (rules.pin_against(site) == nullptr && rules.flaw_of(site).empty()) {
        eligible[layer].push_back(site.tile);
      }
    }
    if (eligible[layer].empty()) {
      rules.report_no_core();
    }
  }
  return eligible;
}

void check_eligible(const MappingProblem& problem, PopulationId layer, TileId tile,
                    const Location& origin) {
  if (std::ranges::binary_search(problem.homes[layer], tile)) {
    return;
  }
  Rules rules(problem, layer);
  const Site& site = problem.site(tile);
  const Pin* pin = rules.pin_against(site);
  throw InputError(origin,
                   fmt::format("'{}' is placed on core {}, which {}", problem.network[layer].name,
                               describe(site.position),
                               pin != nullptr ? "is outside its pin at " + pin->where.text()
                                              : rules.flaw_of(site)),
                   "Move it to another core, or map again.");
}

EligibleCores narrow_eligible_cores(const MappingProblem& problem, std::int64_t cores,
                                    CoreOrder order) {
  std::set<std::vector<TileId>> distinct(problem.homes.begin(), problem.homes.end());
  std::vector<std::pair<std::size_t, TileId>> turns;
  for (std::vector<TileId> tiles : distinct) {
    order(tiles, problem.topology);
    for (std::size_t turn = 0; turn < tiles.size(); ++turn) {
      turns.emplace_back(turn, tiles[turn]);
    }
  }
  std::ranges::sort(turns);
  std::set<TileId> chosen;
  for (auto turn = turns.begin(); turn != turns.end() && std::ssize(chosen) < cores; ++turn) {
    chosen.insert(turn->second);
  }
  EligibleCores eligible = problem.homes;
  for (const PopulationId layer : problem.layers()) {
    std::erase_if(eligible[layer], [&](TileId tile) { return !chosen.contains(tile); });
    if (eligible[layer].empty()) {
      throw InputError(
          problem.chip,
          fmt::format("{} cores leave none where '{}' may go", cores, problem.network[layer].name),
          "Raise chip.mapping.cores.");
    }
  }
  return eligible;
}

std::int64_t count_cores(const EligibleCores& eligible) {
  std::vector<std::int64_t> all;
  for (const std::vector<TileId>& tiles : eligible) {
    for (const TileId tile : tiles) {
      all.push_back(tile.value());
    }
  }
  return total_size(to_runs(std::move(all)));
}

void sort_from_host(std::vector<TileId>& tiles, const Topology& topology) {
  const Position host = topology.position(topology.host());
  std::ranges::sort(tiles, {}, [&](TileId tile) {
    const Position at = topology.position(tile);
    const int across = std::abs(at.x - host.x);
    const int down = std::abs(at.y - host.y);
    return std::tuple(std::max(across, down), across < down, across + down, tile);
  });
}

}  // namespace spikeloom
