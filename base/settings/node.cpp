#include "base/settings/node.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace spikeloom {
namespace {

bool starts_afresh(const Node& lower, const Node& upper) {
  const auto differs = [&](const char* selector) {
    const Node* before = lower.find(selector);
    const Node* after = upper.find(selector);
    return before != nullptr && after != nullptr && before->text != after->text;
  };
  // A learning rule has parameters of its own. A workload's `rule` is one setting among others.
  const bool has_new_rule =
      (lower.key == "plasticity" || lower.key == "homeostasis") && differs("rule");
  return upper.find("extends") != nullptr || differs("kind") || differs("type") || has_new_rule;
}

Node& item_for(const Node& entry, Node& list) {
  const std::int64_t index = parse_integer(entry.key).value_or(-1);
  if (index < 0 || index >= std::ssize(list.children)) {
    throw InputError(
        entry.where,
        fmt::format("the list '{}' has {} items, and no item {}", list.key, list.children.size(),
                    quote(entry.key)),
        fmt::format("Count from 0, as in {}.0.KEY, or give a whole new list.", list.key));
  }
  return list.children[index];
}

void lay_over(Node& lower, const Node& upper, bool may_start_afresh) {
  const bool has_entries = lower.kind == Node::Kind::map || lower.kind == Node::Kind::list;
  if (!has_entries || upper.kind != Node::Kind::map ||
      (may_start_afresh && starts_afresh(lower, upper))) {
    const bool overrides =
        lower.overrides || (lower.kind == Node::Kind::scalar && lower.text != upper.text);
    lower = upper;
    lower.overrides = overrides;
    return;
  }
  for (const Node& entry : upper.children) {
    const auto child = std::ranges::find(lower.children, entry.key, &Node::key);
    if (lower.kind == Node::Kind::list) {
      lay_over(item_for(entry, lower), entry, may_start_afresh);
    } else if (child == lower.children.end()) {
      lower.children.push_back(entry);
    } else {
      lay_over(*child, entry, may_start_afresh);
    }
  }
}

}  // namespace

const Node* Node::find(std::string_view dotted_key) const {
  const Node* node = this;
  for (const std::string_view name : split(dotted_key, '.')) {
    const auto child = std::ranges::find(node->children, name, &Node::key);
    if (child == node->children.end() || child->kind == Kind::null) {
      return nullptr;
    }
    node = &*child;
  }
  return node;
}

const Location& Node::where_is(std::string_view dotted_key) const {
  if (const Node* node = find(dotted_key)) {
    return node->where;
  }
  const std::size_t dot = dotted_key.rfind('.');
  return dot == std::string_view::npos ? where : where_is(dotted_key.substr(0, dot));
}

Node Node::take(std::string_view name) {
  const auto child = std::ranges::find(children, name, &Node::key);
  if (child == children.end()) {
    return {};
  }
  Node taken = std::move(*child);
  children.erase(child);
  return taken;
}

void Node::overlay(const Node& upper) {
  lay_over(*this, upper, true);
}

void Node::merge(const Node& upper) {
  lay_over(*this, upper, false);
}

}  // namespace spikeloom
