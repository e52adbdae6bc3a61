// A NIR graph, run on recordings. Each starts from neurons at rest.

#include <fmt/core.h>
#include <algorithm>
#include "base/registry.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"
#include "importers/nir/detail/value_units.hpp"
#include "importers/nir/nir_network.hpp"
#include "workloads/imported/detail/amended_answer.hpp"
#include "workloads/imported/detail/class_setting.hpp"
#include "workloads/imported/detail/nir_rule_settings.hpp"
#include "workloads/imported/detail/recorded_input.hpp"

namespace spikeloom::graphs {

namespace {

/// A warning, if some input never rises above a hundred units.
std::vector<std::string> warn_of_rounding(const std::vector<double>& largest, double unit) {
  const auto is_lost = [unit](double value) {
    return value < 100 * unit && value != unit * std::round(value / unit);
  };
  const auto lost = std::ranges::find_if(largest, is_lost);
  if (lost == largest.end()) {
    return {};
  }
  return {
      fmt::format("Input {} never passes {:g}, but is rounded to multiples of {:g}. Raise "
                  "workload.fraction_bits, or bring the inputs to one scale.",
                  lost - largest.begin(), *lost, unit)};
}

/// A warning, if a cycle has several beginnings, of which a framework would have run one first.
std::vector<std::string> warn_of_open_order(const std::vector<NirNode>& nodes) {
  std::vector<std::string> names;
  for (const NirNode& node : nodes) {
    if (node.shares_cycle_entry) {
      names.push_back(quote(node.name));
    }
  }
  if (names.empty()) {
    return {};
  }
  return {
      fmt::format("The graph does not say which of {} runs first in their cycle, so each gets the "
                  "others' values of the step before. A Delay on the way back would settle it.",
                  join(names, ", "))};
}

class Nir : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.file({"file", "", "The NIR graph"}, file_);
    input_.declare(schema);
    schema.custom(
        {"dt", "",
         "The time step, in the unit of the file's time constants; if unset, the framework's"},
        "number, or a time if that unit is the second",
        [this](const Node& node, const std::string& name) {
          const Dimension unit = parse_real(node.text) ? Dimension::none : Dimension::time;
          return dt_.emplace(read_quantity(node, name, unit, {1e-15, 1e9}));
        });
    rules_.declare(schema);
    schema.integer(
        {"fraction_bits", "20",
         "Real values travel in 31 bits, with this many after the point; small ones get more"},
        fraction_bits_, {0, 60});
    schema.text({"output", "", "The node to read; if unset, the Output"}, output_);
    classes_.declare(schema);
  }

  std::string key_for_file(std::string_view bytes, const std::string& file) const override {
    const bool is_nir = file.ends_with(".nir") ||
                        (Hdf5File::recognises(bytes) && Hdf5File(bytes, file).has("node"));
    return is_nir ? "file" : "";
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    require_setting(settings, "file", "Name the NIR file.");
    const Hdf5File file(files.read_bytes(file_), file_.path);
    const std::vector<NirNode> nodes = read_nir_graph(file);
    const Extents extents = nir_input_extents(file, nodes);
    const Framework* framework = rules_.framework();
    const bool has_steps_first = framework != nullptr && framework->has_steps_first;
    const RecordedInput input = input_.read(
        settings, extents,
        {has_steps_first ? ArrayOrder::Axes::steps_first : ArrayOrder::Axes::samples_first}, files);
    const ChosenRules rules = rules_.choose(nodes);

    const double resolution = std::ldexp(1.0, -static_cast<int>(fraction_bits_));
    std::vector<double> largest = input.largest_values(size_of(extents));
    const InputCoding coding(*input.recordings, unit_for(largest, resolution),
                             {input_.files.input.path});
    const std::vector<std::string> rounding = warn_of_rounding(largest, coding.unit());
    for (double& value : largest) {
      value = (value > 0 ? value + coding.unit() / 2 : 0) * input.scale;
    }
    NirNetwork built =
        build_nir_network(file, nodes,
                          {.dt = dt_ || framework == nullptr ? dt_ : framework->dt,
                           .resolution = resolution,
                           .steps = input.steps,
                           .stimulus = coding.make_stimulus("input", to_shape(extents)),
                           .stimulus_unit = coding.unit() * input.scale,
                           .output = find_output(nodes, settings.where_is("output")),
                           .neurons = rules.neurons,
                           .input_bounds = std::move(largest)});

    SampleSource source = input.play(coding, built.network, built.stimuli);
    label_and_limit(source, input_.files, settings, files);
    Workload workload = classify(std::move(built), std::move(source), settings);
    for (const std::vector<std::string>& warnings :
         {rules.warnings, rounding, warn_of_open_order(nodes), warn_of_dt()}) {
      workload.warnings.insert(workload.warnings.end(), warnings.begin(), warnings.end());
    }
    workload.dt_s = dt_ || framework == nullptr ? dt_ : framework->step_s;
    workload.revision = 1;
    input.describe_in(workload);
    name_rules(rules, workload);
    return workload;
  }

 private:
  Workload classify(NirNetwork built, SampleSource source, const Node& settings) const {
    const OutputCoding meaning{
        built.output_has_spikes ? OutputCoding::Kind::counts : OutputCoding::Kind::values,
        built.output_unit};
    return classes_.classify(std::move(built.network), built.output, meaning, std::move(source),
                             settings);
  }

  std::vector<std::string> warn_of_dt() const {
    const Framework* framework = rules_.framework();
    if (!dt_ || framework == nullptr || framework->has_other_dts ||
        std::abs(*dt_ / framework->dt - 1) < 1e-9) {
      return {};
    }
    return {
        fmt::format("{} always exports for a dt of {:g}, so with {:g} the neurons decay otherwise "
                    "than in training.",
                    framework->name, framework->dt, *dt_)};
  }

  void name_rules(const ChosenRules& rules, Workload& workload) const {
    if (rules.by_layer.empty()) {
      return;
    }
    amend_answers(workload, [name = rules_.describe(), by_layer = rules.by_layer](Answer& answer) {
      answer.headline += ", by " + name;
      answer.result["rule"] = name;
      answer.result["rules"] = by_layer;
    });
  }

  std::size_t find_output(const std::vector<NirNode>& nodes, const Location& where) const {
    const auto is_wanted = [this](const NirNode& node) {
      return output_.empty() ? node.type == "Output" && !node.is_nested : node.name == output_;
    };
    if (std::ranges::count_if(nodes, is_wanted) != 1) {
      std::vector<std::string> names(nodes.size());
      std::ranges::transform(nodes, names.begin(), &NirNode::name);
      throw InputError(where,
                       output_.empty() ? "the graph has no Output node, or several"
                                       : "the graph has no node " + quote(output_),
                       "Name one in workload.output. " + suggest(output_, names));
    }
    return std::ranges::find_if(nodes, is_wanted) - nodes.begin();
  }

  FileName file_;
  RecordedInputSettings input_;
  std::optional<double> dt_;
  RuleSettings rules_;
  std::int64_t fraction_bits_ = 0;
  std::string output_;
  ClassSetting classes_;
};

const Registration<WorkloadType, Nir> nir_workload_registration(
    "nir", "A spiking network from a NIR file; 'model' takes such a file too");

}  // namespace

}  // namespace spikeloom::graphs
