#include "importers/doryta/doryta_layers.hpp"

#include <algorithm>
#include <set>
#include <tuple>

namespace spikeloom::doryta {
namespace {

/// How a map is fed: from which layers, and through which windows.
using Feeds = std::set<std::tuple<std::size_t, Window, Window>>;

/// Each group as a layer: a map if a convolution covers exactly it, and otherwise a plain list.
std::vector<Layer> shape_groups(const ModelFile& model) {
  std::vector<Layer> groups;
  groups.reserve(model.groups.size());
  for (const Range group : model.groups) {
    groups.push_back({group, {group.size()}});
  }
  const auto take_shape = [&groups](Range neurons, Shape shape) {
    Layer& group = groups[layer_of(groups, neurons.begin)];
    if (group.neurons == neurons && group.shape.positions() == 1) {
      group.shape = shape;
    }
  };
  for (const MapConvolution& convolution : model.convolutions) {
    take_shape(convolution.sources, convolution.geometry.source);
    take_shape(convolution.targets, convolution.geometry.target);
  }
  return groups;
}

std::vector<Feeds> feeds_of(const std::vector<Layer>& groups, const std::vector<Layer>& layers,
                            const ModelFile& model) {
  std::vector<Feeds> feeds(groups.size());
  for (const MapConvolution& convolution : model.convolutions) {
    feeds[layer_of(groups, convolution.targets.begin)].emplace(
        layer_of(layers, convolution.sources.begin), convolution.geometry.rows,
        convolution.geometry.columns);
  }
  return feeds;
}

/// Splits `layers` wherever two neighbouring groups differ in shape or in how they are fed.
std::vector<Layer> refine(const std::vector<Layer>& groups, const std::vector<Layer>& layers,
                          const ModelFile& model) {
  const std::vector<Feeds> feeds = feeds_of(groups, layers, model);
  std::vector<Layer> refined{groups.front()};
  for (std::size_t i = 1; i < groups.size(); ++i) {
    const std::int64_t first = groups[i].neurons.begin;
    const bool is_same_map =
        groups[i].shape.positions() > 1 && groups[i].shape == groups[i - 1].shape;
    if (is_same_map && feeds[i] == feeds[i - 1] &&
        layer_of(layers, first) == layer_of(layers, first - 1)) {
      refined.back().neurons.end = groups[i].neurons.end;
      ++refined.back().shape.channels;
    } else {
      refined.push_back(groups[i]);
    }
  }
  return refined;
}

}  // namespace

std::vector<Layer> find_layers(const ModelFile& model) {
  const std::vector<Layer> groups = shape_groups(model);
  std::vector<Layer> layers{{{0, std::ssize(model.neurons)}, {}}};
  // A split can tell apart the maps that it feeds, so repeat until nothing changes.
  while (true) {
    std::vector<Layer> refined = refine(groups, layers, model);
    if (refined.size() == layers.size()) {
      return refined;
    }
    layers = std::move(refined);
  }
}

std::size_t layer_of(const std::vector<Layer>& layers, std::int64_t neuron) {
  const auto end_of = [](const Layer& layer) { return layer.neurons.end; };
  return std::ranges::upper_bound(layers, neuron, {}, end_of) - layers.begin();
}

}  // namespace spikeloom::doryta
