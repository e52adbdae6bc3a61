#include "importers/nir/detail/nir_cycles.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include "importers/nir/nir_neurons.hpp"

namespace spikeloom::graphs {

namespace {

/// For each node, the number of its strongly connected component, over the edges that are left.
std::vector<std::size_t> find_components(const std::vector<NirNode>& nodes,
                                         const std::vector<bool>& is_cut) {
  boost::adjacency_list<> graph(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    for (const NirEdge& edge : nodes[node].inputs) {
      if (!edge.is_backward && !is_cut[edge.source]) {
        boost::add_edge(edge.source, node, graph);
      }
    }
  }
  std::vector<std::size_t> components(nodes.size());
  boost::strong_components(graph, components.data());
  return components;
}

/// A component begins where it is fed from outside. Failing that it begins at its neurons, and
/// failing that everywhere.
int claim_to_begin(const NirNode& node, std::size_t own,
                   const std::vector<std::size_t>& components) {
  const auto comes_from_outside = [&](const NirEdge& edge) {
    return !edge.is_backward && components[edge.source] != own;
  };
  if (std::ranges::any_of(node.inputs, comes_from_outside)) {
    return 2;
  }
  return NirNeuron::of_type(node.type) ? 1 : 0;
}

/// Turns the edges that return to a component's beginnings backward. Returns whether any did.
bool open_outer_cycles(std::vector<NirNode>& nodes, const std::vector<bool>& is_cut,
                       bool adds_step) {
  const std::vector<std::size_t> components = find_components(nodes, is_cut);
  std::vector<int> claims(nodes.size());
  std::vector<int> best_claims(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    claims[node] = claim_to_begin(nodes[node], components[node], components);
    best_claims[components[node]] = std::max(best_claims[components[node]], claims[node]);
  }
  std::vector<int> beginnings(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    beginnings[components[node]] += claims[node] == best_claims[components[node]] ? 1 : 0;
  }
  bool has_opened = false;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const std::size_t own = components[node];
    for (NirEdge& edge : nodes[node].inputs) {
      if (claims[node] == best_claims[own] && components[edge.source] == own && !edge.is_backward &&
          !is_cut[edge.source]) {
        edge.is_backward = true;
        edge.closes_cycle = adds_step;
        nodes[node].shares_cycle_entry |= adds_step && beginnings[own] > 1;
        has_opened = true;
      }
    }
  }
  return has_opened;
}

}  // namespace

void mark_cycles(std::vector<NirNode>& nodes, const std::vector<bool>& delays) {
  // A cycle without a Delay needs a step. One with a Delay only needs a place in the order.
  while (open_outer_cycles(nodes, delays, true)) {
  }
  const std::vector<bool> nothing_cut(nodes.size());
  while (open_outer_cycles(nodes, nothing_cut, false)) {
  }
}

}  // namespace spikeloom::graphs
