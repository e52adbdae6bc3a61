#include "mappers/optimise/pieces.hpp"

#include <fcntl.h>
#include <metis.h>
#include <unistd.h>
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <map>
#include <numeric>
#include <stdexcept>

#include "network/connectivity/sparse.hpp"

namespace spikeloom::optimise {
namespace {

/// METIS prints complaints on standard output, and has no option against it. While this lives, that
/// output goes nowhere.
class SilencedOutput {
 public:
  SilencedOutput() : kept_(dup(STDOUT_FILENO)) {
    std::fflush(stdout);
    if (const int nowhere = kept_ < 0 ? -1 : open("/dev/null", O_WRONLY | O_CLOEXEC);
        nowhere >= 0) {
      dup2(nowhere, STDOUT_FILENO);
      close(nowhere);
    }
  }
  SilencedOutput(const SilencedOutput&) = delete;
  SilencedOutput& operator=(const SilencedOutput&) = delete;
  ~SilencedOutput() {
    if (kept_ >= 0) {
      std::fflush(stdout);
      dup2(kept_, STDOUT_FILENO);
      close(kept_);
    }
  }

 private:
  int kept_;
};

/// The neurons of an irregular layer group as one undirected graph, in the form that METIS reads.
class NeuronGraph {
 public:
  NeuronGraph(const Network& network, const NetworkActivity& activity,
              const LayerGroup& layer_group) {
    for (const PopulationId layer : layer_group.layers) {
      first_vertex_[layer] = static_cast<idx_t>(work_.size());
      work_.resize(work_.size() + network[layer].shape.size(), 1);
    }
    std::vector<Edge> edges;
    for (const PopulationId layer : layer_group.layers) {
      for (const Projection& input : network.inputs_of(layer)) {
        if (first_vertex_.contains(input.source) && input.connectivity->name() != "dense") {
          add_edges(input, activity[input.source], edges);
        }
      }
    }
    compress(std::move(edges));
  }

  idx_t vertex(PopulationId layer, std::int64_t neuron) const {
    return first_vertex_.at(layer) + static_cast<idx_t>(neuron);
  }

  /// Each vertex's part.
  std::vector<idx_t> partition(idx_t parts, std::uint64_t seed) {
    std::vector<idx_t> part_of(work_.size());
    std::array<idx_t, METIS_NOPTIONS> options{};
    METIS_SetDefaultOptions(options.data());
    options[METIS_OPTION_SEED] = static_cast<idx_t>(seed % 1'000'000'007);
    auto vertices = static_cast<idx_t>(work_.size());
    idx_t constraints = 1;
    idx_t cut = 0;
    const SilencedOutput silence;
    if (parts > 1 &&
        METIS_PartGraphKway(&vertices, &constraints, starts_.data(), neighbours_.data(),
                            work_.data(), nullptr, weights_.data(), &parts, nullptr, nullptr,
                            options.data(), &cut, part_of.data()) != METIS_OK) {
      throw std::runtime_error("METIS could not partition the network");
    }
    return part_of;
  }

 private:
  struct Edge {
    idx_t from;
    idx_t to;
    idx_t weight;
    auto operator<=>(const Edge&) const = default;
  };

  void add_edges(const Projection& input, const LayerActivity& source, std::vector<Edge>& edges) {
    constexpr double heaviest = 8;
    for (const Synapse& synapse : list_synapses(*input.connectivity)) {
      const idx_t from = vertex(input.source, synapse.source);
      const idx_t to = vertex(input.target, synapse.target);
      const double busyness =
          ratio(source.spikes_of({synapse.source, synapse.source + 1}), source.rate);
      const auto weight = static_cast<idx_t>(std::clamp(2 * busyness, 1.0, heaviest));
      ++work_[to];
      if (from != to) {
        edges.insert(edges.end(), {{from, to, weight}, {to, from, weight}});
      }
    }
  }

  void compress(std::vector<Edge> edges) {
    std::ranges::sort(edges);
    starts_.resize(work_.size() + 1);
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (i == 0 || edges[i].from != edges[i - 1].from || edges[i].to != edges[i - 1].to) {
        ++starts_[edges[i].from + 1];
        neighbours_.push_back(edges[i].to);
        weights_.push_back(0);
      }
      weights_.back() += edges[i].weight;
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  std::map<PopulationId, idx_t> first_vertex_;
  std::vector<idx_t> work_;
  std::vector<idx_t> starts_;
  std::vector<idx_t> neighbours_;
  std::vector<idx_t> weights_;
};

std::vector<Piece> cut_graph(const MappingProblem& problem, const NetworkActivity& activity,
                             const LayerGroup& layer_group, const Cut& cut) {
  NeuronGraph graph(problem.network, activity, layer_group);
  // METIS cannot balance smaller parts.
  constexpr std::int64_t least_part = 8;
  const std::int64_t parts =
      std::clamp<std::int64_t>(layer_group.shape.size() / least_part, 1, cut.grid.size());
  const std::vector<idx_t> part_of = graph.partition(static_cast<idx_t>(parts), problem.seed);
  std::vector<Piece> pieces(parts);
  for (const PopulationId layer : layer_group.layers) {
    const Shape shape = problem.network[layer].shape;
    std::map<idx_t, std::vector<std::int64_t>> members;
    for (std::int64_t neuron = 0; neuron < shape.size(); ++neuron) {
      members[part_of[graph.vertex(layer, neuron)]].push_back(neuron);
    }
    for (auto& [part, neurons] : members) {
      pieces[part].slices.push_back(
          {layer, NeuronSet(shape, std::move(neurons)), layer_group.typical->tile});
    }
  }
  std::erase_if(pieces, [](const Piece& piece) { return piece.slices.empty(); });
  return pieces;
}

std::vector<Piece> cut_boxes(const Network& network, const LayerGroup& layer_group,
                             const Cut& cut) {
  std::vector<Piece> pieces;
  for (std::int64_t index = 0; index < cut.grid.size(); ++index) {
    const Coord at = cut.grid.coord(index);
    pieces.push_back({.slices = slices_in(layer_group, cut.piece(layer_group.shape, at), network),
                      .place = {static_cast<double>(at.column), static_cast<double>(at.row)}});
  }
  return pieces;
}

}  // namespace

std::vector<Piece> make_pieces(const MappingProblem& problem, const NetworkActivity& activity,
                               const std::vector<LayerGroup>& layer_groups,
                               const std::vector<Cut>& cuts) {
  std::vector<Piece> pieces;
  for (std::size_t index = 0; index < layer_groups.size(); ++index) {
    const LayerGroup& layer_group = layer_groups[index];
    for (Piece& piece : layer_group.is_irregular
                            ? cut_graph(problem, activity, layer_group, cuts[index])
                            : cut_boxes(problem.network, layer_group, cuts[index])) {
      piece.stack = index;
      piece.seconds = cuts[index].piece_seconds;
      pieces.push_back(std::move(piece));
    }
  }
  return pieces;
}

}  // namespace spikeloom::optimise
