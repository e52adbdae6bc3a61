#include "report/yaml.hpp"

#include <fmt/core.h>
#include <yaml-cpp/emitter.h>

#include <algorithm>

namespace spikeloom {
namespace {

struct Emit {
  YAML::Emitter& out;

  void operator()(std::monostate /*null*/) const { out << YAML::Null; }
  void operator()(const auto& scalar) const { out << scalar; }
  /// The emitter's own format would print 0.2 with seventeen digits.
  void operator()(double number) const { out << fmt::format("{}", number); }

  void operator()(const Value::List& items) const {
    const bool is_numbers = std::ranges::all_of(items, [](const Value& item) {
      return std::holds_alternative<std::int64_t>(item.content());
    });
    out << (is_numbers ? YAML::Flow : YAML::Block) << YAML::BeginSeq;
    for (const Value& item : items) {
      std::visit(*this, item.content());
    }
    out << YAML::EndSeq;
  }

  void operator()(const Value::Map& entries) const {
    out << YAML::BeginMap;
    for (const auto& [key, item] : entries) {
      out << YAML::Key << key << YAML::Value;
      std::visit(*this, item.content());
    }
    out << YAML::EndMap;
  }
};

}  // namespace

std::string to_yaml(const Value& value) {
  YAML::Emitter out;
  std::visit(Emit{out}, value.content());
  return std::string(out.c_str()) + "\n";
}

}  // namespace spikeloom
