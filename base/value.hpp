#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace spikeloom {

/// A JSON-like tree for resolved settings and answers. It keeps a JSON library out of the layers
/// below report/.
class Value {
 public:
  using List = std::vector<Value>;
  using Map = std::vector<std::pair<std::string, Value>>;  ///< In order of insertion.
  using Content = std::variant<std::monostate, bool, std::int64_t, double, std::string, List, Map>;

  Value() = default;
  Value(bool flag) : content_(flag) {}
  Value(std::integral auto integer) : content_(static_cast<std::int64_t>(integer)) {}
  Value(double real) : content_(real) {}
  Value(const char* text) : content_(std::string(text)) {}
  Value(std::string text) : content_(std::move(text)) {}
  Value(Map map) : content_(std::move(map)) {}
  template <typename T>
  Value(const std::vector<T>& items) : content_(List(items.begin(), items.end())) {}

  // Out of line, because the variant's copy code is slow to compile in every file that uses it.
  Value(const Value& other);
  Value(Value&& other) noexcept;
  Value& operator=(const Value& other);
  Value& operator=(Value&& other) noexcept;
  ~Value();

  /// The entry at a dotted key such as "mesh.width", which is made if it is missing.
  Value& operator[](std::string_view key);
  /// The entry at a dotted key. Throws std::out_of_range if it is missing.
  const Value& at(std::string_view key) const;
  /// The same, but null if it is missing.
  const Value* find(std::string_view key) const;

  template <typename T>
  const T& as() const {
    return std::get<T>(content_);
  }
  const Content& content() const { return content_; }
  /// All below it that is no map, by dotted keys that start with `key`.
  Map flattened(const std::string& key = "") const;
  /// Bytes that are equal only for equal values.
  std::string serialised() const;

 private:
  Content content_;
};

}  // namespace spikeloom
