#include "workloads/imported/detail/onnx_model.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "importers/onnx/detail/translator.hpp"
#include "workloads/imported/detail/error_meter.hpp"

namespace spikeloom::graphs {

namespace {

/// Raises each peak to its value's magnitude, and returns the largest magnitude.
double raise_peaks(std::vector<double>& peaks, const std::vector<double>& values) {
  peaks.resize(values.size());
  double largest = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    peaks[i] = std::max(peaks[i], std::abs(values[i]));
    largest = std::max(largest, std::abs(values[i]));
  }
  return largest;
}

/// A core would send some number in place of a NaN.
void require_numbers(const ExactOutputs& exact, const std::string& file) {
  const auto has_nan = [](const std::vector<double>& values) {
    return std::ranges::any_of(values, [](double value) { return std::isnan(value); });
  };
  for (const auto& [sample, outputs] : exact) {
    if (std::ranges::any_of(outputs, has_nan)) {
      throw InputError({file}, fmt::format("for sample {}, an output is no number", sample),
                       "Check that the samples are scaled as they were in training.");
    }
  }
}

/// Roughly, in multiplications.
double work_of_exact_sample(const Network& network) {
  constexpr double for_a_layer = 4000;
  constexpr double for_a_neuron = 10;
  double work = 0;
  for (const PopulationId id : network.populations().ids()) {
    double each = for_a_neuron;
    for (const Projection& input : network.inputs_of(id)) {
      each += static_cast<double>(input.connectivity->largest_fan_in());
    }
    work += for_a_layer + each * static_cast<double>(network[id].shape.size());
  }
  return work;
}

}  // namespace

std::vector<double> InputFeed::arrange(std::vector<double> elements) const {
  if (order.empty()) {
    return elements;
  }
  std::vector<double> values(order.size());
  std::ranges::transform(order, values.begin(),
                         [&](std::int64_t element) { return elements[element]; });
  return values;
}

std::vector<double> InputFeed::levels(std::vector<double> elements) const {
  std::vector<double> values = arrange(std::move(elements));
  for (std::int64_t neuron = 0; neuron < std::ssize(values); ++neuron) {
    values[neuron] = round_to_even(values[neuron] / step_of(neuron));
  }
  return values;
}

OnnxModel::OnnxModel(const OnnxGraph& graph, const std::string& file, const OnnxSamples& samples,
                     CalibrationPlan plan)
    : graph_(graph), samples_(samples), plan_(std::move(plan)), builder_(file, {}) {
  for (const OnnxInput& input : graph.inputs) {
    layouts_.push_back(preferred_layout(graph, input, file));
  }
  choose_samples();
  build(false);
  // A finer step means more spikes, so channels share one unless the outputs suffer from that.
  const double tolerated = std::exp2(3 - plan_.quantisation.bits);
  // An output that is a class shows no error until a sample is close to a boundary.
  const bool gives_classes = std::ranges::any_of(
      host_.output_views, [](const View& view) { return view.whole.has_value(); });
  if (has_unequal_channels() && (gives_classes || error_from_rounding(feeds_.size()) > tolerated)) {
    build(true);
  }
  if (plan_.may_add_bits) {
    add_bits_as_needed();
  }
}

/// Each bit halves the error. The aim leaves room for the samples that were not tried.
void OnnxModel::add_bits_as_needed() {
  constexpr double tolerated = 0.005;
  constexpr double aim = 0.002;
  const double error = error_from_rounding(builder_.network().populations().size());
  if (error > tolerated) {
    const double more = std::min(std::ceil(std::log2(error / aim)),
                                 static_cast<double>(finest_usual_bits - builder_.bits()));
    builder_.set_bits(builder_.bits() + static_cast<std::int64_t>(more));
  }
  for (InputFeed& feed : feeds_) {
    feed.steps = builder_.units(feed.population);
  }
}

/// Those that calibrate, and for each input a sample that lies far beyond them, if there is one.
void OnnxModel::choose_samples() {
  const std::int64_t count = std::min(plan_.samples, plan_.source->count());
  for (std::int64_t i = 0; i < count; ++i) {
    followed_.push_back({plan_.source, i * plan_.source->count() / count});
  }
  peaks_.resize(graph_.inputs.size());
  for (std::size_t input = 0; input < peaks_.size(); ++input) {
    double usual = 0;
    for (const auto [source, index] : std::span(followed_).first(count)) {
      usual = std::max(usual, raise_peaks(peaks_[input], source->values(input, index)));
    }
    std::vector<double> largest(samples_.count());
    for (std::int64_t index = 0; index < samples_.count(); ++index) {
      largest[index] = raise_peaks(peaks_[input], samples_.values(input, index));
    }
    if (const auto extreme = std::ranges::max_element(largest); *extreme > 2 * usual) {
      followed_.push_back({&samples_, extreme - largest.begin()});
    }
  }
  plan_.quantisation.outliers = followed_.size() - count;
}

void OnnxModel::build(bool gives_own_steps) {
  builder_ = DeltaBuilder(std::string(builder_.file()), plan_.quantisation);
  feeds_.clear();
  Tensors inputs;
  for (std::size_t index = 0; index < graph_.inputs.size(); ++index) {
    inputs[graph_.inputs[index].name] = add_model_input(index, gives_own_steps);
  }
  host_ = translate(graph_, std::move(inputs), builder_);
}

/// If nothing slides over an input, each of its elements can be a channel.
InputLayout OnnxModel::finest_layout(std::size_t index) const {
  return layouts_[index].value_or(InputLayout{{size_of(graph_.inputs[index].shape)}});
}

View OnnxModel::add_model_input(std::size_t index, bool gives_own_steps) {
  const OnnxInput& input = graph_.inputs[index];
  const InputLayout layout = gives_own_steps
                                 ? finest_layout(index)
                                 : layouts_[index].value_or(InputLayout{input.extents()});
  InputFeed feed{.shape = to_shape(layout.extents), .order = layout.order};
  DeltaInput wanted{
      .name = graph_.inputs.size() == 1 ? "input" : input.name,
      .extents = layout.extents,
      .exact_step = samples_.exact_step(index),
      .own_step = own_step_of(graph_, input),
      .channel_peaks = gives_own_steps ? channel_peaks(index) : std::vector<double>{}};
  for (const auto [source, sample] : followed_) {
    wanted.samples.push_back(feed.arrange(source->values(index, sample)));
  }
  builder_.enter(input.name);
  View view = view_of(input, builder_.add_named_input(std::move(wanted)));
  view.order = inverse_of(layout.order);
  feed.population = view.signal->terms.front().source;
  feed.steps = builder_.units(feed.population);
  feeds_.push_back(std::move(feed));
  return view;
}

std::vector<double> OnnxModel::channel_peaks(std::size_t index) const {
  const InputLayout layout = finest_layout(index);
  const Shape shape = to_shape(layout.extents);
  const std::vector<double> by_neuron = InputFeed{.order = layout.order}.arrange(peaks_[index]);
  std::vector<double> peaks(shape.channels);
  for (std::int64_t channel = 0; channel < shape.channels; ++channel) {
    peaks[channel] = std::ranges::max(
        std::span(by_neuron).subspan(channel * shape.positions(), shape.positions()));
  }
  return peaks;
}

bool OnnxModel::has_unequal_channels() const {
  constexpr double very_different = 8;
  for (std::size_t index = 0; index < peaks_.size(); ++index) {
    std::vector<double> peaks = channel_peaks(index);
    std::erase(peaks, 0);
    if (!peaks.empty() && std::ranges::max(peaks) > very_different * std::ranges::min(peaks)) {
      return true;
    }
  }
  return false;
}

/// At least one.
std::int64_t OnnxModel::affordable_samples() {
  constexpr double affordable_work = 3e8;
  return static_cast<std::int64_t>(
      std::ceil(affordable_work / work_of_exact_sample(builder_.network())));
}

/// In calibration, if only the first so many populations round.
double OnnxModel::error_from_rounding(std::size_t populations) {
  const auto calibrated = static_cast<std::int64_t>(followed_.size() - plan_.quantisation.outliers);
  const std::int64_t count = std::min(affordable_samples(), calibrated);
  ErrorMeter meter;
  for (std::int64_t i = 0; i < count; ++i) {
    const std::int64_t place = i * calibrated / count;
    meter.add(evaluate(followed_[place], populations), followed_outputs(place));
  }
  return meter.error();
}

HostPart::Outputs OnnxModel::followed_outputs(std::size_t place) const {
  return host_.finish([&](PopulationId id) { return builder_.followed(id, place); });
}

HostPart::Outputs OnnxModel::evaluate(Followed sample, std::size_t rounded) const {
  std::vector<std::vector<double>> inputs(feeds_.size());
  for (std::size_t input = 0; input < inputs.size(); ++input) {
    inputs[input] = feeds_[input].arrange(sample.source->values(input, sample.index));
  }
  const DeltaBuilder::State state = builder_.evaluate(std::move(inputs), rounded);
  return host_.finish([&state](PopulationId id) { return state[id]; });
}

ExactOutputs OnnxModel::exact_outputs(std::int64_t count) {
  ExactOutputs outputs;
  for (std::size_t place = 0; place < followed_.size(); ++place) {
    if (followed_[place].source == &samples_ && followed_[place].index < count) {
      outputs[followed_[place].index] = followed_outputs(place);
    }
  }
  const std::int64_t more = std::min(affordable_samples(), count);
  for (std::int64_t i = 0; i < more; ++i) {
    if (const std::int64_t index = i * count / more; !outputs.contains(index)) {
      outputs[index] = evaluate({&samples_, index}, 0);
    }
  }
  require_numbers(outputs, builder_.file());
  return outputs;
}

}  // namespace spikeloom::graphs
