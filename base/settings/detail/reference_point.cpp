#include "base/settings/detail/reference_point.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>
#include <vector>

#include "base/settings/scalar.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

namespace spikeloom {
namespace {

struct ReferenceEntry {
  std::optional<double> ReferencePoint::* member;
  const char* noun;
  Dimension dimension;
  Bounds<double> bounds;
  /// What follows a plain number, in the singular.
  std::vector<std::string_view> counted{};
};

const std::array<ReferenceEntry, 7>& reference_entries() {
  // A width comes before a capacity, which could also be read in bits.
  static const std::array<ReferenceEntry, 7> entries{{
      {&ReferencePoint::process_m, "a process", Dimension::length, {1e-9, 1e-6}},
      {&ReferencePoint::voltage_v, "a voltage", Dimension::voltage, {1e-3, 100}},
      {&ReferencePoint::width_bits, "a width", Dimension::none, {1, 0x1p20}, {"bit"}},
      {&ReferencePoint::capacity_bytes, "a capacity", Dimension::memory, {1, 0x1p50}},
      {&ReferencePoint::units,
       "a count",
       Dimension::none,
       {1, 1e9},
       {"shader", "register", "neuron", "line"}},
      {&ReferencePoint::area_m2, "an area", Dimension::area, {1e-12, 1}},
      {&ReferencePoint::conductance_s, "a conductance", Dimension::conductance, {1e-15, 1}},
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

/// Returns the remedy if the text is no condition, repeats one or is out of range.
std::string add_condition(std::string_view text, ReferencePoint& point) {
  for (const ReferenceEntry& entry : reference_entries()) {
    const std::optional<double> number = parse_entry(text, entry);
    if (!number) {
      continue;
    }
    if (std::exchange(point.*entry.member, number)) {
      return "Name each condition once.";
    }
    const bool is_in_range = entry.bounds.least <= *number && *number <= entry.bounds.most;
    return is_in_range ? ""
                       : fmt::format("Choose {} from {}.", entry.noun,
                                     describe(entry.bounds, entry.dimension));
  }
  return "Write it like '1 pJ at 22 nm and 0.8 V and 256 KiB and 128 bits (source)'.";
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
    if (const std::string remedy = add_condition(trim(item), point); !remedy.empty()) {
      throw InputError(where, fmt::format("'{}' cannot be given at {}", name, quote(trim(item))),
                       remedy);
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
