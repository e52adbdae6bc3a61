#pragma once

#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace spikeloom {

/// A message between processes of one program on like machines. Things are taken out in the order
/// in which they were put in.
class Bytes {
 public:
  Bytes() = default;
  explicit Bytes(std::string data) : data_(std::move(data)) {}

  /// Plain values, or strings, vectors and spans of them.
  template <typename... Things>
  void put(const Things&... things) {
    (put_one(things), ...);
  }

  template <typename... Things>
  void get(Things&... things) {
    (get_one(things), ...);
  }

  template <typename Thing>
  Thing take() {
    Thing thing{};
    get_one(thing);
    return thing;
  }

  bool is_read() const { return position_ == data_.size(); }
  std::string release() {
    std::string data;
    data.swap(data_);
    return data;
  }

 private:
  template <typename Thing>
  void put_one(const Thing& thing) {
    if constexpr (requires { thing.data(); }) {
      put_one(thing.size());
      append(thing.data(), thing.size());
    } else {
      append(&thing, 1);
    }
  }

  template <typename Thing>
  void get_one(Thing& thing) {
    if constexpr (requires { thing.data(); }) {
      thing.resize(take<std::size_t>());
      extract(thing.data(), thing.size());
    } else {
      extract(&thing, 1);
    }
  }

  template <typename Item>
  void append(const Item* items, std::size_t count) {
    static_assert(std::is_trivially_copyable_v<Item>);
    data_.append(reinterpret_cast<const char*>(items), count * sizeof(Item));
  }

  template <typename Item>
  void extract(Item* items, std::size_t count) {
    if (count * sizeof(Item) > data_.size() - position_) {
      throw std::logic_error("a message between processes ends too early");
    }
    position_ += data_.copy(reinterpret_cast<char*>(items), count * sizeof(Item), position_);
  }

  std::string data_;
  std::size_t position_ = 0;
};

}  // namespace spikeloom
