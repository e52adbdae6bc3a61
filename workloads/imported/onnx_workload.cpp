// An ONNX model as a delta network. Each sample takes one step, and sends how it differs from the
// last.

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "base/registry.hpp"
#include "base/text.hpp"
#include "importers/onnx/onnx_network.hpp"
#include "workloads/samples/classifier.hpp"
#include "workloads/samples/image_source.hpp"

namespace spikeloom::graphs {

namespace {

/// The model's input, as it is after scaling.
struct Frames {
  Images images;
  double scale;
  double offset;

  double value(std::int64_t image, std::int64_t number) const {
    return images.pixel(image, number) * scale + offset;
  }
};

std::vector<Spike> changes(const Frames& frames, std::int64_t image, double step) {
  const auto level = [&](std::int64_t index, std::int64_t number) {
    return index < 0 ? 0 : round_to_even(frames.value(index, number) / step);
  };
  std::vector<Spike> spikes;
  for (std::int64_t number = 0; number < frames.images.shape.size(); ++number) {
    const std::int32_t change = spike_value(level(image, number) - level(image - 1, number));
    if (std::abs(change) > graded_peak) {
      throw InputError(
          {}, fmt::format("sample {} changes an input by over 2^23 steps of {}", image, step),
          "Calibrate on samples like it, or set a larger workload.steps.input.");
    }
    if (change != 0) {
      spikes.push_back({frames.images.shape.coord(number), change});
    }
  }
  return spikes;
}

/// Adds what was chosen and what follows from it to another driver's answer.
class NotingDriver : public Driver {
 public:
  NotingDriver(std::unique_ptr<Driver> inner, Value::Map notes)
      : inner_(std::move(inner)), notes_(std::move(notes)) {}

  std::uint64_t sample_count() const override { return inner_->sample_count(); }
  Sample sample(std::uint64_t index) override { return inner_->sample(index); }
  void observe(PopulationId population, Step step, std::span<const Spike> spikes) override {
    inner_->observe(population, step, spikes);
  }

  Answer answer() const override {
    Answer answer = inner_->answer();
    for (const auto& [key, value] : notes_) {
      answer.result[key] = value;
    }
    return answer;
  }

 private:
  std::unique_ptr<Driver> inner_;
  Value::Map notes_;
};

class Onnx : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.file({"file", "", "The ONNX model"}, file_);
    input_.declare_files(schema, "Samples (IDX, .npy or CSV), by channel, row and column");
    schema.quantity({"input_scale", "", "The factor on each value; 1 if unset, but bytes need one"},
                    scale_, Dimension::none, {1e-12, 1e12});
    schema.quantity({"input_offset", "0", "Added after that"}, offset_, Dimension::none,
                    {-1e12, 1e12});
    schema.integer({"bits", "12", "For a layer's largest activation in calibration, with its sign"},
                   quantisation_.bits, {2, 22});
    schema.file({"calibration", "", "Samples to calibrate on; the input if unset"}, calibration_);
    schema.integer({"calibration_samples", "32", "How many of them, spread evenly"},
                   calibration_samples_, {1, 100'000});
    schema.custom(
        {"steps", "", "Quantisation steps in place of calibrated ones"},
        "number for all layers, or a map by layer",
        [this](const Node& node, const std::string& name) { return read_steps(node, name); });
    schema.text({"output", "", "The tensor to read; if unset, the model's output"}, output_);
  }

  /// Protobuf has no signature, but a model starts with its field 1, the version.
  std::string key_for_file(std::string_view bytes, const std::string& file) const override {
    return file.ends_with(".onnx") || bytes.starts_with('\x08') ? "file" : "";
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    require_setting(settings, "file", "Name the ONNX file.");
    const OnnxGraph graph = read_onnx_graph(file_, output_, files);
    require_setting(settings, "input", "Name a file of samples.");
    const auto frames = std::make_shared<const Frames>(read_frames(input_.input, graph, files));
    DeltaBuilder builder(file_.path, quantisation_);
    builder.enter(graph.input);
    const bool is_whole = frames->images.array.holds_bytes() && offset_ == 0;
    const Signal input = builder.add_input(
        graph.input_extents, pick(calibration_ ? read_frames(calibration_, graph, files) : *frames),
        is_whole ? scale_ : std::nullopt);
    const PopulationId output = add_onnx_nodes(graph, input, builder);
    const Value::Map notes{{"error_bound", builder.error_bound(output)},
                           {"steps", list_steps(builder, settings)}};

    const PopulationId stimulus = input.terms.front().source;
    SampleSource source{.count = static_cast<std::uint64_t>(frames->images.count()),
                        .noun = "sample",
                        .notes = frames->images.array.notes()};
    source.sample = [frames, stimulus, unit = builder.unit(stimulus)](std::uint64_t index) {
      const auto step = static_cast<Step>(index);
      return Sample{step + 1, {{stimulus, step, changes(*frames, step, unit)}}};
    };
    if (const std::optional<std::int64_t> column = frames->images.label_column) {
      source.labels = labels_in(frames->images.array, *column, input_.input.path);
    }
    label_and_limit(source, input_, settings, files);
    const std::int64_t outputs = builder.network()[output].shape.size();
    Workload workload = make_classifier(std::move(builder.network()), output, outputs,
                                        std::move(source), settings.where_is("labels"),
                                        {OutputCoding::Kind::changes, builder.unit(output)});
    workload.make_driver = [notes, make = workload.make_driver](std::uint64_t seed) {
      return std::make_unique<NotingDriver>(make(seed), notes);
    };
    return workload;
  }

 private:
  Value read_steps(const Node& node, const std::string& name) {
    if (node.kind != Node::Kind::map) {
      return quantisation_.step.emplace(read_step(node, name));
    }
    read_steps_below(node, "", name);
    return Value::Map(quantisation_.steps.begin(), quantisation_.steps.end());
  }

  static double read_step(const Node& step, const std::string& name) {
    return read_quantity(step, name, Dimension::none, {1e-12, 1e12});
  }

  /// A layer's name may have dots, at which the YAML reader has split it.
  void read_steps_below(const Node& map, const std::string& prefix, const std::string& name) {
    for (const Node& entry : map.children) {
      if (entry.kind == Node::Kind::map) {
        read_steps_below(entry, prefix + entry.key + ".", name);
      } else {
        quantisation_.steps[prefix + entry.key] = read_step(entry, name);
      }
    }
  }

  /// Throws InputError if a step was given for no layer that takes one.
  Value list_steps(DeltaBuilder& builder, const Node& settings) const {
    Value::Map steps;
    std::vector<std::string> names;
    std::map<std::string, double> unused = quantisation_.steps;
    for (const PopulationId id : builder.network().populations().ids()) {
      names.push_back(builder.network()[id].name);
      steps.emplace_back(names.back(), builder.unit(id));
      if (unused.contains(names.back()) && unused.at(names.back()) == builder.unit(id)) {
        unused.erase(names.back());
      }
    }
    if (!unused.empty()) {
      const std::string& name = unused.begin()->first;
      throw InputError(settings.where_is("steps"),
                       fmt::format("there is no layer {} with a step of its own", quote(name)),
                       suggest(name, names));
    }
    return steps;
  }

  Frames read_frames(const FileName& file, const OnnxGraph& graph, InputFiles& files) const {
    Images images = read_images(files.read_bytes(file), file.path, to_shape(graph.input_extents));
    if (images.array.holds_bytes() && !scale_) {
      throw InputError(
          {file.path},
          "these are bytes, and the model does not say how they were scaled in training",
          "Set workload.input_scale: 0.00392157 for 0 to 1, or 1 for 0 to 255.");
    }
    return {std::move(images), scale_.value_or(1), offset_};
  }

  std::vector<std::vector<double>> pick(const Frames& frames) const {
    const std::int64_t count = std::min(calibration_samples_, frames.images.count());
    std::vector<std::vector<double>> samples(count);
    for (std::int64_t i = 0; i < count; ++i) {
      for (std::int64_t number = 0; number < frames.images.shape.size(); ++number) {
        samples[i].push_back(frames.value(i * frames.images.count() / count, number));
      }
    }
    return samples;
  }

  FileName file_;
  InputSettings input_;
  std::optional<double> scale_;
  double offset_ = 0;
  Quantisation quantisation_;
  FileName calibration_;
  std::int64_t calibration_samples_ = 0;
  std::string output_;
};

const Registration<WorkloadType, Onnx> onnx_workload_registration(
    "onnx", "An ONNX model as a delta network; 'model' takes such a file too");

}  // namespace

}  // namespace spikeloom::graphs
