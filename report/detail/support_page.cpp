#include "report/detail/support_page.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>
#include <set>

#include "arch/description/core_section.hpp"
#include "arch/load.hpp"
#include "base/registry.hpp"
#include "base/settings/yaml_reader.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

/// The kinds of the shipped chips' cores, by the words that select each.
using Kinds = std::map<std::string, std::shared_ptr<const CoreKind>>;

/// A shipped chip may narrow what its cores take, as Akida's input unit does. So the page judges
/// each kind with its default settings.
std::shared_ptr<const CoreKind> kind_with_defaults(const std::string& name) {
  InputFiles files;
  CoreSpec core{.clock_hz = 1};
  read_core(parse_yaml("kind: " + name, "the support page"), "core", core, files);
  return core.kind;
}

Kinds shipped_kinds() {
  std::set<std::string> names;
  for (const std::string& chip : shipped_names(DocumentKind::chip)) {
    for (const CoreSpec& core : load_chip(chip).cores) {
      names.insert(core.kind_name);
    }
  }
  Kinds kinds;
  for (const std::string& name : names) {
    kinds["`" + name + "`"] = kind_with_defaults(name);
  }
  kinds["`seneca` with firmware"] =
      load_chip("seneca", {"chip.core.controller=firmware"}).cores[TileId(0)].kind;
  return kinds;
}

std::string markdown_row(const std::vector<std::string>& cells) {
  return "| " + join(cells, " | ") + " |\n";
}

std::string table_head(const char* first, const Kinds& kinds) {
  std::vector<std::string> cells{first};
  for (const auto& [name, kind] : kinds) {
    cells.push_back(name);
  }
  return markdown_row(cells) + markdown_row(std::vector<std::string>(cells.size(), "---"));
}

std::string table_row(const std::string& first, const Kinds& kinds, auto cell_of) {
  std::vector<std::string> cells{first};
  for (const auto& [name, kind] : kinds) {
    cells.push_back(cell_of(*kind));
  }
  return markdown_row(cells);
}

std::string outcome_on(const Network& network, const CoreKind& kind,
                       std::vector<std::string>& reasons) {
  for (const PopulationId id : network.populations().ids()) {
    if (const std::string why = network[id].is_stimulus() ? "" : kind.refusal(network, id);
        !why.empty()) {
      if (std::ranges::count(reasons, why) == 0) {
        reasons.push_back(why);
      }
      return fmt::format("No ({})", std::ranges::find(reasons, why) - reasons.begin() + 1);
    }
  }
  return "Runs";
}

std::string workload_table(const Kinds& kinds) {
  std::string table = table_head("Workload", kinds);
  std::vector<std::string> reasons;
  for (const std::string& name : shipped_names(DocumentKind::workload)) {
    const Network network = load_workload(name).network;
    table += table_row("`" + name + "`", kinds,
                       [&](const CoreKind& kind) { return outcome_on(network, kind, reasons); });
  }
  for (std::size_t number = 1; number <= reasons.size(); ++number) {
    table += fmt::format("\n{}. The core {}.", number, reasons[number - 1]);
  }
  return table + "\n";
}

std::string capability_table(const Kinds& kinds) {
  using Kind = const CoreKind&;
  return table_head("Setting", kinds) +
         table_row("`numerics: device`", kinds,
                   [](Kind kind) { return kind.capabilities().rounds ? "Acts" : "Warns"; }) +
         table_row("`evaluation.on`", kinds,
                   [](Kind kind) { return kind.capabilities().runs_free ? "Acts" : "Refused"; }) +
         table_row("Dead cores and bit flips", kinds,
                   [](Kind kind) { return kind.takes_faults() ? "Act" : "Refused"; }) +
         table_row("Broken shaders", kinds,
                   [](Kind kind) { return kind.lanes() > 0 ? "Act" : "Refused"; });
}

void list_needs(const std::string& prefix, const std::vector<Declaration>& keys,
                std::map<std::string, std::set<std::string>>& keys_by_need) {
  for (const Declaration& declared : keys) {
    for (const std::string& need : declared.needs) {
      keys_by_need[need].insert("`" + prefix + declared.key + "`");
    }
  }
}

std::string needs_table() {
  std::map<std::string, std::set<std::string>> keys_by_need;
  list_needs("", chip_declarations(), keys_by_need);
  for (const auto& [name, entry] : Registry<CoreKind>::entries()) {
    list_needs("core.",
               declarations_of([&entry](Schema& schema) { entry.make()->declare(schema); }),
               keys_by_need);
  }
  for (const auto& [name, entry] : Registry<WorkloadType>::entries()) {
    list_needs("workload.",
               declarations_of([&entry](Schema& schema) { entry.make()->declare(schema); }),
               keys_by_need);
  }
  std::string table = "| Without | These keys have no effect |\n| --- | --- |\n";
  for (const auto& [need, keys] : keys_by_need) {
    table += markdown_row({need, join(std::vector(keys.begin(), keys.end()), ", ")});
  }
  return table;
}

}  // namespace

std::string support_page() {
  const Kinds kinds = shipped_kinds();
  return fmt::format(R"(# What runs where

`spikeloom reference support` writes this page from what layers, cores and settings declare.

## Workloads on kinds of core

A layer is placed only on a core that can run it, and a run is refused if some layer has no such core.
A number gives the reason for the first layer that a kind cannot run. On a [mixed chip](crossbar.md),
other cores can take that layer. Each kind has its default settings here. A chip's own settings can
change what its cores take, and decide whether the network fits their memory.

{}
## Settings on kinds of core

Where a setting acts, it acts on every workload that the core runs. There are two exceptions, and the
run warns of each: Terabrain's synapses have no weights to flip, and growth-transform neurons send a
value in every step, so `stuck-at-1` cannot change them. A fault is refused only on a core that holds a
layer, so any core can be dead from the start.

{}
## Settings that need something

If you change one of these keys and the run lacks what it needs, the run goes ahead with a warning. It
also warns of an energy that you have set and that no operation was charged at, of a fault that hits
no layer or never strikes, and of `numerics: device` that has changed no spike. Keys are the chip's unless
they start with `workload`.

{})",
                     workload_table(kinds), capability_table(kinds), needs_table());
}

}  // namespace spikeloom
