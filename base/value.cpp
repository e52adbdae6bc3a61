#include "base/value.hpp"

#include <algorithm>
#include <iterator>
#include <stdexcept>

#include "base/bytes.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

void put_value(const Value& value, Bytes& bytes) {
  bytes.put(value.content().index());
  std::visit(
      [&bytes]<typename Content>(const Content& content) {
        if constexpr (std::is_same_v<Content, Value::List>) {
          bytes.put(content.size());
          for (const Value& item : content) {
            put_value(item, bytes);
          }
        } else if constexpr (std::is_same_v<Content, Value::Map>) {
          bytes.put(content.size());
          for (const auto& [key, entry] : content) {
            bytes.put(key);
            put_value(entry, bytes);
          }
        } else if constexpr (!std::is_same_v<Content, std::monostate>) {
          bytes.put(content);
        }
      },
      value.content());
}

}  // namespace

Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

Value& Value::operator[](std::string_view key) {
  Value* value = this;
  for (const std::string_view name : split(key, '.')) {
    if (!std::holds_alternative<Map>(value->content_)) {
      value->content_.emplace<Map>();
    }
    Map& map = std::get<Map>(value->content_);
    const auto entry = std::ranges::find(map, name, &Map::value_type::first);
    value = entry != map.end() ? &entry->second : &map.emplace_back(name, Value()).second;
  }
  return *value;
}

const Value* Value::find(std::string_view key) const {
  const Value* value = this;
  for (const std::string_view name : split(key, '.')) {
    const Map* map = std::get_if<Map>(&value->content_);
    if (map == nullptr) {
      return nullptr;
    }
    const auto entry = std::ranges::find(*map, name, &Map::value_type::first);
    if (entry == map->end()) {
      return nullptr;
    }
    value = &entry->second;
  }
  return value;
}

const Value& Value::at(std::string_view key) const {
  const Value* value = find(key);
  if (value == nullptr) {
    throw std::out_of_range("no entry " + quote(key));
  }
  return *value;
}

Value::Map Value::flattened(const std::string& key) const {
  const auto* entries = std::get_if<Map>(&content_);
  if (entries == nullptr) {
    return {{key, *this}};
  }
  const std::string prefix = key.empty() ? "" : key + ".";
  Map leaves;
  for (const auto& [name, entry] : *entries) {
    std::ranges::move(entry.flattened(prefix + name), std::back_inserter(leaves));
  }
  return leaves;
}

std::string Value::serialised() const {
  Bytes bytes;
  put_value(*this, bytes);
  return bytes.release();
}

}  // namespace spikeloom
