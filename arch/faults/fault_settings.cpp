#include "arch/faults/fault_settings.hpp"

#include <fmt/core.h>
#include "base/settings/schema.hpp"
#include "base/text.hpp"

namespace spikeloom {

namespace {

std::vector<std::string> kinds_to_ask_for() {
  return {fault_kind_names().begin(), fault_kind_names().end() - 1};
}

Value read_onset(const Node& node, const std::string& name, FaultSettings& fault) {
  const std::string& text = read_text(node, name);
  if (text.starts_with("step ")) {
    fault.onset.step =
        read_integer({.kind = Node::Kind::scalar, .text = text.substr(5), .where = node.where},
                     name, {0, never});
  } else if (!text.empty() && std::isalpha(static_cast<unsigned char>(text.front())) != 0) {
    fault.milestone = node;
  } else if (parse_real(text).value_or(0) != 0) {
    throw InputError(node.where, fmt::format("'{}' cannot be a bare number", name),
                     "Write a time like '5 ms', or 'step 100'.");
  } else {
    fault.onset.seconds = read_quantity(node, name, Dimension::time, {0, 1e9});
  }
  return text;
}

}  // namespace

void FaultSettings::declare(Schema& schema, bool is_any) {
  schema.choice({"kind", "", "What breaks"}, kind, kinds_to_ask_for());
  schema.integer_pair({"x", "", "First and last column"}, x, {0, x.second});
  schema.integer_pair({"y", "", "First and last row"}, y, {0, y.second});
  if (is_any || flips_bits()) {
    schema.quantity({"rate", "", "The chance for each bit"}, rate, Dimension::none, {0, 1});
  }
  if (is_any || !flips_bits()) {
    schema.integer({"count", "", "How many parts break"}, count, {0, 1 << 30});
    schema.quantity({"share", "", "The same as a share"}, share, Dimension::none, {0, 1});
    schema.choice({"placement", "random", "Anywhere, or side by side"}, placement,
                  {"random", "clustered"});
    schema.custom({"at", "", "When"}, "time, step or milestone",
                  [this](const Node& node, const std::string& name) {
                    return read_onset(node, name, *this);
                  });
    schema.quantity({"duty", "1", "The share of steps in which it shows"}, duty, Dimension::none,
                    {0, 1});
  }
  if (is_any || breaks_one_lane(kind)) {
    schema.integer_pair({"lanes", "", "First and last shader of a core"}, lanes, {0, lanes.second});
  }
}

Value FaultSettings::read(const Node& item, const std::string& prefix, Span mesh) {
  const std::vector<std::string> kinds = kinds_to_ask_for();
  const Node* named = item.find("kind");
  if (named == nullptr) {
    throw InputError(item.where, "this fault has no 'kind'",
                     "Give one of: " + join(kinds, ", ") + ".");
  }
  where = item.where;
  kind = static_cast<FaultKind>(read_choice(*named, prefix + "kind", kinds));
  x = {0, mesh.first - 1};
  y = {0, mesh.second - 1};
  Schema schema(prefix);
  declare(schema, false);
  Value resolved = schema.read(item);
  if (flips_bits() && item.find("rate") == nullptr) {
    throw InputError(where, "bit flips need a 'rate'", "Give the chance for each bit, like 1e-4.");
  }
  if ((count && share) || x.first > x.second || y.first > y.second || lanes.first > lanes.second) {
    throw InputError(
        where, "this fault has both a count and a share, or a range that ends before it starts",
        "Give one of the two, and ranges as [first, last].");
  }
  return resolved;
}

}  // namespace spikeloom
