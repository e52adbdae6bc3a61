#include "network/neuron_runs.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "base/text.hpp"

namespace spikeloom {

std::vector<Range> parse_neuron_runs(const std::string& text, std::int64_t size,
                                     const Location& where) {
  std::vector<Range> runs;
  for (const std::string_view word : split(text, ' ')) {
    if (word.empty()) {
      continue;
    }
    const std::vector<std::string_view> ends = split(word, '-');
    const std::int64_t first = parse_integer(ends.front()).value_or(-1);
    const std::int64_t last = parse_integer(ends.back()).value_or(-1);
    if (ends.size() > 2 || first < 0 || last < first || last >= size) {
      throw InputError(where,
                       fmt::format("{} is no neuron or run of neurons of this layer", quote(word)),
                       fmt::format("Write numbers from 0 to {} like '0-15 18 20-22'.", size - 1));
    }
    runs.push_back({first, last + 1});
  }
  std::ranges::sort(runs, {}, &Range::begin);
  const auto overlap = [](Range first, Range second) { return second.begin < first.end; };
  if (runs.empty() || std::ranges::adjacent_find(runs, overlap) != runs.end()) {
    throw InputError(where, "this list is empty or names a neuron twice", "Name each neuron once.");
  }
  return runs;
}

}  // namespace spikeloom
