#include "report/html/design_preview.hpp"

#include <filesystem>
#include <optional>

#include "arch/costs/violations.hpp"
#include "arch/description/core_section.hpp"
#include "arch/planning/plan.hpp"
#include "mappers/pass_order.hpp"
#include "report/html/floor_plan.hpp"
#include "report/html/matrix_picture.hpp"

namespace spikeloom {
namespace {

/// A form may copy an inherited value into a file in `home`, where a path must still lead to its
/// file.
std::string text_for(const std::string& home, const Node& scalar) {
  namespace fs = std::filesystem;
  const fs::path file = fs::absolute(fs::path(scalar.folder) / ".") / scalar.text;
  std::error_code is_no_file;
  const bool has_a_files_name = scalar.text.find_first_of("./") != std::string::npos;
  const bool would_move = scalar.folder != home && fs::path(scalar.text).is_relative();
  if (!would_move || !has_a_files_name || !fs::exists(file, is_no_file)) {
    return scalar.text;
  }
  return fs::proximate(file, fs::absolute(fs::path(home) / "."), is_no_file);
}

/// Every scalar stays text, so that it can be written back as it was.
Value as_written(const Node& node, const std::string& home) {
  Value::List items;
  Value::Map entries;
  switch (node.kind) {
    case Node::Kind::scalar:
      return text_for(home, node);
    case Node::Kind::list:
      for (const Node& child : node.children) {
        items.push_back(as_written(child, home));
      }
      return items;
    case Node::Kind::map:
      for (const Node& child : node.children) {
        entries.emplace_back(child.key, as_written(child, home));
      }
      return entries;
    default:
      return {};
  }
}

/// What `describe` has put into the part stays, even if it then meets a mistake.
Value describe_part(const std::function<void(Value&)>& describe) {
  Value part = Value::Map{};
  try {
    describe(part);
  } catch (const InputError& error) {
    part["error"] = error.what();
  }
  return part;
}

void add_floor(const Chip& chip, const IndexedVector<TileId, CoreResult>& cores,
               const Network& network, const Mapping& mapping, Value& part) {
  constexpr std::size_t most_drawn_cores = 1 << 16;
  const double area_m2 = chip.area_m2(network, mapping);
  part["area_m2"] = area_m2;
  part["violations"] = design_violations(chip, chip.contents(network, mapping), area_m2);
  if (cores.size() <= most_drawn_cores) {
    part["floor"] = describe_floor(chip, cores, nullptr);
  }
}

Chip preview_chip(const PreviewRequest& request, Value& part) {
  InputFiles files;
  const Document document =
      load_document(DocumentKind::chip, request.chip, request.assignments, files);
  part["written"] = as_written(document.settings, document.settings.folder);
  if (const Node* core = document.settings.find("core")) {
    part["written.core"] = as_written(with_inherited(*core, files), document.settings.folder);
  }
  Chip chip = build_chip(document, files);
  IndexedVector<TileId, CoreResult> empty_cores;
  for (const CoreSpec& core : chip.cores) {
    empty_cores.add({.kind = core.kind_name});
  }
  add_floor(chip, empty_cores, {}, {}, part);
  part["warnings"] = chip.warnings;
  return chip;
}

Workload preview_workload(const PreviewRequest& request, Value& part) {
  InputFiles files;
  const Document document = load_workload_document(request.workload, request.assignments, files);
  part["written"] = as_written(document.settings, document.settings.folder);
  part["type"] = name_workload_type(document, files);
  Workload workload = build_workload(document, files);
  files.add_warnings(workload.warnings);
  part["warnings"] = files.warnings();
  part["layers"] = describe_layers(workload.network);
  part["matrix"] = describe_matrix(workload.network);
  return workload;
}

void preview_mapping(const Chip& chip, const Workload& workload, std::uint64_t seed, Value& part) {
  const Plan plan(chip, workload, {.seed = seed});
  plan.routing_entries();
  add_floor(chip, plan.describe_cores(), plan.network(), plan.mapping(), part);
  part["passes"] = count_passes(plan.mapping());
}

}  // namespace

Value preview_design(const PreviewRequest& request) {
  std::optional<Chip> chip;
  std::optional<Workload> workload;
  Value preview = Value::Map{};
  preview["chip"] = describe_part([&](Value& part) { chip = preview_chip(request, part); });
  preview["workload"] =
      describe_part([&](Value& part) { workload = preview_workload(request, part); });
  if (request.maps && chip && workload) {
    preview["mapping"] = describe_part(
        std::bind_front(preview_mapping, std::cref(*chip), std::cref(*workload), request.seed));
  }
  return preview;
}

}  // namespace spikeloom
