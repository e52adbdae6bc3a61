#pragma once

#include <map>
#include <memory>
#include "network/driver.hpp"

namespace spikeloom::terabrain {

struct Schedule {
  std::int64_t neurons = 0;
  Step cycles = 0;
  /// How many neurons, drawn from the seed, make the first packet.
  std::int64_t random_start = 0;
  std::map<Step, std::vector<std::uint32_t>> external;
  std::vector<std::string> names;
};

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Schedule> schedule, std::uint64_t seed);

}  // namespace spikeloom::terabrain
