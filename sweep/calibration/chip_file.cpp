#include "sweep/calibration/detail/chip_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "arch/description/core_section.hpp"
#include "arch/description/detail/declared_keys.hpp"
#include "base/settings/yaml_reader.hpp"
#include "base/text.hpp"
#include "report/json.hpp"
#include "report/yaml.hpp"

namespace spikeloom::calibration {
namespace {

Node* child_named(Node& map, std::string_view name) {
  const auto child = std::ranges::find(map.children, name, &Node::key);
  return child == map.children.end() ? nullptr : &*child;
}

std::string kind_named_in(const Node& core) {
  const Node* kind = core.find("kind");
  return kind != nullptr ? kind->text : "";
}

void resolve_cores(Node& settings, InputFiles& files) {
  Node* core = child_named(settings, "core");
  Node* regions = child_named(settings, "regions");
  if (core != nullptr) {
    *core = with_inherited(*core, files);
  }
  if (core == nullptr || regions == nullptr) {
    return;
  }
  for (Node& region : regions->children) {
    if (Node* own = child_named(region, "core")) {
      // Without its `extends`, a core of the chip's own kind would inherit from the chip's core.
      Node resolved = with_inherited(*own, files);
      if (kind_named_in(resolved) != kind_named_in(*core)) {
        *own = std::move(resolved);
      }
    }
  }
}

/// Turns a chip's settings into what is written, with each path starting at another folder.
class ChipWriter {
 public:
  ChipWriter(const Document& chip, std::string folder) : folder_(std::move(folder)) {
    InputFiles files;
    for (const DeclaredKey& key : list_declared_keys(build_chip(chip, files).settings)) {
      if (key.declared.is_file) {
        file_keys_.insert(key.declared.key);
      }
    }
  }

  Value convert(const Node& node, const std::string& key) const {
    if (node.kind == Node::Kind::scalar) {
      return convert_scalar(node, key);
    }
    if (node.kind == Node::Kind::list) {
      Value::List items;
      for (const Node& item : node.children) {
        items.push_back(convert(item, fmt::format("{}.{}", key, items.size())));
      }
      return items;
    }
    Value::Map entries;
    for (const Node& entry : node.children) {
      entries.emplace_back(entry.key, convert(entry, key + "." + entry.key));
    }
    return node.kind == Node::Kind::map ? Value(entries) : Value();
  }

 private:
  Value convert_scalar(const Node& node, const std::string& key) const {
    const bool extends_file = node.key == "extends" &&
                              std::ranges::count(shipped_names(DocumentKind::chip), node.text) == 0;
    if ((extends_file || file_keys_.contains(key)) &&
        std::filesystem::path(node.text).is_relative()) {
      const auto path = std::filesystem::absolute(std::filesystem::path(node.folder) / node.text);
      return std::filesystem::proximate(path, folder_).string();
    }
    const std::optional<std::int64_t> number = parse_integer(node.text);
    return number && std::to_string(*number) == node.text ? Value(*number) : Value(node.text);
  }

  std::string folder_;
  std::set<std::string> file_keys_;
};

}  // namespace

Document load_starting_chip(const std::string& reference, const Location& named_at) {
  InputFiles files;
  Document chip{.name = std::filesystem::path(reference).stem()};
  chip.settings =
      load_referenced(DocumentKind::chip, {.text = reference, .where = named_at}, files);
  chip.description = chip.settings.take("description").text;
  chip.settings.take("standing");
  resolve_cores(chip.settings, files);
  return chip;
}

void set_text(Document& chip, const std::string& key, const std::string& text) {
  chip.settings.merge(parse_assignment(key + "=" + text, key).children.front());
}

Chip chip_for(const MeasuredRun& run, Document chip) {
  apply_assignments(DocumentKind::chip, run.assignments, chip.settings);
  InputFiles files;
  return build_chip(chip, files);
}

std::string chip_file_text(Document chip, const std::string& folder) {
  std::string text = fmt::format("format_version: {}\n", document_format_version);
  if (!chip.description.empty()) {
    // In quotes, so that no reader takes it for a number or a date.
    text += fmt::format("description: {}\n", trim(to_json(chip.description)));
  }
  const ChipWriter writer(chip, folder);
  text += to_yaml(Value::Map{{"standing", writer.convert(chip.settings.take("standing"), "")}});
  return text + to_yaml(writer.convert(chip.settings, "chip"));
}

}  // namespace spikeloom::calibration
