// A NIR graph, run on recordings. Each starts from neurons at rest.

#include <fmt/core.h>
#include <algorithm>
#include "base/registry.hpp"
#include "base/text.hpp"
#include "importers/events/recordings.hpp"
#include "importers/nir/nir_network.hpp"
#include "workloads/samples/classifier.hpp"

namespace spikeloom::graphs {

namespace {

class Nir : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.file({"file", "", "The NIR graph"}, file_);
    input_.declare_files(
        schema, "An array by step, a list of events, an N-MNIST file, or a folder of them");
    schema.custom({"dt", "", "The time step, in the unit of the file's time constants"},
                  "number, or a time if that unit is the second",
                  [this](const Node& node, const std::string& name) {
                    const Dimension unit =
                        parse_real(node.text) ? Dimension::none : Dimension::time;
                    return reading_.dt.emplace(read_quantity(node, name, unit, {1e-15, 1e9}));
                  });
    schema.choice(
        {"reset", "", "After a spike, the potential becomes v_reset, or loses the threshold"},
        {"value", "subtract"},
        [this](std::size_t index) { reading_.reset = static_cast<Reset>(index); });
    schema.integer(
        {"steps", "", "Of each sample; if unset, those of the longest, or 300 ms of N-MNIST"},
        steps_, {1, most_recorded_steps});
    events_.declare(schema);
    schema.integer(
        {"fraction_bits", "20", "Real values travel in 31 bits, with this many after the point"},
        fraction_bits_, {0, 60});
    schema.text({"output", "", "The node to read; if unset, the Output"}, output_);
    schema.integer({"classes", "", "Equal blocks of outputs that vote; if unset, each is a class"},
                   classes_, {1, 1'000'000});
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
    const auto recordings =
        std::make_shared<const Recordings>(read_input(settings, extents, files));

    NirReading reading = reading_;
    reading.resolution = std::ldexp(1.0, -static_cast<int>(fraction_bits_));
    reading.steps = steps_.value_or(recordings->steps);
    reading.output = find_output(nodes, settings.where_is("output"));
    const InputCoding coding(*recordings, reading.resolution, {input_.input.path});
    reading.stimulus = coding.make_stimulus("input", to_shape(extents));
    reading.stimulus_unit = coding.unit();
    NirNetwork built = build_nir_network(file, nodes, reading);

    SampleSource source = play(recordings, coding, built.stimulus, reading);
    label_and_limit(source, input_, settings, files);
    const Population& output = built.network[built.output];
    const OutputCoding meaning{
        output.graded ? OutputCoding::Kind::values : OutputCoding::Kind::spikes, built.output_unit};
    const std::int64_t classes = classes_.value_or(output.shape.size());
    Workload workload =
        make_classifier(std::move(built.network), built.output, classes, std::move(source),
                        settings.where_is(classes_ ? "classes" : "labels"), meaning);
    workload.warnings = recordings->warn_of_late_events(reading.steps);
    workload.dt_s = reading.dt;
    return workload;
  }

 private:
  Recordings read_input(const Node& settings, const Extents& extents, InputFiles& files) const {
    if (steps_ && !input_.input) {
      return {.samples = {{}}};
    }
    require_setting(settings, "input",
                    "Name the network's input, or set workload.steps to run it without.");
    return read_recordings(input_.input, extents, events_, input_.samples.value_or(most_samples),
                           files);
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

  static SampleSource play(const std::shared_ptr<const Recordings>& recordings,
                           const InputCoding& coding, PopulationId stimulus,
                           const NirReading& reading) {
    const auto sample = [=, steps = reading.steps,
                         shape = reading.stimulus.shape](std::uint64_t index) {
      const Step first = static_cast<Step>(index) * steps;
      Sample made{.end = first + steps};
      for (std::span<const InputEvent> left = recordings->samples[index];
           !left.empty() && left.front().step < steps;) {
        const std::span<const InputEvent> events = events_in(left, left.front().step);
        made.stimuli.push_back({stimulus, first + left.front().step, coding.encode(events, shape)});
        left = left.subspan(events.size());
      }
      return made;
    };
    return {.count = recordings->samples.size(),
            .noun = "sample",
            .sample = sample,
            .labels = recordings->labels,
            .is_open_ended = !recordings->is_whole,
            .file_names = recordings->file_names};
  }

  FileName file_;
  InputSettings input_;
  NirReading reading_;
  std::optional<Step> steps_;
  EventSettings events_;
  std::int64_t fraction_bits_ = 0;
  std::string output_;
  std::optional<std::int64_t> classes_;
};

const Registration<WorkloadType, Nir> nir_workload_registration(
    "nir", "A spiking network from a NIR file; 'model' takes such a file too");

}  // namespace

}  // namespace spikeloom::graphs
