// A network that is known only by its layers and the share of zeros that each sees.

#include "workloads/workload.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "base/host_limits.hpp"
#include "base/registry.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"
#include "workloads/described/numbers.hpp"
#include "workloads/shapes/layer_settings.hpp"
#include "workloads/shapes/synthetic_events.hpp"
#include "workloads/shapes/weightless.hpp"

namespace spikeloom::shapes {
namespace {

/// One sample is one step, in which the events pass through all the layers.
class SyntheticDriver : public Driver {
 public:
  SyntheticDriver(SyntheticEvents input, std::uint64_t samples, std::uint64_t seed)
      : input_(std::move(input)), samples_(samples), seed_(seed) {}

  std::uint64_t sample_count() const override { return samples_; }

  Sample sample(std::uint64_t index) override {
    const auto step = static_cast<Step>(index);
    const NeuronSet all(input_.shape.neurons, input_.shape.neurons.box());
    std::vector<Firing> fired(all.size());
    fired.resize(input_.draw(seed_, step, all, fired));
    std::vector<Spike> spikes(fired.size());
    std::ranges::transform(fired, spikes.begin(), [&all](const Firing& firing) {
      return Spike{all.at(firing.neuron), firing.value};
    });
    Sample sample{.end = step + 1};
    sample.stimuli.push_back({PopulationId(0), step, std::move(spikes)});
    return sample;
  }

  void observe(PopulationId /*population*/, Step /*step*/, std::span<const Spike> spikes) override {
    output_events_ += spikes.size();
  }

  Answer answer() const override {
    return {.headline = "there is no answer, since the events are synthetic",
            .sample_noun = "sample",
            .result = Value::Map{{"has_answer", false}, {"output_events", output_events_}}};
  }

 private:
  SyntheticEvents input_;
  std::uint64_t samples_;
  std::uint64_t seed_;
  std::uint64_t output_events_ = 0;
};

/// The input or a layer, with the stages that feed it given by their places.
struct Stage {
  SyntheticEvents events;
  const LayerSettings* settings = nullptr;
  ConvolutionGeometry geometry{};
  std::size_t source = 0;
  std::optional<std::size_t> shortcut{};
  bool is_read = false;
  /// The layer that has given its share of zeros.
  const LayerSettings* zeros_from = nullptr;
};

PooledShape pooled_by(Pool pool, Shape neurons) {
  if (pool == Pool::global_average) {
    return {neurons, static_cast<std::uint32_t>(neurons.rows),
            static_cast<std::uint32_t>(neurons.columns)};
  }
  return pool == Pool::max2x2 ? PooledShape{neurons, 2, 2} : PooledShape{neurons};
}

std::size_t find_stage(const std::vector<Stage>& stages, const Node& name) {
  std::vector<std::string> names;
  for (const Stage& stage : stages) {
    if (stage.events.layer == name.text) {
      return names.size();
    }
    names.push_back(stage.events.layer);
  }
  throw InputError(name.where,
                   fmt::format("no layer before this one is called {}", quote(name.text)),
                   suggest(name.text, names));
}

void note_reader(Stage& source, const LayerSettings& reader) {
  source.is_read = true;
  if (!reader.input_zeros) {
    return;
  }
  if (source.zeros_from != nullptr && source.events.zeros != *reader.input_zeros) {
    throw InputError(
        reader.item.where_is("input_zeros"),
        fmt::format("{} and {} both read {}, but differ in input_zeros",
                    quote(source.zeros_from->name), quote(reader.name), quote(source.events.layer)),
        "Give the share once, or the same for both.");
  }
  source.events.zeros = *reader.input_zeros;
  source.zeros_from = &reader;
}

void check_size(const Stage& stage, const Location& where) {
  const Shape shape = stage.geometry.target;
  const double neurons =
      static_cast<double>(shape.channels) * static_cast<double>(shape.positions());
  const double weights = static_cast<double>(shape.channels) *
                         static_cast<double>(stage.geometry.weights_per_target());
  if (neurons > static_cast<double>(NeuronSet::largest) || weights > 0x1p32) {
    throw InputError(where, quote(stage.events.layer) + " has over 2^30 neurons or 2^32 weights",
                     "Give it fewer channels, or a smaller input.");
  }
  require_memory(64 * neurons, where, "Give it fewer channels, or a smaller input.");
}

void check_shortcut(const Stage& stage, const Stage& added, const Location& where) {
  const auto describe = [](Shape shape) {
    return describe_shape({shape.channels, shape.rows, shape.columns});
  };
  if (const Shape shape = added.events.shape.outputs(); shape != stage.geometry.target) {
    throw InputError(
        where,
        fmt::format("{} gives {}, but the sums of {} are {}", quote(added.events.layer),
                    describe(shape), quote(stage.events.layer), describe(stage.geometry.target)),
        "Put a 1 x 1 convolution on the shortcut, with 'from' naming its start.");
  }
}

Stage make_stage(const LayerSettings& layer, std::int64_t bits, std::vector<Stage>& earlier) {
  if (std::ranges::any_of(earlier,
                          [&](const Stage& stage) { return stage.events.layer == layer.name; })) {
    throw InputError(layer.item.where, fmt::format("the name {} is taken", quote(layer.name)),
                     "Give each layer its own, and keep 'input' for the input.");
  }
  const Node* from = layer.item.find("from");
  const std::size_t source = from != nullptr ? find_stage(earlier, *from) : earlier.size() - 1;
  const ConvolutionGeometry geometry = layer.geometry_over(earlier[source].events.shape.outputs());
  Stage stage{
      {layer.name, pooled_by(layer.pool, geometry.target), 0, bits}, &layer, geometry, source};
  check_size(stage, layer.item.where);
  note_reader(earlier[source], layer);
  if (const Node* added = layer.item.find("add")) {
    const std::size_t shortcut = find_stage(earlier, *added);
    check_shortcut(stage, earlier[shortcut], added->where);
    earlier[shortcut].is_read = true;
    stage.shortcut = shortcut;
  }
  return stage;
}

WeightlessKind weightless_kind_of(LayerKind kind) {
  if (kind == LayerKind::dense) {
    return WeightlessKind::dense;
  }
  return kind == LayerKind::separable ? WeightlessKind::separable : WeightlessKind::convolution;
}

Network make_network(const std::vector<Stage>& stages) {
  Network network;
  for (const Stage& stage : stages) {
    const SyntheticEvents& events = stage.events;
    const Shape shape = events.shape.neurons;
    const PopulationId id =
        network.add({.name = events.layer,
                     .shape = shape,
                     .model = stage.settings != nullptr ? make_synthetic_model(events) : nullptr,
                     .readout = stage.is_read ? Readout::none : Readout::output,
                     .graded = events.bits > 1,
                     .peak = events.peak(),
                     .expected_rate = ratio(events.count(), shape.size())});
    const auto connect = [&](std::size_t from, WeightlessKind kind,
                             const ConvolutionGeometry& rule) {
      network.connect(
          {PopulationId(from), id, make_weightless(kind, stages[from].events.shape, rule), 0});
    };
    if (stage.settings != nullptr) {
      connect(stage.source, weightless_kind_of(stage.settings->kind), stage.geometry);
    }
    if (stage.shortcut) {
      connect(*stage.shortcut, WeightlessKind::shortcut, {shape, shape, {}, {}, shape.channels});
    }
  }
  return network;
}

class Shapes : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.custom({"input", "", "Its channels, rows and columns"}, "number or list",
                  [this](const Node& node, const std::string& name) {
                    return described::read_size(node, name, input_);
                  });
    schema.list(
        {"layers", "", "In order, each with 'same' padding"},
        [](Schema& keys) { LayerSettings().declare(keys); },
        [this](const Node& item, const std::string& prefix) {
          return layers_.emplace_back().read(item, prefix);
        });
    schema.quantity({"output_zeros", "0", "The share of zeros in a layer that no other reads"},
                    output_zeros_, Dimension::none, {0, 1});
    schema.integer({"input_bits", "8", "Of an input's value; 1 is a binary spike"}, input_bits_,
                   {1, 16});
    schema.integer({"activation_bits", "8", "The same for the layers' events"}, activation_bits_,
                   {1, 16});
    schema.integer({"samples", "1", "Each has as many events, in other places"}, samples_,
                   {1, 100'000'000});
  }

  Workload build(const Node& settings, InputFiles& /*files*/) const override {
    require_setting(settings, "input", "Give its channels, rows and columns, like [3, 32, 32].");
    if (layers_.empty()) {
      throw InputError(settings.where_is("layers"), "the network has no layers",
                       "Add 'layers: [{name: out, kind: dense, channels: 10}]'.");
    }
    std::vector<Stage> stages{{.events = {"input", {input_}, 0, input_bits_}}};
    for (const LayerSettings& layer : layers_) {
      stages.push_back(make_stage(layer, activation_bits_, stages));
    }
    for (Stage& stage : stages) {
      stage.events.zeros = stage.is_read ? stage.events.zeros : output_zeros_;
    }
    return {.network = make_network(stages),
            .make_driver = [input = stages.front().events, samples = samples_](std::uint64_t seed) {
              return std::make_unique<SyntheticDriver>(input, samples, seed);
            }};
  }

 private:
  Shape input_;
  std::deque<LayerSettings> layers_;
  double output_zeros_ = 0;
  std::int64_t input_bits_ = 0;
  std::int64_t activation_bits_ = 0;
  std::int64_t samples_ = 0;
};

const Registration<WorkloadType, Shapes> shapes_workload_registration(
    "shapes", "A network known only by its layers' shapes and sparsity; it gives no answer");

}  // namespace
}  // namespace spikeloom::shapes
