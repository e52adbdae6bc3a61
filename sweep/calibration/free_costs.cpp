#include "sweep/calibration/detail/free_costs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <set>

#include "arch/description/detail/declared_keys.hpp"
#include "base/text.hpp"

namespace spikeloom::calibration {
namespace {

/// A cost that could be fitted.
struct Candidate {
  std::string key;
  std::string text;
  Dimension dimension;
  Bounds<double> bounds;
};

/// A setting that takes a cost or a map of costs says so only in the words of what it accepts.
std::optional<Dimension> fitted_dimension(const Declaration& declared) {
  for (const Dimension dimension : {Dimension::time, Dimension::energy, Dimension::power}) {
    if (declared.cost_of == dimension ||
        declared.accepts.starts_with(fmt::format("{} (source)", name_of(dimension)))) {
      return dimension;
    }
  }
  return std::nullopt;
}

std::vector<Candidate> list_candidates(const std::vector<DeclaredKey>& keys) {
  std::vector<Candidate> candidates;
  for (const auto& [declared, value] : keys) {
    if (const std::optional<Dimension> dimension = fitted_dimension(declared)) {
      for (const auto& [key, entry] : value.flattened(declared.key)) {
        const auto* text = std::get_if<std::string>(&entry.content());
        candidates.push_back({key, text != nullptr ? *text : "", *dimension, declared.cost_bounds});
      }
    }
  }
  return candidates;
}

class UnknownReader {
 public:
  explicit UnknownReader(const Value& settings)
      : keys_(list_declared_keys(settings)), candidates_(list_candidates(keys_)) {}

  Unknown read(const Node& item) {
    const bool is_tied = item.kind == Node::Kind::list && !item.children.empty();
    Unknown unknown{.bounds = {0, std::numeric_limits<double>::max()}};
    std::vector<Bounds<double>> bounds;
    for (const Node& name : is_tied ? item.children : std::vector{item}) {
      const Candidate& candidate = find(name);
      if (!unknown.costs.empty() && candidate.dimension != unknown.dimension) {
        throw InputError(name.where, quote(candidate.key) + " has another unit than its partners",
                         "Tie only times to times, energies to energies and powers to powers.");
      }
      unknown.dimension = candidate.dimension;
      unknown.costs.push_back({candidate.key, candidate.text, start_of(candidate)});
      unknown.start = std::max(unknown.start, unknown.costs.back().start);
      bounds.push_back(candidate.bounds);
    }
    for (std::size_t index = 0; index < bounds.size(); ++index) {
      FreeCost& cost = unknown.costs[index];
      cost.ratio = unknown.start > 0 ? cost.start / unknown.start : 1;
      if (cost.ratio == 0) {
        throw InputError(item.where,
                         quote(cost.key) +
                             " starts at zero and its partners do not, so it could "
                             "never move",
                         "Give it a starting value in the chip's file, or list it on its own.");
      }
      unknown.bounds = {std::max(unknown.bounds.least, bounds[index].least / cost.ratio),
                        std::min(unknown.bounds.most, bounds[index].most / cost.ratio)};
    }
    unknown.start = std::max(unknown.start, unknown.bounds.least);
    return unknown;
  }

 private:
  static double start_of(const Candidate& candidate) {
    if (candidate.text.empty()) {
      return 0;
    }
    const Node node{.kind = Node::Kind::scalar, .text = candidate.text};
    return read_cost(node, candidate.key, candidate.dimension, candidate.bounds).value;
  }

  const Candidate& find(const Node& name) {
    // As in --set, "a[0].b" is "a.0.b".
    std::string key = read_text(name, "free");
    std::ranges::replace(key, '[', '.');
    std::erase(key, ']');
    const auto candidate = std::ranges::find(candidates_, key, &Candidate::key);
    if (candidate == candidates_.end()) {
      refuse(key, name.where);
    }
    if (!taken_.insert(key).second) {
      throw InputError(name.where, quote(key) + " is free twice", "Name each cost once.");
    }
    return *candidate;
  }

  [[noreturn]] void refuse(const std::string& key, const Location& where) const {
    std::vector<std::string> valid(candidates_.size());
    std::ranges::transform(candidates_, valid.begin(), &Candidate::key);
    const auto is_below = [&key](const std::string& other) { return other.starts_with(key + "."); };
    if (const auto below = std::ranges::find_if(valid, is_below); below != valid.end()) {
      throw InputError(where, quote(key) + " holds several costs",
                       fmt::format("Name each that is free, like {}.", *below));
    }
    const bool is_setting = std::ranges::any_of(
        keys_, [&key](const DeclaredKey& other) { return other.declared.key == key; });
    throw InputError(where,
                     quote(key) + (is_setting ? " is not a cost in time, energy or power, so it "
                                                "cannot be fitted"
                                              : " is not among the costs of this chip"),
                     suggest(key, valid));
  }

  std::vector<DeclaredKey> keys_;
  std::vector<Candidate> candidates_;
  std::set<std::string> taken_;
};

/// With the prefix that `format_quantity` would choose.
std::string figure_text(double value, Dimension dimension, int digits) {
  if (value == 0) {
    return "0";
  }
  const std::string rounded = format_quantity(value, dimension);
  const std::string unit = rounded.substr(rounded.find(' ') + 1);
  const double unit_size = parse_quantity("1 " + unit, dimension).value_or(1);
  return fmt::format("{:.{}g} {}", value / unit_size, digits, unit);
}

}  // namespace

std::vector<Unknown> read_unknowns(const Node& free, const Value& settings) {
  if (free.kind != Node::Kind::list || free.children.empty()) {
    throw InputError(free.where, "'free' needs a list of costs",
                     "Write it like [chip.core.time.neuron, chip.core.energy.neuron].");
  }
  UnknownReader reader(settings);
  std::vector<Unknown> unknowns;
  unknowns.reserve(free.children.size());
  for (const Node& item : free.children) {
    unknowns.push_back(reader.read(item));
  }
  return unknowns;
}

std::string cost_text(const FreeCost& cost, double value, Dimension dimension, int digits,
                      const std::string& source) {
  const std::string_view before_source =
      trim(std::string_view(cost.start_text).substr(0, cost.start_text.find('(')));
  const std::size_t at = std::min(before_source.find(" at "), before_source.size());
  return fmt::format("{}{} ({})", figure_text(value, dimension, digits), before_source.substr(at),
                     source);
}

std::string name_of_unknown(const Unknown& unknown) {
  std::vector<std::string> keys(unknown.costs.size());
  std::ranges::transform(unknown.costs, keys.begin(), &FreeCost::key);
  return keys.size() == 1 ? keys.front() : "[" + join(keys, ", ") + "]";
}

}  // namespace spikeloom::calibration
