#include "arch/description/core_section.hpp"

#include <fmt/core.h>

#include "base/registry.hpp"
#include "base/text.hpp"

namespace spikeloom {

Node with_inherited(Node section, InputFiles& files) {
  constexpr int longest_chain = 16;
  for (int length = 0; section.kind == Node::Kind::map && section.find("extends") != nullptr;
       ++length) {
    const Node reference = section.take("extends");
    read_text(reference, "core.extends");
    Node inherited = load_referenced(DocumentKind::chip, reference, files).take("core");
    if (inherited.kind != Node::Kind::map || length == longest_chain) {
      throw InputError(
          reference.where,
          fmt::format("{} has no core, or its core extends itself", quote(reference.text)),
          "Name a chip that describes one.");
    }
    inherited.overlay(section);
    section = std::move(inherited);
  }
  return section;
}

Value read_core(const Node& section, const std::string& name, CoreSpec& core, InputFiles& files) {
  return read_core_in(section, name, core, files, {});
}

Value read_core_in(const Node& section, const std::string& name, CoreSpec& core, InputFiles& files,
                   const CoreSurroundings& surroundings) {
  if (section.kind != Node::Kind::map || section.find("kind") == nullptr) {
    throw InputError(section.where, fmt::format("'{}.kind' is missing", name),
                     fmt::format("Write 'core: {{kind: ...}}' with one of: {}.",
                                 join(Registry<CoreKind>::names(), ", ")));
  }
  const Node& kind_node = *section.find("kind");
  std::unique_ptr<CoreKind> kind =
      Registry<CoreKind>::make(read_text(kind_node, name + ".kind"), kind_node.where);
  Schema schema(name + ".");
  schema.text({"kind", "", "The kind of core"}, core.kind_name);
  kind->declare(schema);
  Value resolved = schema.read(section);
  kind->check(section);
  kind->load(section, files);

  const Technology& technology = surroundings.technology;
  const std::vector<Cost> own_limits = kind->clock_limits(technology);
  std::vector<Cost> limits = surroundings.shared_clock_limits;
  limits.insert(limits.end(), own_limits.begin(), own_limits.end());
  core.voltage_v = surroundings.supply.resolve(technology, limits, core.clock_hz);
  core.max_clock_hz = technology.highest_clock_hz(own_limits, core.voltage_v);
  if (const OperatingPoint point{technology, core.voltage_v, core.clock_hz}; technology.scales) {
    kind->scale(point, surroundings.fifo);
    scale_to_supply(schema.costs(), point, section, name + ".");
  }
  core.costs = std::make_shared<const std::vector<Cost>>(schema.cost_values());
  core.kind = std::move(kind);
  return resolved;
}

}  // namespace spikeloom
