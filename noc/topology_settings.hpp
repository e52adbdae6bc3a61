#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "base/settings/node.hpp"
#include "base/value.hpp"
#include "noc/topologies/router_graph.hpp"

namespace spikeloom {

/// The keys below `noc` that say how routers are joined, and which links are dead.
class TopologySettings {
 public:
  void declare(Schema& schema);

  /// Gives a plain mesh these routers. Throws InputError for a combination that cannot work.
  /// `chip` says where each key was written.
  void apply(Topology& topology, double clock_hz, const Node& chip) const;

 private:
  /// One item of `noc.faults`. Its routers are known only once the graph is laid out.
  struct Fault {
    Location where;
    std::vector<Node> routers{};  ///< A dead one, or the two ends of a dead link.
    double at_s = 0;

    void declare(Schema& schema);
  };

  Value read_fault(const Node& item, const std::string& prefix);
  int count_virtual_channels(const RouterGraph& graph, const Node& chip) const;
  std::vector<MeshFault> place_faults(const Topology& topology, double clock_hz) const;

  std::map<std::string, std::shared_ptr<RouterGraph>> graphs_;
  std::string name_;
  Routing routing_ = Routing::xy;
  std::optional<std::int64_t> virtual_channels_;
  std::vector<Fault> faults_;
};

}  // namespace spikeloom
