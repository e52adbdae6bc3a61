#include "base/version.hpp"

namespace spikeloom {

std::string_view version() {
  return SPIKELOOM_VERSION;
}

}  // namespace spikeloom
