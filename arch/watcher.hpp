#pragma once

#include <vector>

#include "arch/results.hpp"
#include "network/driver.hpp"

namespace spikeloom {

/// A running chip, with each load as a mean over the time since the glimpse before.
struct Glimpse {
  double begin_s = 0;
  double end_s = 0;
  // By core.
  std::vector<double> utilisation{};
  std::vector<double> power_w{};  ///< With the static power of a core that is awake.
  std::vector<double> input_flits{};
  std::vector<double> output_flits{};

  std::vector<double> link_utilisation{};  ///< By link between routers.
  std::vector<Fault> faults{};
  // Of the first samples that have been answered.
  std::vector<double> arrived_s{};
  std::vector<double> answered_s{};
};

/// Looks at a run while it goes on, which changes no result. Not for a run on several ranks.
class Watcher {
 public:
  virtual ~Watcher() = default;

  /// The network is mapped, and is about to run. `planned` is null without hardware.
  virtual void start(const Driver& driver, const HardwareResults* planned) = 0;
  /// Asked every few hundredths of a second of the host's time.
  virtual bool wants_glimpse() const = 0;
  /// When it has wanted one, and at the end.
  virtual void see(const Glimpse& glimpse) = 0;
};

}  // namespace spikeloom
