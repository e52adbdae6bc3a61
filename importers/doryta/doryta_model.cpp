// Turns the records of a Doryta model into a network. Regular records become convolutions and dense
// projections; whatever fits neither becomes a list of synapses.

#include <algorithm>
#include <tuple>

#include "base/registry.hpp"
#include "importers/doryta/doryta_layers.hpp"
#include "importers/model_format.hpp"
#include "network/connectivity/dense.hpp"
#include "network/connectivity/sparse.hpp"

namespace spikeloom::doryta {
namespace {

using LayerPair = std::pair<std::size_t, std::size_t>;
using Records = std::vector<const MapConvolution*>;

Population make_population(const ModelFile& model, const Layer& layer, NeuronUpdate update) {
  const auto neurons = std::span(model.neurons).subspan(layer.neurons.begin, layer.neurons.size());
  const auto values = [&](float Neuron::* field, double unit = 1) {
    std::vector<double> all;
    for (const Neuron& neuron : neurons) {
      all.push_back(neuron.*field / unit);
    }
    return NeuronValues(layer.shape, std::move(all));
  };
  Population population{.shape = layer.shape,
                        .parameters = {{"threshold", values(&Neuron::threshold)}}};

  const bool has_no_memory = std::ranges::all_of(neurons, [&](const Neuron& neuron) {
    return neuron.tau == model.tick && neuron.resistance == 1 && neuron.rest == 0;
  });
  if (update == NeuronUpdate::on_input && has_no_memory) {
    population.model = Registry<NeuronModel>::make("threshold");
    return population;
  }
  population.model =
      Registry<NeuronModel>::make(update == NeuronUpdate::on_input ? "lif-event" : "lif");
  population.parameters.insert({{"reset", values(&Neuron::reset)},
                                {"rest", values(&Neuron::rest)},
                                {"initial", values(&Neuron::potential)},
                                {"resistance", values(&Neuron::resistance)},
                                {"tau", values(&Neuron::tau, model.tick)}});
  return population;
}

/// Whether a record's map is exactly this channel of a layer. A 1 x 1 kernel fits any rows and
/// columns.
bool is_channel(const Layer& layer, std::int64_t channel, Range neurons, Shape map,
                bool is_pointwise) {
  const std::int64_t first = layer.neurons.begin + channel * layer.shape.positions();
  return neurons == Range{first, first + layer.shape.positions()} &&
         (is_pointwise || map.rows == layer.shape.rows);
}

class Connector {
 public:
  Connector(const ModelFile& model, const std::vector<Layer>& layers, Network& network)
      : model_(model), layers_(layers), network_(network) {}

  void connect_all() {
    connect_convolutions();
    connect_rows();
    for (const auto& [pair, synapses] : irregular_) {
      connect(pair, make_sparse(layers_[pair.first].shape, layers_[pair.second].shape, synapses));
    }
  }

 private:
  LayerPair pair_of(std::int64_t source, std::int64_t target) const {
    return {layer_of(layers_, source), layer_of(layers_, target)};
  }

  void connect(LayerPair pair, std::shared_ptr<const Connectivity> connectivity) {
    network_.connect(
        {PopulationId(pair.first), PopulationId(pair.second), std::move(connectivity), 1});
  }

  void add_irregular(std::int64_t source, std::int64_t target, float weight) {
    const LayerPair pair = pair_of(source, target);
    irregular_[pair].push_back({source - layers_[pair.first].neurons.begin,
                                target - layers_[pair.second].neurons.begin, weight});
  }

  void connect_convolutions() {
    std::map<std::tuple<LayerPair, Window, Window>, Records> alike;
    for (const MapConvolution& record : model_.convolutions) {
      const LayerPair pair = pair_of(record.sources.begin, record.targets.begin);
      alike[{pair, record.geometry.rows, record.geometry.columns}].push_back(&record);
    }
    for (auto& [key, records] : alike) {
      std::ranges::sort(records, {}, [](const MapConvolution* record) {
        return std::pair(record->targets.begin, record->sources.begin);
      });
      if (!connect_merged(std::get<LayerPair>(key), records)) {
        for (const MapConvolution* record : records) {
          expand(*record);
        }
      }
    }
  }

  /// Succeeds if the records, sorted by target and source, are exactly one grouped convolution.
  bool connect_merged(LayerPair pair, const Records& records) {
    const Layer& source = layers_[pair.first];
    const Layer& target = layers_[pair.second];
    const std::int64_t pairs = source.shape.channels * target.shape.channels;
    const ConvolutionGeometry merged{source.shape, target.shape, records.front()->geometry.rows,
                                     records.front()->geometry.columns,
                                     pairs / std::ssize(records)};
    if (pairs % std::ssize(records) != 0 || source.shape.channels % merged.groups != 0 ||
        target.shape.channels % merged.groups != 0) {
      return false;
    }
    std::vector<float> weights;
    for (std::int64_t i = 0; i < std::ssize(records); ++i) {
      const MapConvolution& record = *records[i];
      const std::int64_t to = i / merged.sources_per_group();
      const std::int64_t from = to / merged.targets_per_group() * merged.sources_per_group() +
                                i % merged.sources_per_group();
      const bool is_pointwise = merged.rows == Window{} && merged.columns == Window{} &&
                                record.geometry.source == record.geometry.target &&
                                source.shape.rows == target.shape.rows;
      if (!is_channel(source, from, record.sources, record.geometry.source, is_pointwise) ||
          !is_channel(target, to, record.targets, record.geometry.target, is_pointwise)) {
        return false;
      }
      weights.insert(weights.end(), record.kernel.begin(), record.kernel.end());
    }
    connect(pair, make_convolution(merged, std::move(weights)));
    return true;
  }

  void expand(const MapConvolution& record) {
    const auto& [source, target, rows, columns, groups] = record.geometry;
    for (std::int64_t output = 0; output < target.size(); ++output) {
      for (std::int64_t tap = 0; tap < std::ssize(record.kernel); ++tap) {
        const std::int64_t y =
            output / target.columns * rows.stride + tap / columns.size - rows.padding;
        const std::int64_t x =
            output % target.columns * columns.stride + tap % columns.size - columns.padding;
        if (Range{0, source.rows}.contains(y) && Range{0, source.columns}.contains(x)) {
          add_irregular(record.sources.begin + y * source.columns + x,
                        record.targets.begin + output, record.kernel[tap]);
        }
      }
    }
  }

  void connect_rows() {
    std::map<LayerPair, std::vector<const DenseRow*>> by_pair;
    for (const DenseRow& row : model_.rows) {
      by_pair[pair_of(row.source, row.targets.begin)].push_back(&row);
    }
    for (const auto& [pair, rows] : by_pair) {
      if (connect_dense(pair, rows)) {
        continue;
      }
      for (const DenseRow* row : rows) {
        for (std::int64_t i = 0; i < row->targets.size(); ++i) {
          add_irregular(row->source, row->targets.begin + i, row->weights[i]);
        }
      }
    }
  }

  /// Succeeds if each neuron of one layer has exactly one row, to the whole of the other.
  bool connect_dense(LayerPair pair, const std::vector<const DenseRow*>& rows) {
    const Layer& source = layers_[pair.first];
    const Layer& target = layers_[pair.second];
    const std::int64_t sources = source.neurons.size();
    for (std::int64_t from = 0; from < sources; ++from) {
      if (std::ssize(rows) != sources || rows[from]->source != source.neurons.begin + from ||
          rows[from]->targets != target.neurons) {
        return false;
      }
    }
    std::vector<float> weights(sources * target.neurons.size());
    for (std::int64_t from = 0; from < sources; ++from) {
      for (std::int64_t to = 0; to < target.neurons.size(); ++to) {
        weights[to * sources + from] = rows[from]->weights[to];
      }
    }
    connect(pair, make_dense(source.shape, target.shape, std::move(weights)));
    return true;
  }

  const ModelFile& model_;
  const std::vector<Layer>& layers_;
  Network& network_;
  std::map<LayerPair, std::vector<Synapse>> irregular_;
};

class DorytaFormat : public ModelFormat {
 public:
  bool recognises(std::string_view bytes) const override { return is_model_file(bytes); }

  ImportedModel read(std::string_view bytes, const std::string& file,
                     NeuronUpdate update) const override {
    const ModelFile model = read_model_file(bytes, file);
    const std::vector<Layer> layers = find_layers(model);
    ImportedModel imported{.step_time = model.tick};
    for (std::size_t i = 0; i < layers.size(); ++i) {
      Population population = make_population(model, layers[i], update);
      population.name = "layer" + std::to_string(i + 1);
      imported.network.add(std::move(population));
    }
    Connector(model, layers, imported.network).connect_all();
    return imported;
  }
};

const Registration<ModelFormat, DorytaFormat> doryta_model_registration(
    "doryta", "Doryta's models, versions 1 and 2");

}  // namespace
}  // namespace spikeloom::doryta
