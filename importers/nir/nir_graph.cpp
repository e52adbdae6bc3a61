#include "importers/nir/nir_graph.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>
#include "base/error.hpp"
#include "base/text.hpp"
#include "importers/nir/detail/nir_cycles.hpp"

namespace spikeloom::graphs {

namespace {

constexpr std::size_t most_nodes = 4096;

class GraphReader {
 public:
  explicit GraphReader(const Hdf5File& file) : file_(file) {}

  std::vector<NirNode> read() {
    if (!file_.has("node/type") || file_.text("node/type") != "NIRGraph") {
      throw InputError(
          {file_.name()}, "this HDF5 file holds no NIR graph",
          "Write a NIRGraph with nir.write. Spike data and single nodes cannot be run.");
    }
    read_level("node", "");
    mark_cycles(nodes_, find_delays());
    list_forward_edges();
    is_seen_.resize(nodes_.size());
    for (const bool inputs_first : {true, false}) {
      for (std::size_t node = 0; node < nodes_.size(); ++node) {
        if (!inputs_first || (nodes_[node].type == "Input" && !nodes_[node].is_nested)) {
          visit(node);
        }
      }
    }
    return in_order();
  }

 private:
  /// Where edges enter and leave a name. For a nested graph, those are its Input and Output nodes.
  struct Ports {
    std::vector<std::size_t> entries;
    std::vector<std::size_t> exits;
  };

  Ports read_level(const std::string& path, const std::string& prefix) {
    Ports own;
    for (const std::string& name : file_.children(path + "/nodes")) {
      const NirNode node{prefix + name, file_.text(fmt::format("{}/nodes/{}/type", path, name)),
                         fmt::format("{}/nodes/{}", path, name), !prefix.empty()};
      const Ports ports =
          node.type == "NIRGraph" ? read_level(node.path, node.name + ".") : add(node);
      if (!ports_.emplace(node.name, ports).second) {
        throw InputError({file_.name()}, "two nodes are called " + quote(node.name), "Rename one.");
      }
      if (node.type == "Input" || node.type == "Output") {
        (node.type == "Input" ? own.entries : own.exits).push_back(ports.entries.front());
      }
    }
    const std::vector<std::string>& ends = file_.at(path + "/edges").texts;
    if (ends.size() % 2 != 0) {
      throw InputError({file_.name()}, "an edge has only one end", "Export the network again.");
    }
    for (std::size_t i = 0; i < ends.size(); i += 2) {
      const std::size_t source = find(prefix + ends[i], &Ports::exits);
      nodes_[find(prefix + ends[i + 1], &Ports::entries)].inputs.push_back({source});
    }
    return own;
  }

  Ports add(const NirNode& node) {
    if (nodes_.size() == most_nodes) {
      throw InputError({file_.name()}, "the graph has more than 4,096 nodes",
                       "Join neurons into larger nodes.");
    }
    nodes_.push_back(node);
    return {{nodes_.size() - 1}, {nodes_.size() - 1}};
  }

  std::size_t find(const std::string& name, std::vector<std::size_t> Ports::* side) const {
    const auto found = ports_.find(name);
    if (found == ports_.end()) {
      std::vector<std::string> names(nodes_.size());
      std::ranges::transform(nodes_, names.begin(), &NirNode::name);
      throw InputError({file_.name()},
                       fmt::format("an edge names the node {}, which does not exist", quote(name)),
                       "The exporter wrote a wrong edge. " + suggest(name, names));
    }
    if ((found->second.*side).size() != 1) {
      throw InputError(
          {file_.name()},
          fmt::format("the nested graph {} has no single Input or Output for an edge", quote(name)),
          "Let the edge name one, as 'graph.node'.");
    }
    return (found->second.*side).front();
  }

  std::vector<bool> find_delays() const {
    std::vector<bool> delays;
    delays.reserve(nodes_.size());
    for (const NirNode& node : nodes_) {
      delays.push_back(node.type == "Delay" &&
                       std::ranges::all_of(file_.at(node.path + "/delay").numbers,
                                           [](double delay) { return delay > 0; }));
    }
    return delays;
  }

  void list_forward_edges() {
    targets_.resize(nodes_.size());
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      for (const NirEdge& edge : nodes_[node].inputs) {
        if (!edge.is_backward) {
          targets_[edge.source].push_back(node);
        }
      }
    }
  }

  void visit(std::size_t node) {
    if (is_seen_[node]) {
      return;
    }
    is_seen_[node] = true;
    for (const std::size_t target : targets_[node]) {
      visit(target);
    }
    finished_.push_back(node);
  }

  std::vector<NirNode> in_order() {
    std::ranges::reverse(finished_);
    std::vector<std::size_t> place(nodes_.size());
    std::vector<NirNode> ordered;
    for (const std::size_t node : finished_) {
      place[node] = ordered.size();
      ordered.push_back(std::move(nodes_[node]));
    }
    for (NirNode& node : ordered) {
      for (NirEdge& edge : node.inputs) {
        edge.source = place[edge.source];
      }
      // The order of the edges in the file carries no meaning.
      std::ranges::sort(node.inputs, std::greater{}, &NirEdge::source);
    }
    return ordered;
  }

  const Hdf5File& file_;
  std::vector<NirNode> nodes_;
  std::map<std::string, Ports> ports_;
  std::vector<std::vector<std::size_t>> targets_;
  std::vector<bool> is_seen_;
  std::vector<std::size_t> finished_;
};

}  // namespace

std::vector<NirNode> read_nir_graph(const Hdf5File& file) {
  return GraphReader(file).read();
}

}  // namespace spikeloom::graphs
