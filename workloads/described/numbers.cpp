#include "workloads/described/numbers.hpp"

#include <fmt/core.h>
#include <filesystem>
#include "base/host_limits.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom::described {

namespace {

void append(const Node& node, const std::string& name, std::size_t depth, Numbers& numbers) {
  const bool is_list = node.kind == Node::Kind::list;
  if (is_list && numbers.values.empty() && depth == numbers.shape.size()) {
    numbers.shape.push_back(std::ssize(node.children));
  }
  const bool fits =
      is_list ? depth < numbers.shape.size() && numbers.shape[depth] == std::ssize(node.children)
              : depth == numbers.shape.size();
  if (!fits || (is_list && node.children.empty())) {
    throw InputError(node.where,
                     fmt::format("the lists of '{}' are empty or differ in length", name),
                     "Give every row as many numbers.");
  }
  if (!is_list) {
    numbers.values.push_back(read_quantity(node, name, Dimension::none, {-1e30, 1e30}));
  }
  for (const Node& child : node.children) {
    append(child, name, depth + 1, numbers);
  }
}

}  // namespace

Value resolve_numbers(const Node& node) {
  if (node.kind == Node::Kind::scalar) {
    const std::optional<double> number = parse_real(node.text);
    return number ? Value(*number)
                  : Value(std::filesystem::absolute(read_file_name(node, node.key).path).string());
  }
  Value::List list;
  Value::Map map;
  for (const Node& child : node.children) {
    list.push_back(resolve_numbers(child));
    map.emplace_back(child.key, list.back());
  }
  return node.kind == Node::Kind::map ? Value(map) : Value(list);
}

bool names_a_file(const Node& node) {
  // "0,5" and "20 ms" are wrong numbers, and deserve a message that says so.
  const std::size_t digits = node.text.find_first_not_of("+-0123456789., ");
  const bool is_like_number =
      digits > 0 && (digits == std::string::npos || node.text.size() - digits < 3);
  return node.kind == Node::Kind::scalar && !parse_real(node.text) && !is_like_number;
}

Numbers read_numbers(const Node& node, const std::string& name, InputFiles& files) {
  return read_numbers_for({}, node, name, files);
}

Numbers read_numbers_for(const ArrayNeeds& needs, const Node& node, const std::string& name,
                         InputFiles& files) {
  if (names_a_file(node)) {
    const Array array = load_array(read_file_name(node, name), needs, files);
    return {array.shape(), array.to_vector<double>()};
  }
  Numbers numbers;
  append(node, name, 0, numbers);
  return numbers;
}

Value read_size(const Node& node, const std::string& name, Shape& shape) {
  std::vector<std::int64_t> extents;
  for (const Node& extent : node.kind == Node::Kind::list ? node.children : std::vector{node}) {
    extents.push_back(read_integer(extent, name, {1, NeuronSet::largest}));
  }
  if (extents.empty() || extents.size() > 3 || size_of(extents) > NeuronSet::largest) {
    throw InputError(node.where, fmt::format("'{}' is no size of up to 2^30 neurons", name),
                     "Write a number, [rows, columns] or [channels, rows, columns].");
  }
  shape = extents.size() == 1 ? Shape{extents.front()}
                              : Shape{extents.size() == 3 ? extents.front() : 1,
                                      extents[extents.size() - 2], extents.back()};
  require_memory(64 * static_cast<double>(shape.size()), node.where,
                 "Make the population smaller.");
  return extents;
}

void declare_later(Schema& schema, Setting setting, const char* accepts, Node& target) {
  schema.custom(setting, accepts, [&target](const Node& node, const std::string& /*name*/) {
    target = node;
    return resolve_numbers(node);
  });
}

void require_key(const Node& item, const char* key, std::string_view remedy) {
  if (item.find(key) == nullptr) {
    throw InputError(item.where, fmt::format("'{}' is missing here", key), remedy);
  }
}

}  // namespace spikeloom::described
