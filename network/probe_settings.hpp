#pragma once

#include <vector>
#include "base/settings/schema.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// The `probes` key, which every workload has.
class ProbeSettings {
 public:
  void declare(Schema& schema);
  /// Throws InputError for a layer, neuron or state that does not exist.
  void apply(Network& network) const;

 private:
  struct Request {
    Location where;
    std::vector<Node> layers;
    std::vector<Node> variables;
    Node neurons;
    std::pair<std::int64_t, std::int64_t> steps{0, never - 1};
  };

  static void declare_item(Schema& schema, Request& request);
  Value read(const Node& item, const std::string& prefix);

  std::vector<Request> requests_;
};

}  // namespace spikeloom
