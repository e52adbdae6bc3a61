#include "importers/nir/nir_graph.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>
#include "base/error.hpp"
#include "base/text.hpp"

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
    marks_.resize(nodes_.size());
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
  enum class Mark : std::uint8_t { unseen, open, done };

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
      targets_[find(prefix + ends[i], &Ports::exits)].push_back(
          find(prefix + ends[i + 1], &Ports::entries));
    }
    return own;
  }

  Ports add(const NirNode& node) {
    if (nodes_.size() == most_nodes) {
      throw InputError({file_.name()}, "the graph has more than 4,096 nodes",
                       "Join neurons into larger nodes.");
    }
    nodes_.push_back(node);
    targets_.emplace_back();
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

  void visit(std::size_t node) {
    if (marks_[node] != Mark::unseen) {
      return;
    }
    marks_[node] = Mark::open;
    std::ranges::sort(targets_[node]);  // The order of the edges carries no meaning.
    for (const std::size_t target : targets_[node]) {
      nodes_[target].inputs.push_back({node, marks_[target] == Mark::open});
      visit(target);
    }
    marks_[node] = Mark::done;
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
    }
    return ordered;
  }

  const Hdf5File& file_;
  std::vector<NirNode> nodes_;
  std::map<std::string, Ports> ports_;
  std::vector<std::vector<std::size_t>> targets_;
  std::vector<Mark> marks_;
  std::vector<std::size_t> finished_;
};

}  // namespace

std::vector<NirNode> read_nir_graph(const Hdf5File& file) {
  return GraphReader(file).read();
}

}  // namespace spikeloom::graphs
