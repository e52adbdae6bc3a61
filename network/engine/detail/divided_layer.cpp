#include "network/engine/detail/divided_layer.hpp"

#include <algorithm>
#include <cmath>

#include "network/engine/detail/host_time.hpp"
#include "network/engine/recorder.hpp"

namespace spikeloom {
namespace {

/// Here the threads wait for each other, so a job has to be this much larger than on a chip.
constexpr double waiting_factor = 10;

/// As many as there are threads, as long as each has enough to do.
std::int64_t count_parts(const Layer& layer, const Threads& threads) {
  const NeuronTraits& traits = layer.population.model->traits();
  if (traits.competes || traits.selects_globally || traits.counter_bits > 0) {
    return 1;
  }
  double neuron_s = host_time::update_s;
  for (const Projection& input : layer.inputs) {
    neuron_s += host_time::synapse_s * static_cast<double>(input.connectivity->largest_fan_in());
  }
  // Only a part of all neurons and synapses has work in a step.
  constexpr double usual_activity = 0.1;
  const double step_s =
      usual_activity * neuron_s * static_cast<double>(layer.population.shape.size());
  const double part_s = std::max(waiting_factor * threads.smallest_job_s,
                                 step_s / static_cast<double>(threads.count));
  return std::max<std::int64_t>(std::llround(step_s / part_s), 1);
}

/// By rows if there are enough, since a convolution's slices then share their weights.
std::vector<Box> divide(const Shape& shape, std::int64_t most) {
  const auto axis = shape.rows >= most ? &Box::rows : &Box::channels;
  const std::int64_t length = (shape.box().*axis).size();
  const std::int64_t count = std::min(most, length);
  std::vector<Box> boxes(count, shape.box());
  for (std::int64_t part = 0; part < count; ++part) {
    boxes[part].*axis = {length * part / count, length * (part + 1) / count};
  }
  return boxes;
}

bool allows_threads(const Slice& slice) {
  bool allows = slice.can_evaluate_apart();
  for (std::size_t input = 0; input < slice.layer().inputs.size(); ++input) {
    allows |= slice.can_integrate_apart(input);
  }
  return allows;
}

}  // namespace

DividedLayer::DividedLayer(const Network& network, PopulationId id, Workspace& workspace,
                           Workers& workers)
    : layer_(network, id), workspace_(workspace), workers_(workers) {
  divide_into(count_parts(layer_, workers.threads()));
  if (is_divided() && !allows_threads(parts_.front().slice)) {
    divide_into(1);
  }
  const Slice& first = parts_.front().slice;
  for (std::size_t input = 0; input < layer_.inputs.size(); ++input) {
    spike_s_.push_back(host_time::to_integrate(first, input) / static_cast<double>(parts_.size()));
  }
  pulling_s_ = host_time::to_pull(first);
}

void DividedLayer::divide_into(std::int64_t most) {
  const Shape& shape = layer_.population.shape;
  parts_.clear();
  for (const Box& box : divide(shape, most)) {
    parts_.push_back({Slice(layer_, NeuronSet(shape, box), workspace_)});
  }
}

bool DividedLayer::is_worth_sharing(double seconds) const {
  return is_divided() && seconds >= waiting_factor * workers_.threads().smallest_job_s;
}

void DividedLayer::for_each_part(bool is_shared, auto work) {
  if (!is_shared) {
    for (Part& part : parts_) {
      work(part, workspace_);
    }
    return;
  }
  workers_.for_each(parts_.size(), [&](std::size_t index) {
    const ThreadWorkspace workspace(parts_[index].slice, workspace_);
    work(parts_[index], workspace.get());
  });
}

Step DividedLayer::next_active(Step step) const {
  Step first = never;
  for (const Part& part : parts_) {
    first = std::min(first, part.slice.next_active(step));
  }
  return first;
}

IntegrationWork DividedLayer::integrate(std::size_t input, Step step, Parts spikes) {
  double seconds = 0;
  for (const std::span<const Spike> some : spikes) {
    seconds += spike_s_[input] * static_cast<double>(some.size());
  }
  const bool is_shared =
      is_worth_sharing(seconds) && parts_.front().slice.can_integrate_apart(input);
  for_each_part(is_shared, [&](Part& part, Workspace& /*workspace*/) {
    part.work = {};
    for (const std::span<const Spike> some : spikes) {
      part.work += part.slice.integrate(input, step, some);
    }
  });
  IntegrationWork work;
  for (const Part& part : parts_) {
    work += part.work;
  }
  return work;
}

DividedLayer::Parts DividedLayer::evaluate(Step step, Recorder& recorder) {
  for (Part& part : parts_) {
    if (part.slice.next_active(step) == step) {
      part.slice.reset_if_due(step);
    }
  }
  // This evaluation should take the host about as long as the last one.
  const double seconds = pulling_s_ + host_time::taken_by(parts_.front().evaluation);
  const bool is_shared = is_worth_sharing(seconds) && parts_.front().slice.can_evaluate_apart();
  for_each_part(is_shared, [&](Part& part, Workspace& workspace) {
    const bool is_active = part.slice.next_active(step) == step;
    part.evaluation = is_active ? part.slice.evaluate(step) : Evaluation{};
    part.hash = recorder.hash(id(), step, part.evaluation.spikes);
    if (is_divided()) {
      part.store.take_from(workspace);
    }
  });
  spikes_.clear();
  for (const Part& part : parts_) {
    recorder.evaluated_and_hashed(id(), step, part.evaluation, part.hash);
    spikes_.push_back(part.evaluation.spikes);
  }
  return spikes_;
}

void DividedLayer::finish(Recorder& recorder) const {
  for (const Part& part : parts_) {
    recorder.run_finished(id(), part.slice);
  }
}

}  // namespace spikeloom
