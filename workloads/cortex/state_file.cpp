// One list of float64: the format's version; the number of levels; each level's rule, hypercolumns,
// minicolumns and inputs; and then the state of each hypercolumn.

#include "workloads/cortex/state_file.hpp"

#include <algorithm>
#include <cmath>
#include "importers/arrays/array.hpp"
#include "importers/arrays/npy.hpp"

namespace spikeloom::cortex {

namespace {

constexpr double format_version = 1;

std::vector<double> header_of(const Levels& levels) {
  std::vector<double> header{format_version, static_cast<double>(levels.size())};
  for (const auto& level : levels) {
    for (const std::int64_t number :
         {static_cast<std::int64_t>(level->rule), level->shape.rows, level->shape.channels,
          static_cast<std::int64_t>(level->inputs_of(0))}) {
      header.push_back(static_cast<double>(number));
    }
  }
  return header;
}

}  // namespace

std::string write_state(const Levels& levels,
                        const std::map<std::int64_t, std::vector<double>>& states) {
  std::vector<double> numbers = header_of(levels);
  for (const auto& [first, state] : states) {
    numbers.insert(numbers.end(), state.begin(), state.end());
  }
  return to_npy(numbers);
}

void read_state(const FileName& file, const Levels& levels, InputFiles& files) {
  const std::vector<double> numbers =
      read_array(files.read_bytes(file), file.path).to_vector<double>();
  std::span<const double> rest = numbers;
  const auto check = [&](bool holds) {
    if (!holds) {
      throw InputError({file.path},
                       "this is not a saved state of this network, in format version 1",
                       "Give the rule, levels, fields and hierarchies with which it was saved.");
    }
  };
  const auto take = [&](std::size_t count) {
    check(count <= rest.size());
    return std::exchange(rest, rest.subspan(count)).first(count);
  };
  const std::vector<double> header = header_of(levels);
  check(std::ranges::equal(take(header.size()), header));
  for (const auto& level : levels) {
    for (std::int64_t row = 0; row < level->shape.rows; ++row) {
      const std::span<const double> state =
          take(Hypercolumn::saved_size(level->inputs_of(row), level->shape.channels));
      check(
          std::ranges::all_of(state, [](double number) { return -1 <= number && number < 1e15; }));
      level->saved.emplace_back(state.begin(), state.end());
    }
  }
  check(rest.empty());
}

}  // namespace spikeloom::cortex
