#include "report/bottleneck.hpp"

namespace spikeloom {

std::string name_bottleneck(const Results& results) {
  return results.hardware ? results.hardware->bottleneck : "";
}

}  // namespace spikeloom
