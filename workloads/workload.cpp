#include "workloads/workload.hpp"

#include <fmt/core.h>

#include "base/registry.hpp"
#include "workloads/programs/replacement.hpp"

namespace spikeloom {

Workload build_workload(const Document& document, InputFiles& files) {
  const Node& settings = document.settings;
  require_setting(settings, "type",
                  fmt::format("Is this a workload? Add 'type' with one of: {}.",
                              join(Registry<WorkloadType>::names(), ", ")));
  const Node& type_node = *settings.find("type");
  std::string type_name = read_text(type_node, "workload.type");
  const auto type = Registry<WorkloadType>::make(type_name, type_node.where);

  Schema schema("workload.");
  schema.text({"type", "", "The kind of workload"}, type_name);
  type->declare(schema);
  ProgramReplacements programs;
  programs.declare(schema);
  Value resolved = schema.read(settings);

  Workload workload = type->build(settings, files);
  programs.apply(workload.network, files);
  workload.name = document.name;
  workload.settings = std::move(resolved);
  return workload;
}

void require_setting(const Node& settings, std::string_view key, std::string_view why) {
  if (settings.find(key) == nullptr) {
    throw InputError(settings.where, fmt::format("'workload.{}' is missing", key), why);
  }
}

}  // namespace spikeloom
