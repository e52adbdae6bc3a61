#pragma once

#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"

namespace spikeloom {

/// All implementations of one interface, by name. `Interface::category` says what they are called.
template <typename Interface>
class Registry {
 public:
  struct Entry {
    std::string summary;
    std::unique_ptr<Interface> (*make)();
  };

  static const std::map<std::string, Entry, std::less<>>& entries() { return table(); }

  static std::vector<std::string> names() {
    std::vector<std::string> all;
    for (const auto& entry : table()) {
      all.push_back(entry.first);
    }
    return all;
  }

  static std::unique_ptr<Interface> make(std::string_view name, const Location& where = {}) {
    const auto entry = table().find(name);
    if (entry == table().end()) {
      throw InputError(where, "there is no " + std::string(Interface::category) + " " + quote(name),
                       suggest(name, names()));
    }
    return entry->second.make();
  }

  static void add(const std::string& name, Entry entry) {
    if (!table().emplace(name, std::move(entry)).second) {
      throw std::logic_error(std::string(Interface::category) + " registered twice: " + name);
    }
  }

 private:
  static std::map<std::string, Entry, std::less<>>& table() {
    static std::map<std::string, Entry, std::less<>> instance;
    return instance;
  }
};

/// Define one at namespace scope, beside the implementation, to make it available by name.
template <typename Interface, typename Implementation>
struct Registration {
  Registration(const char* name, const char* summary) {
    const auto make = []() -> std::unique_ptr<Interface> {
      return std::make_unique<Implementation>();
    };
    Registry<Interface>::add(name, {summary, make});
  }
};

}  // namespace spikeloom
