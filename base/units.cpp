#include "base/units.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <vector>

#include "base/text.hpp"

namespace spikeloom {
namespace {

/// `multiple / divisor` base units. Dividing by 1e12 rounds better than multiplying by 1e-12.
struct Unit {
  std::string symbol;
  double multiple = 1;
  double divisor = 1;

  double size() const { return multiple / divisor; }
};

struct Description {
  std::string_view name;
  std::string_view examples;
  std::vector<Unit> shown;     ///< Used for output too, from small to large.
  std::vector<Unit> accepted;  ///< Other spellings.
  bool any_case = false;       ///< True if no two symbols differ by case alone, as mW and MW do.
};

std::vector<Unit> fractions_of(const std::string& symbol) {
  return {{"a" + symbol, 1, 1e18},
          {"f" + symbol, 1, 1e15},
          {"p" + symbol, 1, 1e12},
          {"n" + symbol, 1, 1e9},
          {"µ" + symbol, 1, 1e6},
          {"m" + symbol, 1, 1e3},
          {symbol}};
}

const Description& describe(Dimension dimension) {
  static const std::array<Description, 12> table = {{
      {"number", "0.25 or 25%", {{""}}, {{"%", 1, 100}}},
      {"time", "5 ns or 1.5 us", fractions_of("s"), {{"min", 60}, {"h", 3600}}},
      {"frequency",
       "200 MHz or 25 Hz",
       {{"Hz"}, {"kHz", 1e3}, {"MHz", 1e6}, {"GHz", 1e9}, {"THz", 1e12}},
       {{"fps"}},
       true},
      {"energy", "2.8 pJ or 81 aJ", fractions_of("J")},
      {"power", "30 uW or 1.2 mW", fractions_of("W")},
      {"area",
       "0.47 mm2 or 120 um2",
       {{"nm²", 1, 1e18}, {"µm²", 1, 1e12}, {"mm²", 1, 1e6}},
       {{"cm²", 1, 1e4}, {"m²"}}},
      {"memory size",
       "256 KiB, 2 MB or 2 Mbit",
       {{"B"}, {"KiB", 0x1p10}, {"MiB", 0x1p20}, {"GiB", 0x1p30}, {"TiB", 0x1p40}},
       {{"bytes"},
        {"kB", 1e3},
        {"KB", 1e3},
        {"MB", 1e6},
        {"GB", 1e9},
        {"TB", 1e12},
        {"bit", 1, 8},
        {"kbit", 1e3, 8},
        {"Mbit", 1e6, 8},
        {"Gbit", 1e9, 8}}},
      {"length", "600 nm or 1.5 um", fractions_of("m")},
      {"voltage", "1.125 V or 150 mV", fractions_of("V")},
      {"current", "4.5 mA or 900 uA", fractions_of("A")},
      {"conductance", "165 uS or 1.2 mS", fractions_of("S")},
      {"capacitance of a wire",
       "500 pF/m or 0.5 fF/um",
       fractions_of("F/m"),
       {{"fF/µm", 1, 1e9}, {"aF/µm", 1, 1e12}}},
  }};
  return table.at(static_cast<std::size_t>(dimension));
}

/// Maps the ways of typing "micro" and "squared" to one.
std::string canonical(std::string_view symbol, bool any_case) {
  using Spelling = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Spelling, 4> spellings = {
      {{"\u00B5", "u"}, {"\u03BC", "u"}, {"²", "2"}, {"^2", "2"}}};
  std::string plain = any_case ? lower_case(symbol) : std::string(symbol);
  for (const auto& [typed, meant] : spellings) {
    if (const std::size_t at = plain.find(typed); at != std::string::npos) {
      plain.replace(at, typed.size(), meant);
    }
  }
  return plain;
}

const Unit* find_unit(std::string_view symbol, const Description& description) {
  const std::string wanted = canonical(symbol, description.any_case);
  for (const std::vector<Unit>* units : {&description.shown, &description.accepted}) {
    for (const Unit& unit : *units) {
      if (canonical(unit.symbol, description.any_case) == wanted) {
        return &unit;
      }
    }
  }
  return nullptr;
}

}  // namespace

std::optional<double> parse_quantity(std::string_view text, Dimension dimension) {
  text = trim(text);
  const std::size_t digits = std::min(text.find_first_not_of("0123456789+-.eE"), text.size());
  const std::optional<double> number = parse_real(text.substr(0, digits));
  const std::string_view symbol = trim(text.substr(digits));
  if (!number || (*number == 0 && symbol.empty())) {
    return number;
  }
  const Unit* unit = find_unit(symbol, describe(dimension));
  if (unit == nullptr) {
    return std::nullopt;
  }
  return *number * unit->multiple / unit->divisor;
}

std::optional<double> parse_any_quantity(std::string_view text) {
  constexpr auto last = static_cast<int>(Dimension::capacitance_per_length);
  for (int dimension = 0; dimension <= last; ++dimension) {
    if (const std::optional<double> value =
            parse_quantity(text, static_cast<Dimension>(dimension))) {
      return value;
    }
  }
  return std::nullopt;
}

std::string format_quantity(double value, Dimension dimension) {
  if (value == 0) {
    return "0";
  }
  const std::vector<Unit>& units = describe(dimension).shown;
  const Unit* best = &units.front();
  for (const Unit& unit : units) {
    // Areas step by a million, so 0.47 mm² reads better than 470000 µm².
    const double least = dimension == Dimension::area ? 0.001 : 0.99995;
    if (std::abs(value) >= least * unit.size()) {
      best = &unit;
    }
  }
  const double number = value / best->size();
  // 45000 reads better than 4.5e+04, but nobody counts twelve zeros.
  const bool is_written_out = 9999 <= std::abs(number) && std::abs(number) < 0.99995e12;
  const std::string digits =
      is_written_out ? fmt::format("{:.0f}", number) : fmt::format("{:.4g}", number);
  return best->symbol.empty() ? digits : fmt::format("{} {}", digits, best->symbol);
}

std::string_view name_of(Dimension dimension) {
  return describe(dimension).name;
}

std::string_view examples_of(Dimension dimension) {
  return describe(dimension).examples;
}

}  // namespace spikeloom
