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

}  // namespace

std::string to_json(const Value& value) {
  // A path may hold bytes that are not UTF-8, which must not cost the user a finished run.
  const Json json = std::visit(Convert{}, value.content());
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace spikeloom
