#include "bench/pairs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "base/text.hpp"

namespace spikeloom::bench {
namespace {

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

bool wants_another_pair(std::size_t pairs, std::size_t fewest, double spent_s) {
  return pairs < fewest || (pairs < 11 && spent_s < 45);
}

}  // namespace

Command operator+(Command first, const Command& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

Measurement run_once(const Command& command) {
  return measure_once([&] { return become(command); }, join(command, " "));
}

PairTable::PairTable(std::string first, std::string second, std::string ratio,
                     std::size_t fewest_pairs)
    : heading_(fmt::format("{:<56} {:>8} {:>8} {:>6} {:^13} {:>5} {:>13}\n", "case", first, second,
                           ratio, "range", "pairs", "MiB of each")),
      fewest_pairs_(fewest_pairs) {}

void PairTable::add(const Pair& pair) {
  fmt::print("{}", std::exchange(heading_, ""));
  std::vector<double> first_times;
  std::vector<double> second_times;
  std::vector<double> ratios;
  Measurement first;
  Measurement second;
  for (double spent_s = 0; wants_another_pair(ratios.size(), fewest_pairs_, spent_s);) {
    if (ratios.size() % 2 == 0) {
      first = pair.first();
      second = pair.second();
    } else {
      second = pair.second();
      first = pair.first();
    }
    if (pair.check) {
      pair.check(first, second);
    }
    first_times.push_back(first.*pair.clock);
    second_times.push_back(second.*pair.clock);
    ratios.push_back(first_times.back() / second_times.back());
    spent_s += first_times.back() + second_times.back();
  }
  fmt::print("{:<56} {:>8.2f} {:>8.2f} {:>6.2f} {:>6.2f}-{:<6.2f} {:>5} {:>6.0f} {:>6.0f}\n",
             pair.name, median(first_times), median(second_times), median(ratios),
             std::ranges::min(ratios), std::ranges::max(ratios), ratios.size(), first.peak_mib,
             second.peak_mib);
}

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "spikeloom-bench-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), "cannot make " + name);
  }
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace spikeloom::bench
