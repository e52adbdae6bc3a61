// A trained network from another tool's file, with the user's samples.

#include <fmt/core.h>

#include <algorithm>

#include "base/registry.hpp"
#include "importers/model_format.hpp"
#include "workloads/samples/classifier.hpp"

namespace spikeloom {
namespace {

ImportedModel read_model(const FileName& file, NeuronUpdate update, InputFiles& files) {
  const std::string bytes = files.read_bytes(file);
  for (const auto& [name, entry] : Registry<ModelFormat>::entries()) {
    if (const auto format = entry.make(); format->recognises(bytes)) {
      return format->read(bytes, file.path, update);
    }
  }
  throw InputError(file.named_at, fmt::format("'{}' is not a model in a known format", file.path),
                   fmt::format("The formats are: {}, lava, nir, onnx.",
                               join(Registry<ModelFormat>::names(), ", ")));
}

/// The last layer that feeds nothing. If all feed something, the first, as in a closed loop.
PopulationId natural_output(const Network& network) {
  PopulationId output(0);
  for (const PopulationId id : network.populations().ids()) {
    if (network.targets_of(id).empty()) {
      output = id;
    }
  }
  return output;
}

PopulationId find_layer(const Network& network, const std::string& name, const Location& where) {
  std::vector<std::string> names;
  for (const PopulationId id : network.populations().ids()) {
    if (network[id].name == name) {
      return id;
    }
    names.push_back(network[id].name);
  }
  throw InputError(where, "the model has no layer " + quote(name), suggest(name, names));
}

class Model : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.file({"file", "", "The trained network"}, file_);
    input_.declare(schema);
    schema.quantity({"sample_time", "1", "How long a sample lasts, in the model's unit of time"},
                    sample_time_, Dimension::none, {1e-9, 1e9});
    schema.text({"output", "", "The layer to read; if unset, the last that feeds no other"},
                output_);
    schema.integer(
        {"classes", "", "Equal blocks of output neurons that vote; if unset, from the labels"},
        classes_, {1, 1'000'000});
    schema.choice({"update", "on-input", "When neurons are evaluated; on-input catches up exactly"},
                  update_, {"on-input", "every-step"});
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    require_setting(settings, "file", "Name the trained network's file.");
    require_setting(settings, "input", "Name a file of images or spikes.");
    auto [network, step_time] = read_model(file_, update_, files);
    check_sample_time(step_time, settings.where_is("sample_time"));
    const PopulationId output = output_.empty()
                                    ? natural_output(network)
                                    : find_layer(network, output_, settings.where_is("output"));

    const Timeline timeline{step_time, sample_time_, 1};
    SampleSource source = load_samples(input_, settings, timeline, network, files);
    const std::int64_t labelled = source.labels.empty() ? 0 : std::ranges::max(source.labels) + 1;
    return make_classifier(std::move(network), output, classes_.value_or(labelled),
                           std::move(source), settings.where_is(classes_ ? "classes" : "labels"));
  }

  std::string key_for_file(std::string_view bytes, const std::string& /*file*/) const override {
    const auto recognises = [bytes](const auto& format) {
      return format.second.make()->recognises(bytes);
    };
    return std::ranges::any_of(Registry<ModelFormat>::entries(), recognises) ? "file" : "";
  }

 private:
  void check_sample_time(double step_time, const Location& where) const {
    const double steps = sample_time_ / step_time;
    if (steps < 2 || steps > 1e9) {
      throw InputError(where, fmt::format("a sample would last {:g} of the model's steps", steps),
                       fmt::format("Set workload.sample_time between {:g} and {:g}.", 2 * step_time,
                                   1e9 * step_time));
    }
  }

  FileName file_;
  InputSettings input_;
  double sample_time_ = 0;
  std::string output_;
  std::optional<std::int64_t> classes_;
  NeuronUpdate update_{};
};

const Registration<WorkloadType, Model> model_registration(
    "model", "A trained network from a file, run on images or spikes");

}  // namespace
}  // namespace spikeloom
