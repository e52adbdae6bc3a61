#include "noc/topology_settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/registry.hpp"
#include "base/settings/condition.hpp"
#include "base/settings/schema.hpp"
#include "noc/deadlock.hpp"

namespace spikeloom {
namespace {

const std::vector<std::string>& routing_names() {
  static const std::vector<std::string> names{"xy", "xy-yx", "adaptive"};
  return names;
}

/// As `[x, y]`, or `[x, y, level]`.
std::vector<std::int64_t> read_router_place(const Node& node, const std::string& name) {
  if (node.kind != Node::Kind::list || node.children.size() < 2 || node.children.size() > 3) {
    throw InputError(node.where, fmt::format("'{}' does not name a router", name),
                     "Write a router as [x, y], or in a tree as [x, y, level].");
  }
  std::vector<std::int64_t> place;
  place.reserve(node.children.size());
  for (const Node& number : node.children) {
    place.push_back(read_integer(number, name, {0, 1 << 20}));
  }
  return place;
}

std::size_t find_router(const RouterGraph& graph, const Node& node) {
  std::vector<std::int64_t> wanted = read_router_place(node, "chip.noc.faults");
  wanted.resize(3);
  for (std::size_t router = 0; router < graph.routers(); ++router) {
    const RouterGraph::Place at = graph.place(router);
    if (wanted == std::vector<std::int64_t>{at.position.x, at.position.y, at.level}) {
      return router;
    }
  }
  throw InputError(
      node.where, "this chip has no such router",
      fmt::format("Places count routers, from (0, 0) to {}.", graph.name(graph.routers() - 1)));
}

void require_link(const RouterGraph& graph, const MeshFault& fault) {
  std::vector<std::string> neighbours;
  for (std::size_t port = 0; port < graph.ports(fault.router); ++port) {
    if (const auto link = graph.link(fault.router, port)) {
      if (link->router == fault.neighbour) {
        return;
      }
      neighbours.push_back(graph.name(link->router));
    }
  }
  throw InputError(
      fault.where, "no link joins these two routers",
      fmt::format("Router {} has links to {}.", graph.name(fault.router), join(neighbours, ", ")));
}

/// The routers rely on each link's having a twin, and a user's graph may lack one.
void require_twin_links(const RouterGraph& graph, const Location& where) {
  for (std::size_t router = 0; router < graph.routers(); ++router) {
    for (std::size_t port = 0; port < graph.ports(router); ++port) {
      const auto link = graph.link(router, port);
      const bool leads_somewhere = link && link->router != router &&
                                   link->router < graph.routers() &&
                                   link->port < graph.ports(link->router) && link->length >= 1;
      const auto back = leads_somewhere ? graph.link(link->router, link->port) : std::nullopt;
      const bool has_twin = back && back->router == router && back->port == port;
      if (link && !has_twin) {
        throw InputError(
            where,
            fmt::format(
                "in this topology, the link at port {} of router {} has no twin or no length", port,
                graph.name(router)),
            "Have RouterGraph::link give another router, the port there that faces "
            "this one, and a length of at least 1.");
      }
    }
  }
}

/// A proven rule is tried only between a few routers, since all pairs take long on a large chip.
void check_graph(const Topology& topology, const Location& where) {
  constexpr std::size_t sampled_routers = 8;
  if (topology.graph().rule().is_proven_free_of_deadlock) {
    check_ways_arrive(topology, sampled_routers, where);
    return;
  }
  require_twin_links(topology.graph(), where);
  check_ways_arrive(topology, topology.routers(), where);
  check_free_of_deadlock(RouteTable(topology, false), where);
}

void require_routing(const RouterGraph& graph, Routing routing, const Location& where) {
  if ((routing == Routing::xy_yx && graph.rule().variants == 1) ||
      (routing == Routing::adaptive && !graph.rule().adapts)) {
    throw InputError(where, "this topology has no such rule", "Leave chip.noc.routing out.");
  }
}

void require_few_buffers(const Topology& topology, const Node& chip) {
  const std::size_t ports = topology.ports() + topology.cluster().cores() + 1;
  const std::size_t most = Topology::most_buffers / ports;
  if (std::cmp_greater(topology.virtual_channels(), most)) {
    throw InputError(chip.where_is("noc.virtual_channels"),
                     fmt::format("a router has room for {} buffers, and these have {} ports",
                                 Topology::most_buffers, ports),
                     most == 0
                         ? "Give the routers fewer ports."
                         : fmt::format("Use at most {} virtual channels, or fewer ports.", most));
  }
}

}  // namespace

void TopologySettings::Fault::declare(Schema& schema) {
  schema.custom({"router", "", "A dead router, which cuts off its own cores"}, "[x, y]",
                [this](const Node& node, const std::string& name) {
                  routers.push_back(node);
                  return Value(read_router_place(node, name));
                });
  schema.custom({"link", "", "The two routers between which a link is dead, both ways"},
                "[[x, y], [x, y]]", [this](const Node& node, const std::string& name) {
                  if (node.kind != Node::Kind::list || node.children.size() != 2 ||
                      node.children.front().kind != Node::Kind::list) {
                    throw InputError(node.where, fmt::format("'{}' needs two routers", name),
                                     "Write it like [[3, 1], [4, 1]].");
                  }
                  routers.insert(routers.end(), node.children.begin(), node.children.end());
                  return Value(Value::List{read_router_place(node.children[0], name),
                                           read_router_place(node.children[1], name)});
                });
  schema.quantity({"at", "0 s", "When it dies"}, at_s, Dimension::time, {0, 1e6});
}

void TopologySettings::declare(Schema& schema) {
  const std::vector<std::string> names = Registry<RouterGraph>::names();
  schema.choice(
      {"noc.topology", "mesh", "How the routers are joined", condition::hops, nullptr, true}, names,
      [this, names](std::size_t index) { name_ = names[index]; });
  schema.choice({"noc.routing", "xy",
                 "Along x and then y; in an order drawn for each packet; or by free buffers",
                 condition::hops, nullptr, true},
                routing_, routing_names());
  schema.integer({"noc.virtual_channels", "",
                  "Buffers at each input of a router; if unset, the fewest that cannot deadlock",
                  condition::hops, nullptr, true},
                 virtual_channels_, {1, Topology::most_virtual_channels});
  schema.list(
      {"noc.faults", "", "Dead links and routers"}, [](Schema& keys) { Fault().declare(keys); },
      [this](const Node& item, const std::string& prefix) { return read_fault(item, prefix); });
  for (const std::string& name : names) {
    (graphs_[name] = Registry<RouterGraph>::make(name))->declare(schema);
  }
}

Value TopologySettings::read_fault(const Node& item, const std::string& prefix) {
  Schema schema(prefix);
  faults_.emplace_back(item.where).declare(schema);
  Value resolved = schema.read(item);
  if ((item.find("router") == nullptr) == (item.find("link") == nullptr)) {
    throw InputError(item.where, "a fault of the mesh has either a 'router' or a 'link'",
                     "Write {router: [3, 1]} or {link: [[3, 1], [4, 1]]}.");
  }
  return resolved;
}

void TopologySettings::apply(Topology& topology, double clock_hz, const Node& chip) const {
  const Location& where = chip.where_is("noc.topology");
  const std::shared_ptr<RouterGraph>& graph = graphs_.at(name_);
  graph->lay_out({topology.graph().grid(), routing_,
                  routing_ == Routing::xy ? where : chip.where_is("noc.routing")});
  topology.connect(graph, count_virtual_channels(*graph, chip));
  require_few_buffers(topology, chip);
  require_routing(*graph, routing_, chip.where_is("noc.routing"));
  check_graph(topology, where);
  topology.set_faults(place_faults(topology, clock_hz));
  if (topology.chip_count() > 1 && (!topology.is_plain_mesh() || topology.virtual_channels() > 1)) {
    throw InputError(chip.where_is("chips"),
                     "a board's chips must be meshes with xy routing, one virtual channel and no "
                     "dead links",
                     "Leave those keys of chip.noc out, or use one larger chip.");
  }
}

int TopologySettings::count_virtual_channels(const RouterGraph& graph, const Node& chip) const {
  const int needed = graph.rule().channel_classes;
  if (virtual_channels_.value_or(Topology::most_virtual_channels) < needed) {
    throw InputError(
        chip.where_is("noc.virtual_channels"),
        fmt::format("a {} with {} routing could deadlock with fewer than {} virtual channels",
                    name_, routing_names()[static_cast<std::size_t>(routing_)], needed),
        fmt::format("Set chip.noc.virtual_channels to {} or more, or leave it out.", needed));
  }
  return static_cast<int>(virtual_channels_.value_or(needed));
}

std::vector<MeshFault> TopologySettings::place_faults(const Topology& topology,
                                                      double clock_hz) const {
  std::vector<MeshFault> placed;
  for (const auto& [where, routers, at_s] : faults_) {
    MeshFault& fault = placed.emplace_back(find_router(topology.graph(), routers.front()));
    fault.from = to_ticks(at_s * clock_hz);
    fault.where = where;
    if (routers.size() > 1) {
      fault.neighbour = find_router(topology.graph(), routers.back());
      require_link(topology.graph(), fault);
    } else if (fault.router == topology.router_number(topology.host())) {
      throw InputError(where, "this is the host's router, so every core would be cut off",
                       "Choose another router, or move the host with chip.host.");
    }
  }
  return placed;
}

}  // namespace spikeloom
