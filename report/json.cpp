#include "report/json.hpp"

#include <nlohmann/json.hpp>

namespace spikeloom {
namespace {

using Json = nlohmann::ordered_json;

struct Convert {
  Json operator()(std::monostate /*null*/) const { return nullptr; }
  Json operator()(const auto& scalar) const { return scalar; }

  Json operator()(const Value::List& items) const {
    Json array = Json::array();
    for (const Value& item : items) {
      array.push_back(std::visit(*this, item.content()));
    }
    return array;
  }

  Json operator()(const Value::Map& entries) const {
    Json object = Json::object();
    for (const auto& [key, item] : entries) {
      object[key] = std::visit(*this, item.content());
    }
    return object;
  }
};

Value to_value(const Json& json) {
  if (json.is_object()) {
    Value::Map entries;
    for (const auto& [key, item] : json.items()) {
      entries.emplace_back(key, to_value(item));
    }
    return entries;
  }
  if (json.is_array()) {
    Value::List items;
    for (const Json& item : json) {
      items.push_back(to_value(item));
    }
    return items;
  }
  if (json.is_number()) {
    return json.is_number_float() ? Value(json.get<double>()) : Value(json.get<std::int64_t>());
  }
  if (json.is_string()) {
    return json.get<std::string>();
  }
  return json.is_boolean() ? Value(json.get<bool>()) : Value();
}

}  // namespace

std::optional<Value> from_json(std::string_view text) {
  const auto limit_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    return depth < 100;
  };
  const Json json = Json::parse(text, limit_depth, false);
  return json.is_discarded() ? std::nullopt : std::optional(to_value(json));
}

bool has_format_version(const Value& content, int version) {
  const Value* stored = content.find("format_version");
  return stored != nullptr && to_json(*stored) == to_json(version);
}

std::string to_script_json(const Value& value) {
  std::string text;
  for (const char letter : std::visit(Convert{}, value.content())
                               .dump(-1, ' ', false, Json::error_handler_t::replace)) {
    if (letter == '<') {
      text += "\\u003c";
    } else {
      text += letter;
    }
  }
  return text;
}

std::string to_json(const Value& value) {
  // A path may hold bytes that are not UTF-8, which must not cost the user a finished run.
  const Json json = std::visit(Convert{}, value.content());
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace spikeloom
