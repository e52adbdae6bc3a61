#include "report/watch_output.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "report/json.hpp"

namespace spikeloom {

void WatchOutput::print(const std::function<Value()>& make) {
  constexpr int pause_for_each_effort = 40;
  constexpr std::chrono::milliseconds shortest_pause(200);
  const Clock::time_point started = Clock::now();
  print_opening(make());
  const Clock::duration effort = Clock::now() - started;
  due_ = Clock::now() + std::max<Clock::duration>(shortest_pause, pause_for_each_effort * effort);
}

void WatchOutput::print_opening(const Value& opening) {
  fmt::print("{}\n", to_script_json(opening));
  std::fflush(stdout);
  due_ = Clock::now() + std::chrono::milliseconds(40);
}

}  // namespace spikeloom
