// A network that lava-dl exported, run on recordings. Each starts from neurons at rest.

#include <algorithm>
#include "base/registry.hpp"
#include "importers/lava/lava_network.hpp"
#include "workloads/imported/detail/class_setting.hpp"
#include "workloads/imported/detail/recorded_input.hpp"
#include "workloads/pilotnet/weights.hpp"

namespace spikeloom::lava {

namespace {

constexpr const char* has_input_layer = "an input layer with neurons";
constexpr const char* has_no_input_layer = "input that goes straight to synapses";
constexpr const char* has_sigma_delta = "sigma-delta neurons";

bool is_sigma_delta(const StoredLayer& layer) {
  return layer.neuron && layer.neuron->kind != NeuronConfig::Kind::cuba;
}

std::shared_ptr<const Recordings> as_binary_spikes(Recordings recordings) {
  for (std::vector<InputEvent>& sample : recordings.samples) {
    for (InputEvent& event : sample) {
      event.value = event.value != 0 ? 1 : 0;
    }
  }
  return std::make_shared<const Recordings>(std::move(recordings));
}

class Lava : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.file({"file", "", "The .net file"}, file_);
    input_.declare(schema);
    schema.flag({"transform_input", "false",
                 "Whether the input layer's own weight and bias act on the input", has_input_layer},
                reading_.transforms_input);
    schema.flag({"binary_input", "false",
                 "Whether any input but 0 is one spike, as when Lava has no input_message_bits",
                 has_no_input_layer},
                has_binary_input_);
    schema.integer({"spike_exp", "6", "The fraction bits of a sigma-delta spike", has_sigma_delta},
                   reading_.spike_exp, {0, 16});
    schema.integer(
        {"delay", "0", "Steps from each layer to the next; 1 pipelines them as Lava does"},
        reading_.delay, {0, 100});
    classes_.declare(schema);
  }

  std::string key_for_file(std::string_view bytes, const std::string& file) const override {
    if (!Hdf5File::recognises(bytes)) {
      return "";
    }
    const Hdf5File net(bytes, file);
    return is_lava_file(net) && !pilotnet::is_lava_pilotnet(net) ? "file" : "";
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    require_setting(settings, "file", "Name the .net file.");
    const StoredNetwork stored = read_lava_file(Hdf5File(files.read_bytes(file_), file_.path));
    const bool encodes = stored.layers.front().kind == StoredLayer::Kind::input;
    RecordedInput input = input_.read(
        settings, stored.input, {.may_be_reversed = true, .often_has_steps_last = true}, files);
    if (has_binary_input_ && !encodes) {
      input.recordings = as_binary_spikes(*input.recordings);
    }
    const InputCoding coding(*input.recordings, 0x1p-20, {input_.files.input.path});
    LavaReading reading = reading_;
    reading.stimulus = coding.make_stimulus("input", graphs::to_shape(stored.input));
    reading.stimulus_unit = coding.unit() * input.scale;
    reading.steps = input.steps;
    check_whole_input(reading, encodes, settings.where_is("input"));
    LavaNetwork built = build_lava_network(stored, reading);

    SampleSource source = input.play(coding, built.network, {built.stimulus});
    label_and_limit(source, input_.files, settings, files);
    const Population& output = built.network[built.output];
    const OutputCoding meaning{output.graded ? OutputCoding::Kind::values
                                             : OutputCoding::Kind::counts};
    Workload workload = classes_.classify(std::move(built.network), built.output, meaning,
                                          std::move(source), settings);
    workload.warnings = stored.warnings;
    input.describe_in(workload);
    workload.facts.insert(encodes ? has_input_layer : has_no_input_layer);
    if (std::ranges::any_of(stored.layers, is_sigma_delta)) {
      workload.facts.insert(has_sigma_delta);
    }
    return workload;
  }

 private:
  static void check_whole_input(const LavaReading& reading, bool encodes, const Location& where) {
    const bool is_transformed = encodes && reading.transforms_input;
    if (!is_transformed && reading.stimulus_unit != std::floor(reading.stimulus_unit)) {
      throw InputError(where, "the input has fractions, but Lava computes with whole numbers",
                       encodes ? "For input as in training, set workload.transform_input to true."
                               : "Give spikes, such as a rate coding of an image, or save the "
                                 "values as whole numbers.");
    }
  }

  FileName file_;
  RecordedInputSettings input_;
  LavaReading reading_;
  bool has_binary_input_ = false;
  ClassSetting classes_;
};

const Registration<WorkloadType, Lava> lava_workload_registration(
    "lava", "A network from a .net file of lava-dl; 'model' takes such a file too");

}  // namespace

}  // namespace spikeloom::lava
