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
  if (json.is_structured()) {
    Value::Map entries;
    Value::List items;
    for (const auto& [key, item] : json.items()) {
      json.is_object() ? static_cast<void>(entries.emplace_back(key, to_value(item)))
                       : items.push_back(to_value(item));
    }
    return json.is_object() ? Value(entries) : Value(items);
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

std::string to_script_json(const Value& value) {
  std::string text;
  for (const char letter : std::visit(Convert{}, value.content())
                               .dump(-1, ' ', false, Json::error_handler_t::replace)) {
    letter == '<' ? static_cast<void>(text += "\\u003c") : text.push_back(letter);
  }
  return text;
}

std::string to_json(const Value& value) {
  // A path may hold bytes that are not UTF-8, which must not cost the user a finished run.
  const Json json = std::visit(Convert{}, value.content());
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace spikeloom
