#include "base/settings/yaml_reader.hpp"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <yaml-cpp/eventhandler.h>
#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <sstream>
#include <utility>

#include "base/text.hpp"

namespace spikeloom {
namespace {

constexpr int deepest_nesting = 64;
constexpr int most_nodes = 500'000;
constexpr std::size_t most_keys = 1000;
constexpr std::string_view merge_key = "<<";
/// yaml-cpp lets the end of the text close a quote. Such a scalar has swallowed this last line.
constexpr const char* closing_comment = "# Spikeloom has read the text up to here.";

void check_limit(std::size_t count, std::size_t most, const char* what, const Location& where) {
  if (count > most) {
    throw InputError(where, fmt::format("the YAML has more than {} {}", with_commas(most), what),
                     "Look for aliases that contain or multiply each other, and keep long lists of "
                     "numbers in files of their own.");
  }
}

/// A quick guess, because yaml-cpp would take seconds and gigabytes to get through one long list.
void check_size_roughly(const std::string& text, const Location& where) {
  for (const char mark : std::string_view(",[{\n")) {
    check_limit(std::ranges::count(text, mark) / 2, most_nodes, "values", where);
  }
}

/// An error that is found only at the closing comment belongs to the end of the text's last line.
YAML::Mark within(std::string_view text, YAML::Mark mark) {
  const std::vector<std::string_view> lines =
      split(text.substr(0, text.find_last_not_of('\n') + 1), '\n');
  if (mark.line >= std::ssize(lines)) {
    mark.line = static_cast<int>(lines.size()) - 1;
    mark.column = static_cast<int>(lines.back().size());
  }
  return mark;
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

[[noreturn]] void reject_repeat(const Node& entry, const Location& earlier) {
  throw InputError(entry.where, fmt::format("{} is given twice", quote(entry.key)),
                   fmt::format("Keep either this or the one on line {}.", earlier.line));
}

/// Dotted keys may share the maps that they lead through, but no value.
void add_entries(Node& map, std::vector<Node> entries) {
  for (Node& entry : entries) {
    const auto earlier = std::ranges::find(map.children, entry.key, &Node::key);
    if (earlier == map.children.end()) {
      check_limit(map.children.size() + 1, most_keys, "keys in a map", entry.where);
      map.children.push_back(std::move(entry));
    } else if (earlier->kind == Node::Kind::map && entry.kind == Node::Kind::map) {
      add_entries(*earlier, std::move(entry.children));
    } else {
      reject_repeat(entry, earlier->where);
    }
  }
}

/// A list or map that has not ended.
class OpenNode {
 public:
  OpenNode(Node node, YAML::anchor_t anchor) : node_(std::move(node)), anchor_(anchor) {}

  YAML::anchor_t anchor() const { return anchor_; }
  bool awaits_key() const { return node_.kind == Node::Kind::map && !key_; }

  void add(Node item) {
    if (node_.kind == Node::Kind::list) {
      node_.children.push_back(std::move(item));
    } else if (const std::optional<Node> key = std::exchange(key_, std::nullopt)) {
      add_value(*key, std::move(item));
    } else {
      key_ = std::move(item);
    }
  }

  /// Its own keys go before merged ones, and an earlier merged map before a later one.
  Node close() {
    for (Node& entry : merged_) {
      if (!written_keys_.emplace(entry.key, entry.where).second) {
        continue;
      }
      const Node from_dotted_keys = node_.take(entry.key);
      if (from_dotted_keys.kind == Node::Kind::map) {
        entry.merge(from_dotted_keys);
      }
      add_entries(node_, {std::move(entry)});
    }
    return std::move(node_);
  }

 private:
  void add_value(const Node& key, Node value) {
    value.where = key.where;
    if (key.text == merge_key) {
      note_merge(value);
      return;
    }
    value.key = key.text;
    if (const auto [earlier, is_new] = written_keys_.emplace(key.text, key.where); !is_new) {
      reject_repeat(value, earlier->second);
    }
    add_entries(node_, nest(key.text, std::move(value)).children);
  }

  void note_merge(const Node& value) {
    std::vector<Node> maps = value.kind == Node::Kind::list ? value.children : std::vector{value};
    for (Node& map : maps) {
      if (map.kind != Node::Kind::map) {
        throw InputError(value.where, "'<<' merges only maps",
                         "Give it the alias of a map, as in '<<: *name', or a list of such.");
      }
      std::ranges::move(map.children, std::back_inserter(merged_));
    }
  }

  Node node_;
  YAML::anchor_t anchor_;
  std::optional<Node> key_;  ///< Of the entry whose value comes next.
  std::map<std::string, Location> written_keys_;
  std::vector<Node> merged_;
};

/// Builds a `Node` from the parser's events, so that it can stop as soon as a limit is passed.
class Converter : public YAML::EventHandler {
 public:
  Converter(std::string origin, bool is_file) : origin_(std::move(origin)), is_file_(is_file) {
    if (is_file) {
      folder_ = std::filesystem::path(origin_).parent_path();
    }
  }

  Node parse(const std::string& text) {
    check_size_roughly(text, {origin_});
    std::istringstream stream(text + (text.ends_with('\n') ? "" : "\n") + closing_comment + "\n");
    try {
      for (YAML::Parser parser(stream); parser.HandleNextDocument(*this);) {
      }
    } catch (const YAML::Exception& error) {
      throw InputError(locate(within(text, error.mark)), "this is not valid YAML: " + error.msg,
                       "Indent with spaces, close every bracket, and quote text that holds ': '.");
    }
    return root_ ? std::move(*root_) : make(Node::Kind::null, YAML::Mark::null_mark());
  }

 private:
  void OnDocumentStart(const YAML::Mark& mark) override {
    // At a stray comma, yaml-cpp finds empty documents for ever.
    if (std::exchange(document_start_, mark.pos) == mark.pos) {
      throw YAML::ParserException(mark, "a stray comma or bracket");
    }
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(counted(make(Node::Kind::null, mark)), anchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& text) override {
    if (text.find(closing_comment) != std::string::npos) {
      throw InputError(locate(mark),
                       "this is not valid YAML: the quote that opens here never closes",
                       "Close it, or leave it out.");
    }
    add(counted(make(Node::Kind::scalar, mark, text)), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!anchored_.contains(anchor)) {
      throw InputError(locate(mark), "this alias lies within what it stands for",
                       "Let aliases refer only to what has ended.");
    }
    count(anchored_.at(anchor), open_.size());
    add(anchored_.at(anchor), YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.emplace_back(counted(make(Node::Kind::list, mark)), anchor);
  }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.emplace_back(counted(make(Node::Kind::map, mark)), anchor);
  }

  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

  Location locate(const YAML::Mark& mark) const {
    return is_file_ ? Location{origin_, mark.line + 1, mark.column + 1} : Location{origin_};
  }

  Node make(Node::Kind kind, const YAML::Mark& mark, const std::string& text = "") const {
    return {.kind = kind, .text = text, .where = locate(mark), .folder = folder_};
  }

  void count(const Node& node, std::size_t depth) {
    bytes_ += node.key.size() + node.text.size();
    check_limit(depth, deepest_nesting, "levels", node.where);
    check_limit(++nodes_, most_nodes, "values", node.where);
    check_limit(bytes_ >> 20, largest_yaml >> 20, "MiB of text", node.where);
    for (const Node& child : node.children) {
      count(child, depth + 1);
    }
  }

  Node counted(Node node) {
    const bool is_key = !open_.empty() && open_.back().awaits_key();
    if (!is_key || node.kind != Node::Kind::scalar) {
      count(node, open_.size());
    }
    return node;
  }

  void close() {
    OpenNode ended = std::move(open_.back());
    open_.pop_back();
    add(ended.close(), ended.anchor());
  }

  void add(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      anchored_[anchor] = node;
    }
    if (!open_.empty()) {
      open_.back().add(std::move(node));
    } else if (!root_) {
      root_ = std::move(node);
    } else if (node.kind != Node::Kind::null) {
      throw InputError(node.where, "a second YAML document starts here",
                       "Keep one document in each file.");
    }
  }

  std::string origin_;
  bool is_file_;
  std::string folder_;
  int document_start_ = -1;
  std::vector<OpenNode> open_;
  std::map<YAML::anchor_t, Node> anchored_;
  std::optional<Node> root_;
  std::size_t nodes_ = 0;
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
