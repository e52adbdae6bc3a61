#pragma once

namespace spikeloom::studio {

struct ServerSettings {
  int port = 0;  ///< 0 for any that is free.
  bool opens_browser = true;
};

/// Prints its address, and serves the current folder until it is interrupted.
void serve(const ServerSettings& settings);

}  // namespace spikeloom::studio
