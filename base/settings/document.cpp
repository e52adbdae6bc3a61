#include "base/settings/document.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/confinement.hpp"
#include "base/installation.hpp"
#include "base/settings/scalar.hpp"
#include "base/settings/yaml_reader.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

namespace fs = std::filesystem;

std::string name_of(DocumentKind kind) {
  return std::array{"chip", "workload", "study"}.at(static_cast<std::size_t>(kind));
}

fs::path shipped_folder(DocumentKind kind) {
  return fs::weakly_canonical(fs::path(shipped_configs()) /
                              (kind == DocumentKind::study ? "studies" : name_of(kind) + "s"));
}

std::string explain_missing_shipped(DocumentKind kind) {
  return fmt::format(
      "The shipped files are missing from {}. If you copied the program, link to it instead.",
      shipped_folder(kind).string());
}

/// A bare name means the shipped file, so that a stray file of that name cannot shadow it.
std::string locate(DocumentKind kind, const Node& reference) {
  if (reference.kind == Node::Kind::list || reference.kind == Node::Kind::map) {
    throw InputError(reference.where, fmt::format("{} takes one name", quote(reference.key)),
                     fmt::format("Name one {}, which may extend another in turn.", name_of(kind)));
  }
  const std::vector<std::string> shipped = shipped_names(kind);
  if (std::ranges::find(shipped, reference.text) != shipped.end()) {
    return shipped_folder(kind) / (reference.text + ".yaml");
  }
  const fs::path path = fs::path(reference.folder) / reference.text;
  check_may_read({path, reference.where});
  std::error_code unreadable;
  if (reference.text.empty() || !fs::exists(path, unreadable)) {
    throw InputError(
        reference.where,
        fmt::format("{} is neither a file nor a shipped {}", quote(path.string()), name_of(kind)),
        shipped.empty() ? explain_missing_shipped(kind) : suggest(reference.text, shipped));
  }
  return path;
}

void set_folder(Node& node, const std::string& folder) {
  node.folder = folder;
  for (Node& child : node.children) {
    set_folder(child, folder);
  }
}

/// Makes the file's paths relative to its `folder`, if it names one.
void apply_folder_key(Node& settings) {
  const Node named = settings.take("folder");
  if (named.kind == Node::Kind::null) {
    return;
  }
  const FileName folder = read_file_name(named, "folder");
  if (std::error_code unreadable; !fs::is_directory(folder.path, unreadable)) {
    throw InputError(named.where, quote(folder.path) + " is no folder",
                     "Name the one that holds the input files.");
  }
  set_folder(settings, fs::canonical(folder.path));
}

/// Reads one file and those that it extends. `chain` lists the files that led here.
Node load_extended(DocumentKind kind, const Node& reference, std::vector<std::string> chain,
                   InputFiles& files) {
  const std::string path = locate(kind, reference);
  std::error_code unresolved;
  const std::string identity = fs::canonical(path, unresolved);
  const bool is_circular = !unresolved && std::ranges::find(chain, identity) != chain.end();
  chain.push_back(identity);
  if (is_circular) {
    throw InputError(reference.where, "'extends' goes in a circle: " + join(chain, " -> "),
                     "Remove one of these 'extends' keys.");
  }

  Node node = parse_yaml(files.read_text({path, reference.where}, largest_yaml), path);
  if (node.kind != Node::Kind::map) {
    throw InputError({path}, fmt::format("this is not the description of a {}", name_of(kind)),
                     "Write 'key: value' lines; 'spikeloom describe' lists the keys.");
  }
  check_version(node.take("format_version"), document_format_version);
  node.where = {path};
  // A study's folder is also that of its points, so its own reader takes it.
  if (kind != DocumentKind::study) {
    apply_folder_key(node);
  }
  const Node parent = node.take("extends");
  if (parent.kind == Node::Kind::null) {
    return node;
  }
  Node merged = load_extended(kind, parent, chain, files);
  merged.take("description");
  merged.overlay(node);
  merged.where = node.where;
  merged.folder = node.folder;
  return merged;
}

/// What the assignments that are meant for this kind of document change.
std::vector<Node> changes_for(DocumentKind kind, const std::vector<std::string>& assignments) {
  std::vector<Node> changes;
  for (const std::string& assignment : assignments) {
    const Node root = parse_assignment(assignment, "--set " + assignment);
    const Node& target = root.children.front();
    if ((target.key != "chip" && target.key != "workload") || target.kind != Node::Kind::map) {
      throw InputError(root.where, "the key must start with 'chip.' or 'workload.'",
                       "For example: --set chip.core.npes=16");
    }
    if (target.key == name_of(kind)) {
      changes.push_back(target);
    }
  }
  return changes;
}

}  // namespace

void check_version(const Node& version, int newest) {
  if (version.kind == Node::Kind::null) {
    return;
  }
  const std::int64_t number = parse_integer(version.text).value_or(0);
  if (number < 1 || number > newest) {
    throw InputError(
        version.where,
        fmt::format("this Spikeloom cannot read format_version {}", quote(version.text)),
        fmt::format("It reads up to version {}; a later one needs a later Spikeloom.", newest));
  }
}

std::vector<std::string> shipped_names(DocumentKind kind) {
  std::vector<std::string> names;
  std::error_code none_shipped;
  for (const fs::directory_entry& file :
       fs::directory_iterator(shipped_folder(kind), none_shipped)) {
    if (file.path().extension() == ".yaml") {
      names.push_back(file.path().stem());
    }
  }
  std::ranges::sort(names);
  return names;
}

bool is_shipped(DocumentKind kind, const Location& where) {
  return fs::path(where.file).parent_path() == shipped_folder(kind);
}

Node load_referenced(DocumentKind kind, const Node& reference, InputFiles& files) {
  return load_extended(kind, reference, {}, files);
}

Document load_document(DocumentKind kind, const std::string& reference,
                       const std::vector<std::string>& assignments, InputFiles& files) {
  Document document{.name = fs::path(reference).stem()};
  document.settings = load_extended(kind, {.text = reference}, {}, files);
  document.description = document.settings.take("description").text;
  apply_assignments(kind, assignments, document.settings);
  return document;
}

void apply_assignments(DocumentKind kind, const std::vector<std::string>& assignments,
                       Node& settings) {
  const std::vector<Node> changes = changes_for(kind, assignments);
  for (const Node& change : changes) {
    settings.overlay(change);
  }
  // A change of kind drops its section's keys, but must not drop those that were set with it.
  for (const Node& change : changes) {
    settings.merge(change);
  }
}

}  // namespace spikeloom
