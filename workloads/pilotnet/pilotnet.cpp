// PilotNet as a delta network: each layer sends only the changes of its activations.

#include <fmt/core.h>
#include <algorithm>
#include <utility>

#include "base/registry.hpp"
#include "importers/nir/hdf5.hpp"
#include "workloads/pilotnet/steering_driver.hpp"
#include "workloads/pilotnet/weights.hpp"
#include "workloads/workload.hpp"

namespace spikeloom::pilotnet {
namespace {

/// What a sigma-delta spike of value 1 stands for. Its sums count in 64ths of that.
constexpr double sigma_delta_spike = unit * unit;
constexpr double sigma_delta_shift = 6;
constexpr double tanh_step = unit * unit;

/// How one layer computes.
struct Coding {
  const char* model;
  double sum_unit;    ///< The real value that a sum of 1 stands for.
  double spike_unit;  ///< And a spike of 1.
  std::map<std::string, NeuronValues> parameters;
};

/// A quantiser's step. The finest is what a stored pixel resolves.
double real_step(double stored) {
  return std::max(stored, 1.0) * unit;
}

Coding hidden_coding(Neuron neuron, double step) {
  if (neuron == Neuron::quantised) {
    return {"quantised", 1, real_step(step), {{"step", real_step(step)}}};
  }
  const double sum_unit = sigma_delta_spike * unit;
  return {"sigma-delta",
          sum_unit,
          sigma_delta_spike,
          {{"threshold", step * unit / sum_unit}, {"shift", sigma_delta_shift}}};
}

/// A linear output counts in the steps that its sum moves in, so it is not rounded.
Coding output_coding(const Weights& weights, double input_unit) {
  if (weights.tanh_scale) {
    return {"quantised-tanh", 1, tanh_step, {{"step", tanh_step}}};
  }
  const bool has_bias = weights.layers.back().bias.front() != 0;
  const double step = std::min(input_unit, has_bias ? unit : input_unit) * unit;
  return {"quantised-linear", 1, step, {{"step", step}}};
}

template <typename Number>
std::vector<Number> scaled(std::span<const Number> numbers, double factor) {
  std::vector<Number> result(numbers.size());
  std::ranges::transform(numbers, result.begin(),
                         [factor](Number number) { return static_cast<Number>(number * factor); });
  return result;
}

class Pilotnet : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.file({"weights", "", "The trained network: an .npz archive or a Lava .net file"},
                weights_);
    video_.declare(schema);
    schema.choice({"neuron", "quantised", "SENSIM's quantised delta neuron, or Lava's sigma-delta"},
                  neuron_, {"quantised", "sigma-delta"});
    schema.integer(
        {"threshold", "", "Every layer's step or threshold, in 64ths; the file's if unset"},
        threshold_, {0, 4096});
    schema.quantity({"frame_rate", "", "If unset, a frame comes as soon as the chip accepts it"},
                    frame_rate_, Dimension::frequency, {1e-3, 1e12});
    schema.integer(
        {"delay", "0", "Steps from each layer to the next; 1 pipelines them as Lava does"}, delay_,
        {0, 100});
    schema.integer({"steps", "", "Steps to run; if unset, until the last frame's answer is out"},
                   steps_, {1, 100'000'000});
    schema.integer(
        {"bias_step", "0", "The step in which every neuron is evaluated, so that biases fire"},
        bias_step_, {0, 1'000'000'000});
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    constexpr std::string_view remedy =
        "Name it, or take the shipped one with 'extends: pilotnet'.";
    require_setting(settings, "weights", remedy);
    require_setting(settings, "frames", remedy);
    Weights weights = read_weights(weights_, files);
    apply_threshold(weights);
    auto course =
        std::make_shared<Course>(Course{.video = read_video(video_, settings, weights.input, files),
                                        .shape = weights.input,
                                        .neuron = neuron_,
                                        .input_step = std::max(weights.input_step, 1.0),
                                        .lag = delay_ * std::ssize(weights.layers),
                                        .frame_rate = frame_rate_});
    const Step needed = std::ssize(course->video.frames) + course->lag;
    course->steps = steps_.value_or(needed);
    if (course->steps < needed) {
      throw InputError(
          settings.where_is("steps"),
          fmt::format("the last frame's answer takes {} steps, not {}", needed, course->steps),
          "Raise workload.steps, or leave it unset.");
    }
    return {
        .network = build_network(weights, *course),
        .make_driver = [course](std::uint64_t /*seed*/) { return make_steering_driver(course); },
        .pacing = {.sample_period_s =
                       frame_rate_ ? std::optional(1 / *frame_rate_) : std::nullopt}};
  }

  std::string key_for_file(std::string_view bytes, const std::string& file) const override {
    return Hdf5File::recognises(bytes) && Hdf5File(bytes, file).has("layer/0") ? "weights" : "";
  }

 private:
  void apply_threshold(Weights& weights) const {
    std::optional<double> threshold = threshold_;
    if (!threshold && neuron_ == Neuron::sigma_delta) {
      threshold = weights.sigma_delta_threshold;
    }
    weights.input_step = threshold.value_or(weights.input_step);
    for (TrainedLayer& layer : weights.layers) {
      layer.step = threshold.value_or(layer.step);
    }
  }

  Network build_network(const Weights& weights, Course& course) const {
    Network network;
    course.stimulus =
        network.add({.name = "input", .shape = weights.input, .graded = true, .peak = graded_peak});
    PopulationId last = course.stimulus;
    double spike_unit = hidden_coding(neuron_, weights.input_step).spike_unit;
    for (const TrainedLayer& layer : weights.layers) {
      Coding coding = &layer == &weights.layers.back() ? output_coding(weights, spike_unit)
                                                       : hidden_coding(neuron_, layer.step);
      const Shape shape = layer.input->target_shape();
      coding.parameters.emplace(
          "bias", NeuronValues(shape, scaled<double>(layer.bias, unit / coding.sum_unit)));
      const PopulationId id = network.add({.name = layer.name,
                                           .shape = shape,
                                           .model = Registry<NeuronModel>::make(coding.model),
                                           .parameters = std::move(coding.parameters),
                                           .wake_step = bias_step_});
      const auto input = layer.input->with_weights(
          scaled(layer.input->weights(), unit * spike_unit / coding.sum_unit));
      network.connect({std::exchange(last, id), id, input, delay_});
      spike_unit = coding.spike_unit;
    }
    network.set_readout(last, Readout::output);
    course.radians_per_unit = spike_unit * weights.tanh_scale.value_or(1);
    return network;
  }

  FileName weights_;
  VideoSettings video_;
  Neuron neuron_{};
  std::optional<std::int64_t> threshold_;
  std::optional<double> frame_rate_;
  Step delay_ = 0;
  std::optional<Step> steps_;
  Step bias_step_ = 0;
};

const Registration<WorkloadType, Pilotnet> pilotnet_registration(
    "pilotnet", "A network of delta neurons that steers a car from its camera's frames");

}  // namespace
}  // namespace spikeloom::pilotnet
