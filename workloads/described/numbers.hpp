#pragma once

#include <vector>
#include "base/input_files.hpp"
#include "base/settings/schema.hpp"
#include "importers/arrays/array.hpp"
#include "network/neuron_set.hpp"

namespace spikeloom::described {

/// A number, a list that may be nested, or a file of them.
struct Numbers {
  std::vector<std::int64_t> shape;  ///< Empty for one number.
  std::vector<double> values;
};

bool names_a_file(const Node& node);
Numbers read_numbers(const Node& node, const std::string& name, InputFiles& files);
/// The same, where a file can be read in several ways.
Numbers read_numbers_for(const ArrayNeeds& needs, const Node& node, const std::string& name,
                         InputFiles& files);
/// As it was written, but with numbers as numbers and files in full.
Value resolve_numbers(const Node& node);

/// A number, `[rows, columns]` or `[channels, rows, columns]`.
Value read_size(const Node& node, const std::string& name, Shape& shape);

/// Declares a setting that is read later, once the network's shapes are known.
void declare_later(Schema& schema, Setting setting, const char* accepts, Node& target);

/// Throws InputError unless `item` has `key`.
void require_key(const Node& item, const char* key, std::string_view remedy);

}  // namespace spikeloom::described
