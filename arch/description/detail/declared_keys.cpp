#include "arch/description/detail/declared_keys.hpp"

#include <fmt/core.h>

#include "arch/description/chip.hpp"
#include "base/registry.hpp"

namespace spikeloom {
namespace {

void add_declared_keys(const std::vector<Declaration>& declarations, const Value& settings,
                       const std::string& prefix, const Value& chips_core,
                       std::vector<DeclaredKey>& keys) {
  for (const Declaration& declared : declarations) {
    const std::string key = prefix + declared.key;
    const Value* value = settings.find(declared.key);
    if (declared.key == "core") {
      // A region without a core of its own has the chip's.
      const Value& core = value != nullptr ? *value : chips_core;
      add_declared_keys(declarations_of_core(core), core, key + ".", chips_core, keys);
    } else if (value == nullptr || declared.keys.empty()) {
      keys.push_back({declared, value != nullptr ? *value : Value()});
      keys.back().declared.key = key;
    } else if (const auto* items = std::get_if<Value::List>(&value->content())) {
      for (std::size_t index = 0; index < items->size(); ++index) {
        add_declared_keys(declared.keys, (*items)[index], fmt::format("{}.{}.", key, index),
                          chips_core, keys);
      }
    } else {
      add_declared_keys(declared.keys, *value, key + ".", chips_core, keys);
    }
  }
}

}  // namespace

std::vector<Declaration> declarations_of_core(const Value& core) {
  const auto kind = Registry<CoreKind>::make(core.at("kind").as<std::string>());
  return declarations_of([&kind](Schema& schema) { kind->declare(schema); });
}

std::vector<DeclaredKey> list_declared_keys(const Value& settings) {
  static const std::vector<Declaration> declarations = chip_declarations();
  std::vector<DeclaredKey> keys;
  add_declared_keys(declarations, settings, "chip.", settings.at("core"), keys);
  return keys;
}

}  // namespace spikeloom
