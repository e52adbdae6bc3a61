#include "mappers/optimise/detail/work_model.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "mappers/optimise/detail/expected_learning.hpp"
#include "network/connectivity/convolution.hpp"

namespace spikeloom::optimise {
namespace {

std::size_t corner_index(const Shape& shape, std::int64_t channel, std::int64_t row,
                         std::int64_t column) {
  return (channel * (shape.rows + 1) + row) * (shape.columns + 1) + column;
}

/// A summed-area table in three dimensions.
std::vector<double> sum_up(const Shape& shape, const std::vector<float>& rates) {
  std::vector<double> sums(corner_index(shape, shape.channels + 1, 0, 0));
  const auto at = [&](std::int64_t channel, std::int64_t row, std::int64_t column) -> double& {
    return sums[corner_index(shape, channel, row, column)];
  };
  auto rate = rates.begin();
  for (std::int64_t channel = 1; channel <= shape.channels; ++channel) {
    for (std::int64_t row = 1; row <= shape.rows; ++row) {
      double in_row = 0;
      for (std::int64_t column = 1; column <= shape.columns; ++column) {
        in_row += *rate++;
        at(channel, row, column) = in_row + at(channel, row - 1, column) +
                                   at(channel - 1, row, column) - at(channel - 1, row - 1, column);
      }
    }
  }
  return sums;
}

/// The same part of a shape of another size.
Box rescale(const Box& box, const Shape& from, const Shape& to) {
  const auto along = [](Range range, std::int64_t old_extent, std::int64_t extent) {
    return Range{range.begin * extent / old_extent, divide_up(range.end * extent, old_extent)};
  };
  return {along(box.channels, from.channels, to.channels), along(box.rows, from.rows, to.rows),
          along(box.columns, from.columns, to.columns)};
}

/// Unset if the rule has no such box.
std::optional<Box> box_of_sources(const Connectivity& rule, const NeuronSet& targets) {
  if (rule.shared_targets() == SharedTargets::all || rule.name() == "random") {
    return rule.source_shape().box();
  }
  if (!targets.is_box()) {
    return std::nullopt;
  }
  const Box& box = targets.bounds();
  if (const ConvolutionGeometry* window = rule.geometry()) {
    const std::int64_t first_group = box.channels.begin / window->targets_per_group();
    const std::int64_t end_group = divide_up(box.channels.end, window->targets_per_group());
    const Box read{
        {first_group * window->sources_per_group(), end_group * window->sources_per_group()},
        window->rows.reach(box.rows).overlap({0, window->source.rows}),
        window->columns.reach(box.columns).overlap({0, window->source.columns})};
    return rescale(read, window->source, rule.source_shape());
  }
  const bool is_aligned =
      rule.name() == "one-to-one" && rule.source_shape().channels == rule.target_shape().channels;
  return is_aligned ? std::optional(rescale(box, rule.target_shape(), rule.source_shape()))
                    : std::nullopt;
}

/// Random wiring would have to be drawn to count them, so there the number is the expected one.
double expected_sources(const Connectivity& rule, const NeuronSet& targets) {
  if (rule.name() != "random") {
    return static_cast<double>(rule.count_sources(targets));
  }
  const auto all = static_cast<double>(rule.source_shape().size());
  const double chance = ratio(rule.count_synapses(targets), targets.size()) / all;
  return all * (1 - std::pow(1 - chance, targets.size()));
}

/// The mean of a Poisson count with this mean, over the times that it is not 0.
double mean_if_any(double mean) {
  return mean > 0 ? mean / -std::expm1(-mean) : 1;
}

double run_length_of(const Connectivity& rule, const NeuronSet& targets) {
  if (rule.shared_targets() == SharedTargets::all) {
    return static_cast<double>(targets.size());
  }
  const ConvolutionGeometry* window = rule.geometry();
  return window == nullptr ? 1
                           : static_cast<double>(std::min(targets.bounds().channels.size(),
                                                          window->targets_per_group()));
}

}  // namespace

WorkModel::WorkModel(const MappingProblem& problem, const NetworkActivity& activity, Detail detail)
    : problem_(problem), activity_(activity), layers_(activity.size()) {
  for (const PopulationId layer : layers_.ids()) {
    describe(layer, detail);
  }
  for (const PopulationId layer : problem.layers()) {
    calibrate(layer);
  }
}

void WorkModel::describe(PopulationId layer, Detail detail) {
  const LayerActivity& own = activity_[layer];
  const Shape shape = problem_.network[layer].shape;
  LayerModel& model = layers_[layer];
  if (detail == Detail::by_neuron && !own.rates.empty()) {
    model.summed_spikes = sum_up(shape, own.rates);
  }
  model.evaluations = std::max(own.steps, ratio(own.updates.value_or(0), shape.size()));
  for (const Projection& input : problem_.network.inputs_of(layer)) {
    model.evaluations = std::max(model.evaluations, activity_[input.source].steps);
  }
  const PacketFormat& packet = problem_.noc.packet;
  const auto room = static_cast<double>(packet.spikes_per_packet());
  model.spikes_at_one_position =
      std::min(mean_if_any(own.rate * static_cast<double>(shape.channels) / own.steps), room);
  model.spikes_per_packet = packet.one_position ? model.spikes_at_one_position : room;
}

void WorkModel::calibrate(PopulationId layer) {
  const LayerActivity& own = activity_[layer];
  if (!own.synaptic_ops || !own.updates) {
    return;
  }
  const Shape shape = problem_.network[layer].shape;
  const SliceJobs whole = jobs_of(layer, NeuronSet(shape, shape.box()));
  double synapses = whole.evaluation.synapses();
  for (const InputJob& input : whole.inputs) {
    synapses += input.work.synapses();
  }
  LayerModel& model = layers_[layer];
  model.synapse_scale = ratio(*own.synaptic_ops, synapses);
  const double chances = model.evaluations * static_cast<double>(shape.size());
  constexpr double nearly_all = 0.999;
  model.spread = ratio(-std::log1p(-std::min(*own.updates / chances, nearly_all)),
                       *own.synaptic_ops / chances);
}

double WorkModel::spikes_in(PopulationId layer, const Box& box) const {
  const std::vector<double>& sums = layers_[layer].summed_spikes;
  if (sums.empty() || box.size() == 0) {
    return activity_[layer].rate * static_cast<double>(box.size());
  }
  const Shape& shape = problem_.network[layer].shape;
  const auto before = [&](std::int64_t channel) {
    const auto at = [&](std::int64_t row, std::int64_t column) {
      return sums[corner_index(shape, channel, row, column)];
    };
    return at(box.rows.end, box.columns.end) - at(box.rows.begin, box.columns.end) -
           at(box.rows.end, box.columns.begin) + at(box.rows.begin, box.columns.begin);
  };
  return std::max(before(box.channels.end) - before(box.channels.begin), 0.0);
}

double WorkModel::spikes_of(PopulationId layer, const NeuronSet& neurons) const {
  if (neurons.is_box()) {
    return spikes_in(layer, neurons.bounds());
  }
  double spikes = 0;
  for (const Range run : neurons.runs()) {
    spikes += activity_[layer].spikes_of(run);
  }
  return spikes;
}

double WorkModel::share_of_input(PopulationId layer, const NeuronSet& neurons) const {
  double here = 0;
  double everywhere = 0;
  for (const Projection& input : problem_.network.inputs_of(layer)) {
    const auto fan_in = static_cast<double>(input.connectivity->largest_fan_in());
    const double mean_rate = activity_[input.source].rate;
    const std::optional<Box> box = box_of_sources(*input.connectivity, neurons);
    here += fan_in * (box ? ratio(spikes_in(input.source, *box), box->size()) : mean_rate);
    everywhere += fan_in * mean_rate;
  }
  return ratio(neurons.size(), neurons.shape().size()) * (everywhere > 0 ? here / everywhere : 1);
}

double WorkModel::packets_for(PopulationId source, double spikes) const {
  const double each = layers_[source].spikes_per_packet;
  if (each == 1) {
    return spikes;
  }
  // The last packet of a step is not full.
  const double steps = activity_[source].steps;
  return spikes / each - steps * std::expm1(-spikes / steps) * (1 - 1 / each);
}

SliceWork WorkModel::no_work() const {
  const PacketFormat& packet = problem_.noc.packet;
  const std::uint64_t usual_spikes = divide_up<std::uint64_t>(packet.spikes_per_packet(), 2);
  return {.neurons = 1,
          .fan_in = 1,
          .sources = 1,
          .is_on_mesh = problem_.noc.kind == Interconnect::mesh,
          .packets_in = 0,
          .packets_out = 0,
          .flits_per_packet = static_cast<double>(packet.flits_for(usual_spikes)),
          .flit_bits = static_cast<double>(packet.flit_bits)};
}

Reach WorkModel::reach_of(const Projection& input, const NeuronSet& targets) const {
  const Connectivity& rule = *input.connectivity;
  if (const std::optional<Box> box = box_of_sources(rule, targets)) {
    const double neurons = expected_sources(rule, targets);
    return {*box, {}, neurons, spikes_in(input.source, *box) * ratio(neurons, box->size())};
  }
  Reach reach{.runs = rule.sources_of(targets)};
  for (const Range run : reach.runs) {
    reach.neurons += static_cast<double>(run.size());
    reach.spikes += activity_[input.source].spikes_of(run);
  }
  return reach;
}

InputJob WorkModel::integrating(const Projection& input, const NeuronSet& neurons) const {
  const Connectivity& rule = *input.connectivity;
  InputJob job{reach_of(input, neurons), no_work()};
  SliceWork& work = job.work;
  work.events = job.reach.spikes;
  if (rule.is_plastic() || rule.is_addressed()) {
    return job;
  }
  const ConvolutionGeometry* window = rule.geometry();
  const std::int64_t all_synapses =
      window != nullptr ? neurons.size() * rule.largest_fan_in() : rule.count_synapses(neurons);
  const double synapses = static_cast<double>(all_synapses) *
                          ratio(job.reach.spikes, job.reach.neurons) *
                          layers_[input.target].synapse_scale;
  work.run_length = run_length_of(rule, neurons);
  work.runs = synapses / work.run_length;
  work.dense_share = rule.name() == "dense" ? 1 : 0;
  if (window != nullptr) {
    const auto met = static_cast<double>(window->taps_met_in(neurons.bounds()));
    work.convolution_share = 1;
    work.discarded = std::max(work.events * met - synapses, 0.0);
  }
  const LayerModel& source = layers_[input.source];
  if (rule.shared_targets() == SharedTargets::all) {
    work.spikes_together = std::min(std::sqrt(work.events), source.spikes_per_packet);
  } else if (rule.shared_targets() == SharedTargets::same_position) {
    work.spikes_together = source.spikes_at_one_position;
  }
  work.spikes_together = std::max(work.spikes_together, 1.0);
  work.has_graded_input = problem_.network[input.source].graded;
  work.is_indexed = rule.storage_for(neurons).indices > 0;
  return job;
}

/// The part of a projection's work that is done while its targets are evaluated.
void WorkModel::add_work_of_kernel(const Projection& input, const NeuronSet& neurons,
                                   SliceWork& work) const {
  const Connectivity& rule = *input.connectivity;
  const double scale = layers_[input.target].synapse_scale;
  if (const ConvolutionGeometry* window = rule.geometry()) {
    work.kernels += static_cast<double>(window->count_kernels(neurons.bounds()));
  } else if (rule.is_plastic()) {
    work.run_length = work.channels;
    work.runs += scale * static_cast<double>(rule.count_synapses(neurons)) / work.channels;
    work.dense_share = 1;
    // A neuron that fires is taken to learn all its weights.
    const double learnt = work.spikes * ratio(rule.count_synapses(neurons), neurons.size());
    work.learning.push_back({.routine = &problem_.network[input.target].model->traits().learning,
                             .runs = work.evaluations,
                             .items = learnt,
                             .writes = learnt,
                             .runs_written = work.evaluations});
  } else if (rule.is_addressed()) {
    // A slice gets as many of these spikes as it sends, and takes part in a few reductions.
    constexpr double reduction_messages = 16;
    const auto targets = static_cast<double>(rule.count_targets(neurons.bounds().channels));
    work.events = scale * activity_[input.source].rate * targets;
    work.runs = work.events;
    work.packets_in = work.packets_out = work.events;
    work.markers = reduction_messages * work.evaluations;
  }
}

/// A rule is taken to run in all steps.
void WorkModel::add_learning(const Projection& input, const NeuronSet& neurons, const Reach& reach,
                             SliceWork& work) const {
  const Plasticity* plasticity = input.connectivity->plasticity();
  if (plasticity == nullptr) {
    return;
  }
  double rewards = 0;
  for (const Plasticity::Reward& reward : plasticity->rewards) {
    rewards += spikes_in(reward.source, problem_.network[reward.source].shape.box());
  }
  expect_learning(*plasticity->rule,
                  {.is_dense = input.connectivity->shared_targets() == SharedTargets::all,
                   .synapses = static_cast<double>(input.connectivity->count_synapses(neurons)),
                   .sources = reach.neurons,
                   .targets = work.neurons,
                   .source_spikes = reach.spikes,
                   .target_spikes = work.spikes,
                   .rewards = std::min(rewards, work.evaluations),
                   .steps = work.evaluations},
                  work.learning);
}

double WorkModel::updates(PopulationId layer, double neurons, double synapses) const {
  const Population& population = problem_.network[layer];
  const NeuronTraits& traits = population.model->traits();
  const double chances = evaluations(layer) * neurons;
  if (traits.event_driven && !traits.competes) {
    return chances * -std::expm1(-layers_[layer].spread * synapses / chances);
  }
  const std::optional<double> measured = activity_[layer].updates;
  const double expected = traits.selects_globally ? synapses : chances;
  return measured ? *measured * ratio(neurons, population.shape.size()) : expected;
}

SliceJobs WorkModel::jobs_of(PopulationId layer, const NeuronSet& neurons) const {
  SliceJobs jobs{.evaluation = no_work()};
  SliceWork& own = jobs.evaluation;
  own.neurons = static_cast<double>(neurons.size());
  own.channels = static_cast<double>(neurons.bounds().channels.size());
  own.evaluations = evaluations(layer);
  own.spikes = spikes_of(layer, neurons);
  own.fan_in = own.sources = 0;
  double synapses = 0;
  for (const Projection& input : problem_.network.inputs_of(layer)) {
    const InputJob& job = jobs.inputs.emplace_back(integrating(input, neurons));
    synapses += job.work.synapses();
    own.fan_in += static_cast<double>(input.connectivity->largest_fan_in());
    own.sources += job.reach.neurons;
    own.has_graded_input |= job.work.has_graded_input;
    add_work_of_kernel(input, neurons, own);
    add_learning(input, neurons, job.reach, own);
  }
  own.updates = updates(layer, own.neurons, synapses + own.synapses());
  // A crossbar's costs follow the size of the whole slice.
  for (InputJob& job : jobs.inputs) {
    job.work.neurons = own.neurons;
    job.work.channels = own.channels;
    job.work.fan_in = own.fan_in;
    job.work.sources = own.sources;
  }
  return jobs;
}

}  // namespace spikeloom::optimise
