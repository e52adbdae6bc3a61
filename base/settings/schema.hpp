#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/input_files.hpp"
#include "base/settings/condition.hpp"
#include "base/settings/node.hpp"
#include "base/settings/scalar.hpp"
#include "base/value.hpp"

namespace spikeloom {

/// What every setting declares.
struct Setting {
  const char* key;       ///< Dotted for nested maps: "mesh.width".
  const char* fallback;  ///< The default, as a user would write it. Empty if there is none.
  const char* help;
  /// What a run must have for it to act: a `condition`, a `feature`, or another key's value, as in
  /// "chip.evaluation.on=timer or timer-all". A run without it warns a user who has set this key.
  const char* needs = nullptr;
  const char* also_needs = nullptr;
  /// Whether it sizes a part, which takes its area even where those needs are not met.
  bool is_built_anyway = false;
};

struct SettingHelp {
  std::string key;  ///< In full, as for --set.
  std::string fallback;
  std::string accepts;  ///< The type and range, in words.
  std::string help;
};

/// A setting, with as much of its form as an editor can check.
struct Declaration : SettingHelp {
  enum class Form : std::uint8_t { any, flag, scalar, integer, choice, map, list };

  Form form = Form::any;
  Bounds<std::int64_t> bounds{};  ///< Of an integer.
  std::vector<std::string> choices;
  std::vector<Declaration> keys;   ///< Of a map, or of each item of a list.
  std::vector<std::string> needs;  ///< As in `Setting`.
  bool is_built_anyway = false;
  std::optional<Dimension> cost_of;  ///< Given for a cost.
  Bounds<double> cost_bounds{0, 1};
  bool is_file = false;      ///< Whether its value is always a path.
  bool takes_names = false;  ///< Whether it takes one name or a list of them.
};

/// A cost that a schema has read, where it can still be scaled.
struct BoundCost {
  std::string key;  ///< Without the prefix.
  Dimension dimension;
  Cost* cost;
};

/// The settings of one thing, each declared once and bound to the variable that receives it.
/// Validation, defaults, `describe` and the resolved settings all come from these declarations.
class Schema {
 public:
  /// Stores the node's value in the bound variable, and returns it as it is to be recorded.
  using Reader = std::function<Value(const Node& node, const std::string& name)>;

  /// Declares all the keys that a nested map may have. What they are bound to is never read.
  using Keys = std::function<void(Schema&)>;

  /// `prefix` is how the command line addresses these settings: "chip.core.".
  explicit Schema(std::string prefix) : prefix_(std::move(prefix)) {}

  void flag(Setting setting, bool& target);
  void text(Setting setting, std::string& target);
  void file(Setting setting, FileName& target);
  void integer(Setting setting, std::int64_t& target, Bounds<std::int64_t> bounds);
  void integer(Setting setting, std::optional<std::int64_t>& target, Bounds<std::int64_t> bounds);
  /// Two integers as `[a, b]`, or one that stands for both.
  void integer_pair(Setting setting, std::pair<std::int64_t, std::int64_t>& target,
                    Bounds<std::int64_t> bounds);
  void quantity(Setting setting, double& target, Dimension dimension, Bounds<double> bounds);
  void quantity(Setting setting, std::optional<double>& target, Dimension dimension,
                Bounds<double> bounds);
  /// The usual bound, a whole joule, watt or square metre, is far beyond any one part of a chip.
  void cost(Setting setting, Cost& target, Dimension dimension, Bounds<double> bounds = {0, 1});
  void cost(Setting setting, std::optional<Cost>& target, Dimension dimension,
            Bounds<double> bounds = {0, 1});
  /// One name or a list of them, each with the place where it was written.
  void names(Setting setting, std::vector<Node>& target);
  /// A list of maps. `read_item` gets each, and the prefix for a schema of its keys.
  void list(Setting setting, const Keys& keys, const Reader& read_item);
  /// The same for items that are described only in words.
  void list(Setting setting, const std::string& item, const Reader& read_item);
  /// A map that `read` checks, because its keys depend on each other.
  void map(Setting setting, const Keys& keys, Reader read);

  /// `names` are in the order of the enumeration's values.
  template <typename Enum>
  void choice(Setting setting, Enum& target, const std::vector<std::string>& names) {
    choice(setting, names, [&target](std::size_t index) { target = static_cast<Enum>(index); });
  }
  void choice(Setting setting, const std::vector<std::string>& names,
              const std::function<void(std::size_t)>& assign);

  /// A setting with a structure of its own, which `read` checks.
  void custom(Setting setting, std::string accepts, Reader read);

  /// Fills every bound variable from `map` or its default, in order of declaration, and returns
  /// all the values. Throws InputError for an unknown key or a bad value.
  Value read(const Node& map) const;

  std::vector<SettingHelp> help() const;
  /// Their keys lack the prefix.
  std::vector<Declaration> declarations() const;
  /// After `read`: the costs that have a value.
  std::vector<BoundCost> costs() const;
  /// Copies of the same.
  std::vector<Cost> cost_values() const;

 private:
  struct Entry {
    Declaration declared;
    Reader read;
    std::function<Cost*()> cost{};  ///< For a cost. It gives null while that is unset.
  };

  Declaration& add(Setting setting, Declaration::Form form, std::string accepts, Reader read);
  void add_cost(Setting setting, Dimension dimension, Bounds<double> bounds, Reader read,
                std::function<Cost*()> cost);
  void check_keys(const Node& map, const std::string& parent) const;
  std::vector<std::string> keys_below(const std::string& parent) const;

  std::string prefix_;
  std::vector<Entry> entries_;
};

std::vector<Declaration> declarations_of(const Schema::Keys& keys);

}  // namespace spikeloom
