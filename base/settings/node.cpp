#include "base/settings/node.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace spikeloom {
namespace {

bool changes_kind(const Node& lower, const Node& upper) {
  return std::ranges::any_of(std::initializer_list{"kind", "type"}, [&](const char* selector) {
    const Node* before = lower.find(selector);
    const Node* after = upper.find(selector);
    return before != nullptr && after != nullptr && before->text != after->text;
  });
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
  if (kind != Kind::map || upper.kind != Kind::map || changes_kind(*this, upper)) {
    *this = upper;
    return;
  }
  for (const Node& entry : upper.children) {
    const auto child = std::ranges::find(children, entry.key, &Node::key);
    if (child == children.end()) {
      children.push_back(entry);
    } else {
      child->overlay(entry);
    }
  }
}

}  // namespace spikeloom
