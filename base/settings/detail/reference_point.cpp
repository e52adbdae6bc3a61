#include "base/settings/detail/reference_point.hpp"

#include <fmt/core.h>

#include <array>
#include <vector>

#include "base/text.hpp"
#include "base/units.hpp"

namespace spikeloom {
namespace {

struct ReferenceEntry {
  std::optional<double> ReferencePoint::* member;
  const char* noun;
  Dimension dimension;
  /// What follows a plain number, in the singular.
  std::vector<std::string_view> counted{};
};

const std::array<ReferenceEntry, 7>& reference_entries() {
  // A width comes before a capacity, which could also be read in bits.
  static const std::array<ReferenceEntry, 7> entries{{
      {&ReferencePoint::process_m, "a process", Dimension::length},
      {&ReferencePoint::voltage_v, "a voltage", Dimension::voltage},
      {&ReferencePoint::width_bits, "a width", Dimension::none, {"bit"}},
      {&ReferencePoint::capacity_bytes, "a capacity", Dimension::memory},
      {&ReferencePoint::units,
       "a count",
       Dimension::none,
       {"shader", "register", "neuron", "line"}},
      {&ReferencePoint::area_m2, "an area", Dimension::area},
      {&ReferencePoint::conductance_s, "a conductance", Dimension::conductance},
  }};
  return entries;
}

std::optional<double> parse_entry(std::string_view text, const ReferenceEntry& entry) {
  if (entry.counted.empty()) {
    return parse_quantity(text, entry.dimension);
  }
  text.remove_suffix(text.ends_with('s') ? 1 : 0);
  for (const std::string_view noun : entry.counted) {
    if (text.ends_with(noun)) {
      return parse_real(trim(text.substr(0, text.size() - noun.size())));
    }
  }
  return std::nullopt;
}

/// Returns false if the text is no condition, or repeats one.
bool add_condition(std::string_view text, ReferencePoint& point) {
  for (const ReferenceEntry& entry : reference_entries()) {
    if (const std::optional<double> number = parse_entry(text, entry)) {
      const bool is_new = !(point.*entry.member).has_value();
      point.*entry.member = number;
      return is_new && *number > 0;
    }
  }
  return false;
}

}  // namespace

ReferencePoint read_reference_point(std::string_view text, const Location& where,
                                    std::string_view name) {
  std::string list(text);
  for (const std::string_view joint : {", and ", " and "}) {
    for (std::size_t at = list.find(joint); at != std::string::npos; at = list.find(joint)) {
      list.replace(at, joint.size(), ",");
    }
  }
  ReferencePoint point;
  for (const std::string_view item : split(list, ',')) {
    if (!add_condition(trim(item), point)) {
      throw InputError(where, fmt::format("'{}' cannot be given at {}", name, quote(trim(item))),
                       "Name each condition once, above zero and with its unit, as in "
                       "'at 22 nm and 0.8 V and 256 KiB and 128 bits'.");
    }
  }
  return point;
}

std::string first_size_of(const ReferencePoint& point) {
  for (const ReferenceEntry& entry : reference_entries()) {
    const bool is_size =
        entry.dimension != Dimension::length && entry.dimension != Dimension::voltage;
    if (is_size && point.*entry.member) {
      return entry.noun;
    }
  }
  return "";
}

}  // namespace spikeloom
