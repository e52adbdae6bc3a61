#include "mappers/optimise/traffic_graph.hpp"

#include <algorithm>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/filtered_graph.hpp>
#include <boost/range/iterator_range.hpp>
#include <map>
#include <set>

#include "mappers/fanout.hpp"

namespace spikeloom::optimise {

struct PieceVertex {
  std::size_t layer_group = 0;
};

struct Exchange {
  double flits = 0;
};

using Graph = boost::compressed_sparse_row_graph<boost::directedS, PieceVertex, Exchange,
                                                 boost::no_property, TrafficGraph::End>;

namespace {

using End = TrafficGraph::End;
using Net = TrafficGraph::Net;

/// The spikes of each of a slice's groups.
std::vector<double> spikes_by_group(const Placement& slice,
                                    const std::vector<std::uint32_t>& group_of, std::size_t groups,
                                    const LayerActivity& activity) {
  std::vector<double> spikes(groups);
  // Rule-addressed spikes have no groups.
  for (const Range run : group_of.empty() ? std::vector<Range>{} : slice.neurons.runs()) {
    for (Range same{run.begin, run.begin}; same.begin < run.end; same.begin = same.end) {
      while (same.end < run.end && group_of[same.end] == group_of[same.begin]) {
        ++same.end;
      }
      spikes[group_of[same.begin]] += activity.spikes_of(same);
    }
  }
  return spikes;
}

/// Finds the nets as the simulator finds its routes, with a piece's index in place of its core.
std::vector<Net> find_nets(const MappingProblem& problem, const NetworkActivity& activity,
                           const std::vector<Piece>& pieces) {
  Mapping by_piece;
  for (std::size_t index = 0; index < pieces.size(); ++index) {
    for (const Placement& slice : pieces[index].slices) {
      by_piece.add({slice.population, slice.neurons, TileId(index)});
    }
  }
  const TileId host(pieces.size());
  const Mapping slices = with_stimuli(problem.network, std::move(by_piece), host);
  const Fanout fanout(problem.network, slices, host, problem.noc.delivery);
  const PacketFormat& packet = problem.noc.packet;
  const double flits_per_spike =
      ratio(packet.flits_for(packet.spikes_per_packet()), packet.spikes_per_packet());
  std::map<std::pair<End, std::vector<End>>, double> flits;
  for (const SliceId id : slices.ids()) {
    const Placement& slice = slices[id];
    const auto add = [&](const auto& tiles, double amount) {
      std::vector<End> ends(tiles.size());
      std::ranges::transform(tiles, ends.begin(), &TileId::value);
      std::erase(ends, slice.tile.value());
      flits[{slice.tile.value(), std::move(ends)}] += amount;
    };
    const std::vector<std::vector<TileId>>& groups = fanout.groups(id);
    const std::vector<double> spikes = spikes_by_group(slice, fanout.group_of(slice.population),
                                                       groups.size(), activity[slice.population]);
    std::set<TileId> reached;
    for (std::size_t group = 0; group < groups.size(); ++group) {
      add(groups[group], spikes[group] * flits_per_spike);
      reached.insert(groups[group].begin(), groups[group].end());
    }
    add(reached, activity[slice.population].steps * static_cast<double>(packet.event_flits()));
  }
  std::vector<Net> nets;
  for (const auto& [ends, amount] : flits) {
    if (!ends.second.empty()) {
      nets.push_back({ends.first, ends.second, amount});
    }
  }
  return nets;
}

}  // namespace

struct TrafficGraph::Adjacency {
  Graph graph;
};

TrafficGraph::TrafficGraph(const MappingProblem& problem, const NetworkActivity& activity,
                           const std::vector<Piece>& pieces)
    : nets_(find_nets(problem, activity, pieces)), nets_of_(pieces.size() + 1) {
  std::vector<std::pair<End, End>> edges;
  std::vector<Exchange> exchanges;
  for (std::uint32_t index = 0; index < nets_.size(); ++index) {
    const Net& net = nets_[index];
    nets_of_[net.source].push_back(index);
    for (const End end : net.destinations) {
      nets_of_[end].push_back(index);
      edges.insert(edges.end(), {{net.source, end}, {end, net.source}});
      exchanges.insert(exchanges.end(), 2, {net.flits});
    }
  }
  adjacency_ =
      std::make_unique<Adjacency>(Graph(boost::edges_are_unsorted_multi_pass, edges.begin(),
                                        edges.end(), exchanges.begin(), nets_of_.size()));
  for (End end = 0; end <= host(); ++end) {
    adjacency_->graph[end].layer_group = end == host() ? ~std::size_t{0} : pieces[end].stack;
  }
}

TrafficGraph::~TrafficGraph() = default;

std::vector<std::pair<End, double>> TrafficGraph::neighbours(End end) const {
  const Graph& graph = adjacency_->graph;
  std::vector<std::pair<End, double>> found;
  for (const auto edge : boost::make_iterator_range(boost::out_edges(end, graph))) {
    found.emplace_back(boost::target(edge, graph), graph[edge].flits);
  }
  return found;
}

std::vector<int> TrafficGraph::distances_from(End start) const {
  const Graph& graph = adjacency_->graph;
  const std::function<bool(End)> in_group = [&](End end) {
    return graph[end].layer_group == graph[start].layer_group;
  };
  std::vector<int> distances(nets_of_.size());
  std::vector<boost::default_color_type> colours(nets_of_.size());
  boost::queue<End> queue;
  const auto record = boost::record_distances(distances.data(), boost::on_tree_edge());
  boost::breadth_first_search(boost::make_filtered_graph(graph, boost::keep_all(), in_group), start,
                              queue, boost::make_bfs_visitor(record), colours.data());
  return distances;
}

}  // namespace spikeloom::optimise
