// An ONNX model as a delta network. Each sample takes one step, and sends how it differs from the
// last.

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "base/registry.hpp"
#include "base/text.hpp"
#include "workloads/imported/detail/onnx_driver.hpp"
#include "workloads/samples/classifier.hpp"

namespace spikeloom::graphs {

namespace {

constexpr Bounds<double> step_bounds{1e-12, 1e12};
constexpr const char* calibrated_layer = "a layer whose step is calibrated";
constexpr const char* layer_without_step = "a layer whose step the model leaves open";

/// Throws InputError unless the first output can name each label.
Decision choose_decision(const OnnxGraph& graph, const View& output,
                         const std::vector<std::int64_t>& labels, const Location& where) {
  if (output.size() == 1 && ends_with_sigmoid(graph)) {
    require_classes(labels, 2, where);
    return Decision::threshold;
  }
  if (output.size() == 1 && output.whole) {
    return Decision::number;
  }
  if (output.size() == 1 && !labels.empty() && std::ranges::max(labels) > 0) {
    require_classes(labels, 2, where);
    return Decision::sign;
  }
  require_classes(labels, output.size(), where);
  return Decision::largest;
}

Value list_output_sizes(const HostPart& host) {
  Value::Map sizes;
  for (std::size_t i = 0; i < host.outputs.size(); ++i) {
    sizes.emplace_back(host.outputs[i], host.output_views[i].size());
  }
  return sizes;
}

class Onnx : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.file({"file", "", "The ONNX model"}, file_);
    input_.declare_files(schema,
                         "Samples (IDX, .npy, .npz or CSV), in the order of the model's axes");
    schema.quantity({"input_scale", "", "The factor on each value; 1 if unset, but bytes need one"},
                    scaling_.scale, Dimension::none, {1e-12, 1e12});
    schema.quantity({"input_offset", "0", "Added after that"}, scaling_.offset, Dimension::none,
                    {-1e12, 1e12});
    schema.integer({"bits", "",
                    "For a layer's largest activation in calibration, with its sign; if unset, 12, "
                    "or up to 20 if the model needs them",
                    calibrated_layer},
                   bits_, {2, 22});
    schema.file(
        {"calibration", "", "Samples to calibrate on; the input if unset", calibrated_layer},
        calibration_);
    schema.integer(
        {"calibration_samples", "32", "How many of them, spread evenly", calibrated_layer},
        calibration_samples_, {1, 100'000});
    schema.custom(
        {"steps", "", "Quantisation steps in place of calibrated ones", layer_without_step},
        "number for all layers, a map by layer, or a list of [layer, step]",
        [this](const Node& node, const std::string& name) { return read_steps(node, name); });
    schema.text({"output", "", "The tensor to read; if unset, the model's outputs"}, output_);
  }

  /// Protobuf has no signature, but a model starts with its field 1, the version.
  std::string key_for_file(std::string_view bytes, const std::string& file) const override {
    return file.ends_with(".onnx") || bytes.starts_with('\x08') ? "file" : "";
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    require_setting(settings, "file", "Name the ONNX file.");
    OnnxGraph graph = read_onnx_graph(file_, output_, files);
    require_setting(settings, "input", "Name a file of samples.");
    const auto samples =
        std::make_shared<const OnnxSamples>(input_.input, graph.inputs, scaling_, files);
    std::optional<OnnxSamples> others;
    if (calibration_) {
      files.add_warnings(
          others.emplace(calibration_, graph.inputs, scaling_, files).notes().warnings);
    }
    OnnxModel model(graph, file_.path, *samples, plan_for(graph, others ? *others : *samples));

    const auto run = std::make_shared<OnnxRun>();
    run->host = model.host();
    run->is_quantised = rounds_activations(graph);
    run->notes = list_notes(model, settings);
    run->source = {.count = static_cast<std::uint64_t>(samples->count()),
                   .noun = "sample",
                   .sample = send_changes(samples, model.feeds()),
                   .notes = samples->notes()};
    run->source.labels = samples->labels();
    label_and_limit(run->source, input_, settings, files);
    run->decision = choose_decision(graph, run->host.output_views.front(), run->source.labels,
                                    settings.where_is("labels"));
    run->exact = model.exact_outputs(static_cast<std::int64_t>(run->source.count));
    return make_workload(model.builder(), run);
  }

 private:
  CalibrationPlan plan_for(const OnnxGraph& graph, const OnnxSamples& source) const {
    CalibrationPlan plan{
        .quantisation = quantisation_, .source = &source, .samples = calibration_samples_};
    // A small error before a model's own rounding can become a whole step of it.
    const bool starts_fine = rounds_activations(graph);
    plan.quantisation.bits = bits_.value_or(starts_fine ? finest_usual_bits : usual_bits);
    plan.may_add_bits =
        !bits_ && !starts_fine && !quantisation_.step && quantisation_.steps.empty();
    return plan;
  }

  Workload make_workload(DeltaBuilder& builder, const std::shared_ptr<OnnxRun>& run) const {
    for (const HostPart::Source& source : run->host.sources) {
      const PopulationId id = source.population;
      run->readouts[id] = {builder.network()[id].shape, builder.unit(id)};
      builder.network().set_readout(id, Readout::output);
    }
    Workload workload{
        .network = std::move(builder.network()),
        .make_driver = [run](std::uint64_t /*seed*/) { return make_onnx_driver(run); },
        .revision = 1,
        .facts = list_facts(builder)};
    for (const std::string& type : run->host.operations()) {
      workload.host_work.push_back(fmt::format("the final {}, which the host computes", type));
    }
    return workload;
  }

  FeatureSet list_facts(const DeltaBuilder& builder) const {
    FeatureSet facts;
    if (builder.has_calibrated()) {
      facts.insert(calibrated_layer);
    }
    if (!quantisation_.step || builder.has_taken_common_step()) {
      facts.insert(layer_without_step);
    }
    return facts;
  }

  Value read_steps(const Node& node, const std::string& name) {
    if (node.kind == Node::Kind::map) {
      read_steps_below(node, "", name);
    } else if (node.kind == Node::Kind::list) {
      return read_listed_steps(node, name);
    } else {
      return quantisation_.step.emplace(read_quantity(node, name, Dimension::none, step_bounds));
    }
    return Value::Map(quantisation_.steps.begin(), quantisation_.steps.end());
  }

  /// A layer's name may have dots, at which the YAML reader has split it.
  void read_steps_below(const Node& map, const std::string& prefix, const std::string& name) {
    for (const Node& entry : map.children) {
      if (entry.kind == Node::Kind::map) {
        read_steps_below(entry, prefix + entry.key + ".", name);
      } else {
        quantisation_.steps[prefix + entry.key] =
            read_quantity(entry, name, Dimension::none, step_bounds);
      }
    }
  }

  /// A list takes any names, such as "a" beside "a.1", which as keys would collide.
  Value read_listed_steps(const Node& list, const std::string& name) {
    Value::List pairs;
    for (const Node& pair : list.children) {
      if (pair.kind != Node::Kind::list || pair.children.size() != 2) {
        throw InputError(pair.where, fmt::format("an item of '{}' is no pair", name),
                         "Write each as [layer, step].");
      }
      const std::string layer = read_text(pair.children.front(), name);
      const double step = read_quantity(pair.children.back(), name, Dimension::none, step_bounds);
      if (!quantisation_.steps.emplace(layer, step).second) {
        throw InputError(pair.where, quote(layer) + " is given twice", "Keep one of its steps.");
      }
      pairs.emplace_back(Value::List{layer, step});
    }
    return pairs;
  }

  Value::Map list_notes(OnnxModel& model, const Node& settings) const {
    const double bound = model.host().error_bound(model.builder());
    Value::Map notes{{"error_bound", std::isfinite(bound) ? Value(bound) : Value()},
                     {"bits", model.builder().bits()},
                     {"steps", list_steps(model.builder(), settings)}};
    if (model.host().outputs.size() > 1) {
      notes.emplace_back("output_sizes", list_output_sizes(model.host()));
    }
    return notes;
  }

  /// Throws InputError if a step was given for no layer that takes one.
  Value list_steps(DeltaBuilder& builder, const Node& settings) const {
    Value::Map steps;
    std::vector<std::string> names;
    std::map<std::string, double> unused = quantisation_.steps;
    for (const PopulationId id : builder.network().populations().ids()) {
      names.push_back(builder.network()[id].name);
      const std::vector<double>& units = builder.units(id);
      steps.emplace_back(names.back(), units.size() == 1 ? Value(units.front()) : Value(units));
      if (unused.contains(names.back()) && unused.at(names.back()) == builder.unit(id)) {
        unused.erase(names.back());
      }
    }
    if (!unused.empty()) {
      const std::string& name = unused.begin()->first;
      const bool exists = std::erase(names, name) > 0;
      throw InputError(
          settings.where_is("steps"),
          fmt::format("there is no layer {} with a step of its own", quote(name)),
          exists ? "The model, or the layer before it, decides its step." : suggest(name, names));
    }
    return steps;
  }

  FileName file_;
  InputSettings input_;
  InputScaling scaling_;
  std::optional<std::int64_t> bits_;
  Quantisation quantisation_;
  FileName calibration_;
  std::int64_t calibration_samples_ = 0;
  std::string output_;
};

const Registration<WorkloadType, Onnx> onnx_workload_registration(
    "onnx", "An ONNX model as a delta network; 'model' takes such a file too");

}  // namespace

}  // namespace spikeloom::graphs
