#include "report/reference.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>

#include "base/text.hpp"

namespace spikeloom {
namespace {

using Form = Declaration::Form;
using Names = std::vector<std::string>;

/// Any key may be null, which restores its default.
Value::Map form_of(const Declaration& setting, const Value::Map& overrides) {
  switch (setting.form) {
    case Form::flag:
      return {{"enum", Value::List{true, false, "yes", "no", "on", "off", 1, 0, Value()}}};
    case Form::scalar:
      return {{"type", Names{"string", "number", "null"}}};
    case Form::integer:
      return {{"type", Names{"integer", "null"}},
              {"minimum", setting.bounds.least},
              {"maximum", setting.bounds.most}};
    case Form::choice: {
      Value::List choices(setting.choices.begin(), setting.choices.end());
      for (const std::string& choice : setting.choices) {
        if (const std::optional<std::int64_t> number = parse_integer(choice)) {
          choices.emplace_back(*number);
        }
      }
      choices.emplace_back();
      return {{"enum", choices}};
    }
    case Form::map:
      return to_json_schema(setting.keys, overrides).as<Value::Map>();
    case Form::list:
      // A map changes the items that it numbers.
      return {
          {"type", Names{"array", "object", "null"}},
          {"items", setting.keys.empty() ? Value(true) : to_json_schema(setting.keys, overrides)}};
    default:
      return {};
  }
}

Value schema_of(const Declaration& setting, const Value::Map& overrides) {
  const auto own = std::ranges::find(overrides, setting.key, &Value::Map::value_type::first);
  Value::Map schema =
      own != overrides.end() ? own->second.as<Value::Map>() : form_of(setting, overrides);
  const std::string accepts = setting.accepts.empty() ? "" : " [" + setting.accepts + "]";
  const std::string fallback = setting.fallback.empty() ? "" : ". Default: " + setting.fallback;
  schema.emplace(schema.begin(), "description", setting.help + accepts + fallback);
  return schema;
}

void append_rows(std::span<const Declaration> keys, const std::string& prefix, std::string& table) {
  for (const Declaration& setting : keys) {
    const std::string key = prefix + setting.key;
    const bool is_list = setting.form == Form::list;
    table += fmt::format("| `{}` | {} | {} | {} |\n", key, setting.fallback,
                         is_list ? "list" : setting.accepts, setting.help);
    append_rows(setting.keys, key + (is_list ? "[]." : "."), table);
  }
}

}  // namespace

Value to_json_schema(std::span<const Declaration> keys, const Value::Map& overrides) {
  Value::Map properties;
  std::map<std::string, std::vector<Declaration>> groups;
  for (const Declaration& setting : keys) {
    if (const std::size_t dot = setting.key.find('.'); dot != std::string::npos) {
      groups[setting.key.substr(0, dot)].emplace_back(setting).key.erase(0, dot + 1);
    } else {
      properties.emplace_back(setting.key, schema_of(setting, overrides));
    }
  }
  for (const auto& [name, members] : groups) {
    properties.emplace_back(name, to_json_schema(members, overrides));
  }
  // A dotted key stands for nested maps, and is left for Spikeloom itself to check.
  return Value::Map{{"type", Names{"object", "null"}},
                    {"properties", properties},
                    {"patternProperties", Value::Map{{"\\.", true}}},
                    {"additionalProperties", false}};
}

std::string to_markdown(std::span<const Declaration> keys) {
  std::string table = "| Key | Default | Takes | Meaning |\n|---|---|---|---|\n";
  append_rows(keys, "", table);
  return table;
}

}  // namespace spikeloom
