#pragma once

#include <string>
#include <vector>

namespace spikeloom {

/// The processes of one parallel job.
class Ranks {
 public:
  virtual ~Ranks() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// All call it together, each with a message for every rank. Each gets those for itself, by
  /// sender.
  virtual std::vector<std::string> exchange(std::vector<std::string> messages) = 0;
};

}  // namespace spikeloom
