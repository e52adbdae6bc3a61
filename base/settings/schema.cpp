#include "base/settings/schema.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/text.hpp"

namespace spikeloom {
namespace {

using Form = Declaration::Form;

template <typename Target>
Schema::Reader integer_reader(Target& target, Bounds<std::int64_t> bounds) {
  return [&target, bounds](const Node& node, const std::string& name) -> Value {
    const std::int64_t number = read_integer(node, name, bounds);
    target = number;
    return number;
  };
}

template <typename Target>
Schema::Reader quantity_reader(Target& target, Dimension dimension, Bounds<double> bounds) {
  return [&target, dimension, bounds](const Node& node, const std::string& name) {
    const double number = read_quantity(node, name, dimension, bounds);
    target = number;
    return dimension == Dimension::none ? Value(number) : Value(node.text);
  };
}

template <typename Target>
Schema::Reader cost_reader(Target& target, std::string key, Dimension dimension,
                           Bounds<double> bounds) {
  return [&target, key = std::move(key), dimension, bounds](const Node& node,
                                                            const std::string& name) -> Value {
    Cost cost = read_cost(node, name, dimension, bounds);
    cost.key = key;
    target = std::move(cost);
    return node.text;
  };
}

/// Inside braces, YAML turns two easy slips into odd keys.
std::string remedy_for_unknown(const std::string& key, const std::vector<std::string>& valid) {
  if (key.ends_with(')')) {
    return "A comma inside braces starts a new key, so put a value that holds one in quotes.";
  }
  if (key.find(':') != std::string::npos) {
    return "Put a space after the colon.";
  }
  return suggest(key, valid);
}

}  // namespace

std::vector<Declaration> declarations_of(const Schema::Keys& keys) {
  Schema schema("");
  keys(schema);
  return schema.declarations();
}

void Schema::flag(Setting setting, bool& target) {
  add(setting, Form::flag, "true or false",
      [&target](const Node& node, const std::string& name) -> Value {
        target = read_flag(node, name);
        return target;
      });
}

void Schema::text(Setting setting, std::string& target) {
  add(setting, Form::scalar, "text", [&target](const Node& node, const std::string& name) -> Value {
    target = read_text(node, name);
    return target;
  });
}

void Schema::file(Setting setting, FileName& target) {
  add(setting, Form::scalar, "file", [&target](const Node& node, const std::string& name) -> Value {
    target = read_file_name(node, name);
    return std::filesystem::absolute(target.path).string();
  }).is_file = true;
}

void Schema::integer(Setting setting, std::int64_t& target, Bounds<std::int64_t> bounds) {
  add(setting, Form::integer, describe(bounds), integer_reader(target, bounds)).bounds = bounds;
}

void Schema::integer(Setting setting, std::optional<std::int64_t>& target,
                     Bounds<std::int64_t> bounds) {
  add(setting, Form::integer, describe(bounds), integer_reader(target, bounds)).bounds = bounds;
}

void Schema::integer_pair(Setting setting, std::pair<std::int64_t, std::int64_t>& target,
                          Bounds<std::int64_t> bounds) {
  const auto read = [&target, bounds](const Node& node, const std::string& name) -> Value {
    if (node.kind == Node::Kind::scalar) {
      target.first = target.second = read_integer(node, name, bounds);
      return target.first;
    }
    if (node.kind != Node::Kind::list || node.children.size() != 2) {
      throw InputError(node.where, fmt::format("'{}' needs one or two numbers", name),
                       "Write it like 4 or [2, 5].");
    }
    target = {read_integer(node.children[0], name, bounds),
              read_integer(node.children[1], name, bounds)};
    return std::vector{target.first, target.second};
  };
  custom(setting, describe(bounds) + ", or a list of two", read);
}

void Schema::quantity(Setting setting, double& target, Dimension dimension, Bounds<double> bounds) {
  add(setting, Form::scalar, describe(bounds, dimension),
      quantity_reader(target, dimension, bounds));
}

void Schema::quantity(Setting setting, std::optional<double>& target, Dimension dimension,
                      Bounds<double> bounds) {
  add(setting, Form::scalar, describe(bounds, dimension),
      quantity_reader(target, dimension, bounds));
}

void Schema::cost(Setting setting, Cost& target, Dimension dimension, Bounds<double> bounds) {
  add_cost(setting, dimension, bounds, cost_reader(target, setting.key, dimension, bounds),
           [&target] { return &target; });
}

void Schema::cost(Setting setting, std::optional<Cost>& target, Dimension dimension,
                  Bounds<double> bounds) {
  add_cost(setting, dimension, bounds, cost_reader(target, setting.key, dimension, bounds),
           [&target] { return target ? &*target : nullptr; });
}

void Schema::add_cost(Setting setting, Dimension dimension, Bounds<double> bounds, Reader read,
                      std::function<Cost*()> cost) {
  add(setting, Form::scalar, fmt::format("{} (source)", name_of(dimension)), std::move(read))
      .cost_of = dimension;
  entries_.back().declared.cost_bounds = bounds;
  entries_.back().cost = std::move(cost);
}

void Schema::names(Setting setting, std::vector<Node>& target) {
  custom(setting, "name, or a list of names", [&target](const Node& node, const std::string& name) {
    target =
        node.kind == Node::Kind::list && !node.children.empty() ? node.children : std::vector{node};
    Value::List resolved;
    for (const Node& item : target) {
      resolved.emplace_back(read_text(item, name));
    }
    return Value(resolved);
  });
  entries_.back().declared.takes_names = true;
}

void Schema::list(Setting setting, const Keys& keys, const Reader& read_item) {
  std::vector<Declaration> declared = declarations_of(keys);
  std::vector<std::string> names(declared.size());
  std::ranges::transform(declared, names.begin(), &Declaration::key);
  list(setting, "{" + join(names, ", ") + "}", read_item);
  entries_.back().declared.keys = std::move(declared);
}

void Schema::map(Setting setting, const Keys& keys, Reader read) {
  add(setting, Form::map, "map", std::move(read)).keys = declarations_of(keys);
}

void Schema::list(Setting setting, const std::string& item, const Reader& read_item) {
  add(setting, Form::list, "list of " + item, [=](const Node& node, const std::string& name) {
    if (node.kind != Node::Kind::list) {
      throw InputError(
          node.where, fmt::format("'{}' needs a list", name),
          fmt::format("Start each {} with a dash, or put them all in square brackets.", item));
    }
    Value::List resolved;
    for (const Node& child : node.children) {
      resolved.push_back(read_item(child, name + "."));
    }
    return Value(resolved);
  });
}

void Schema::choice(Setting setting, const std::vector<std::string>& names,
                    const std::function<void(std::size_t)>& assign) {
  const auto read = [names, assign](const Node& node, const std::string& name) {
    const std::size_t index = read_choice(node, name, names);
    assign(index);
    return Value(names[index]);
  };
  add(setting, Form::choice, join(names, ", "), read).choices = names;
}

void Schema::custom(Setting setting, std::string accepts, Reader read) {
  add(setting, Form::any, std::move(accepts), std::move(read));
}

Declaration& Schema::add(Setting setting, Form form, std::string accepts, Reader read) {
  entries_.push_back(
      {{{setting.key, setting.fallback, std::move(accepts), setting.help}, form}, std::move(read)});
  Declaration& declared = entries_.back().declared;
  std::ranges::copy_if(std::array{setting.needs, setting.also_needs},
                       std::back_inserter(declared.needs),
                       [](const char* need) { return need != nullptr; });
  declared.is_built_anyway = setting.is_built_anyway;
  return declared;
}

Value Schema::read(const Node& map) const {
  check_keys(map, "");
  Value resolved = Value::Map{};
  for (const auto& [setting, read_value, cost] : entries_) {
    const Node fallback{.kind = Node::Kind::scalar, .text = setting.fallback, .where = map.where};
    const Node* given = map.find(setting.key);
    if (given != nullptr || !fallback.text.empty()) {
      resolved[setting.key] =
          read_value(given != nullptr ? *given : fallback, prefix_ + setting.key);
    }
  }
  return resolved;
}

std::vector<SettingHelp> Schema::help() const {
  std::vector<SettingHelp> lines;
  lines.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    lines.emplace_back(entry.declared).key.insert(0, prefix_);
  }
  return lines;
}

std::vector<Declaration> Schema::declarations() const {
  std::vector<Declaration> all(entries_.size());
  std::ranges::transform(entries_, all.begin(), &Entry::declared);
  return all;
}

std::vector<BoundCost> Schema::costs() const {
  std::vector<BoundCost> bound;
  for (const Entry& entry : entries_) {
    if (entry.declared.cost_of && entry.cost() != nullptr) {
      bound.push_back({entry.declared.key, *entry.declared.cost_of, entry.cost()});
    }
  }
  return bound;
}

std::vector<Cost> Schema::cost_values() const {
  std::vector<Cost> values;
  for (const BoundCost& bound : costs()) {
    values.push_back(*bound.cost);
  }
  return values;
}

std::vector<std::string> Schema::keys_below(const std::string& parent) const {
  std::vector<std::string> keys;
  for (const Entry& entry : entries_) {
    const std::string_view key = entry.declared.key;
    if (key.starts_with(parent)) {
      const std::string name(split(key.substr(parent.size()), '.').front());
      if (std::ranges::find(keys, name) == keys.end()) {
        keys.push_back(name);
      }
    }
  }
  return keys;
}

void Schema::check_keys(const Node& map, const std::string& parent) const {
  const std::vector<std::string> valid = keys_below(parent);
  if (map.kind != Node::Kind::map && map.kind != Node::Kind::null) {
    const std::string name = prefix_ + parent;
    throw InputError(map.where,
                     fmt::format("'{}' is a group of settings", name.substr(0, name.size() - 1)),
                     fmt::format("Set the keys below it: {}.", join(valid, ", ")));
  }
  for (const Node& child : map.children) {
    const std::string key = parent + child.key;
    if (std::ranges::find(valid, child.key) == valid.end()) {
      throw InputError(child.where, "unknown key " + quote(prefix_ + key),
                       remedy_for_unknown(child.key, valid));
    }
    if (!keys_below(key + ".").empty()) {
      check_keys(child, key + ".");
    }
  }
}

}  // namespace spikeloom
