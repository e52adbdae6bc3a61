#include "base/settings/yaml_reader.hpp"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <yaml-cpp/depthguard.h>
#include <algorithm>
#include <filesystem>

#include "base/text.hpp"

namespace spikeloom {
namespace {

constexpr int deepest_nesting = 64;
constexpr int most_nodes = 500'000;
constexpr std::size_t most_keys = 1000;

void check_limit(std::size_t count, std::size_t most, const char* what, const Location& where) {
  if (count > most) {
    throw InputError(where, fmt::format("the YAML has more than {} {}", with_commas(most), what),
                     "Look for aliases that contain or multiply each other, and keep long lists of "
                     "numbers in files of their own.");
  }
}

/// A quick guess, because yaml-cpp would take seconds and gigabytes before it told us.
void check_size_roughly(const std::string& text, const Location& where) {
  for (const char mark : std::string_view(",[{\n")) {
    check_limit(std::ranges::count(text, mark) / 2, most_nodes, "values", where);
  }
}

/// Wraps `node` in one map for each part of a dotted key. "a[0].b" is "a.0.b".
Node nest(std::string dotted_key, Node node) {
  std::ranges::replace(dotted_key, '[', '.');
  std::erase(dotted_key, ']');
  std::vector<std::string_view> names = split(dotted_key, '.');
  if (names.size() > deepest_nesting) {
    throw InputError(node.where, "the key has too many parts", "Check it for stray dots.");
  }
  std::ranges::reverse(names);
  for (const std::string_view name : names) {
    node.key = name;
    Node map{.kind = Node::Kind::map, .where = node.where, .folder = node.folder};
    map.children.push_back(std::move(node));
    node = std::move(map);
  }
  return node;
}

void add_entries(Node& map, std::vector<Node> entries, bool may_share) {
  for (Node& entry : entries) {
    const auto earlier = std::ranges::find(map.children, entry.key, &Node::key);
    if (earlier == map.children.end()) {
      map.children.push_back(std::move(entry));
    } else if (may_share && earlier->kind == Node::Kind::map && entry.kind == Node::Kind::map) {
      add_entries(*earlier, std::move(entry.children), may_share);
    } else {
      throw InputError(entry.where, fmt::format("{} is given twice", quote(entry.key)),
                       fmt::format("Keep either this or the one on line {}.", earlier->where.line));
    }
  }
}

class Converter {
 public:
  Converter(std::string origin, bool is_file) : origin_(std::move(origin)), is_file_(is_file) {
    if (is_file) {
      folder_ = std::filesystem::path(origin_).parent_path();
    }
  }

  Node parse(const std::string& text) {
    check_size_roughly(text, {origin_});
    try {
      std::vector<YAML::Node> documents = YAML::LoadAll(text);
      const auto is_empty = [](const YAML::Node& document) { return document.IsNull(); };
      if (documents.size() > 1 && !std::all_of(documents.begin() + 1, documents.end(), is_empty)) {
        throw InputError(locate(documents[1].Mark()), "a second YAML document starts here",
                         "Keep one document in each file.");
      }
      return convert(documents.empty() ? YAML::Node() : documents.front(), 0);
    } catch (const YAML::DeepRecursion& error) {
      check_limit(error.depth(), deepest_nesting, "levels", locate(error.mark));
      throw;
    } catch (const YAML::Exception& error) {
      throw InputError(locate(error.mark), "this is not valid YAML: " + error.msg,
                       "Indent with spaces, close every bracket, and quote text that holds ': '.");
    }
  }

 private:
  Location locate(const YAML::Mark& mark) const {
    return is_file_ ? Location{origin_, mark.line + 1, mark.column + 1} : Location{origin_};
  }

  Node convert(const YAML::Node& yaml, int depth) {
    Node node{.where = locate(yaml.Mark()), .folder = folder_};
    bytes_ += yaml.Scalar().size();
    check_limit(depth, deepest_nesting, "levels", node.where);
    check_limit(++nodes_, most_nodes, "values", node.where);
    check_limit(bytes_ >> 20, largest_yaml >> 20, "MiB of text", node.where);
    check_limit(yaml.IsMap() ? yaml.size() : 0, most_keys, "keys in a map", node.where);
    if (yaml.IsScalar()) {
      node.kind = Node::Kind::scalar;
      node.text = yaml.Scalar();
    } else if (yaml.IsSequence()) {
      node.kind = Node::Kind::list;
      for (const YAML::Node& item : yaml) {
        node.children.push_back(convert(item, depth + 1));
      }
    } else if (yaml.IsMap()) {
      node.kind = Node::Kind::map;
      convert_entries(yaml, node, depth + 1);
    }
    return node;
  }

  void convert_entries(const YAML::Node& yaml, Node& map, int depth) {
    for (const auto& entry : yaml) {
      const std::string& key = entry.first.Scalar();
      bytes_ += key.size();
      Node value = convert(entry.second, depth);
      value.where = locate(entry.first.Mark());
      const bool is_dotted = key.find('.') != std::string::npos;
      add_entries(map, nest(key, std::move(value)).children, is_dotted);
    }
  }

  std::string origin_;
  bool is_file_;
  std::string folder_;
  int nodes_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace

Node parse_yaml(const std::string& text, const std::string& file) {
  return Converter(file, true).parse(text);
}

Node parse_assignment(const std::string& assignment, const std::string& origin) {
  const std::size_t equals = assignment.find('=');
  const std::string value(equals == std::string::npos ? "" : trim(assignment.substr(equals + 1)));
  if (value.empty()) {
    throw InputError({origin}, "the value is missing",
                     "Write KEY=VALUE, or KEY=null for the default.");
  }
  // The shell has delimited the value already, so a path with '#' or ': ' needs no YAML quotes.
  const bool is_yaml = value.find_first_of("[{\"'") == 0 || value == "null";
  Node node = is_yaml ? Converter(origin, false).parse(value)
                      : Node{.kind = Node::Kind::scalar, .text = value, .where = {origin}};
  return nest(std::string(trim(assignment.substr(0, equals))), std::move(node));
}

std::string to_flow(const Node& node) {
  if (node.kind == Node::Kind::null || node.kind == Node::Kind::scalar) {
    return node.kind == Node::Kind::null ? "null" : yaml_scalar(node.text);
  }
  std::vector<std::string> parts;
  parts.reserve(node.children.size());
  for (const Node& child : node.children) {
    parts.push_back((node.kind == Node::Kind::map ? yaml_scalar(child.key) + ": " : "") +
                    to_flow(child));
  }
  return node.kind == Node::Kind::map ? "{" + join(parts, ", ") + "}"
                                      : "[" + join(parts, ", ") + "]";
}

std::string yaml_scalar(const std::string& text) {
  YAML::Emitter out;
  out << YAML::Flow << YAML::BeginSeq << text << YAML::EndSeq;
  return {out.c_str() + 1, out.size() - 2};
}

}  // namespace spikeloom
