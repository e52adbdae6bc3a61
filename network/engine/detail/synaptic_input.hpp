#pragma once

#include <memory>
#include <span>

#include "network/engine/accumulator.hpp"
#include "network/engine/layer.hpp"

namespace spikeloom {

/// One projection into one slice: it turns the spikes that arrive into the neurons' input. There is
/// a subclass for each `InputForm`.
class SynapticInput {
 public:
  virtual ~SynapticInput() = default;

  /// Keeps the spikes until the step `due`, by itself or in `pending`.
  virtual IntegrationWork receive(Step due, std::span<const Spike> spikes,
                                  PendingInput& pending) = 0;
  /// What `receive` would ask, without doing it.
  virtual IntegrationWork work_for(std::span<const Spike> spikes) const = 0;
  /// Adds what it has kept by itself for `step` to `inputs`, whose sums lie in the workspace.
  virtual void drain(Step /*step*/, NeuronInputs& /*inputs*/) {}
  /// As for its kernel, if it has one.
  virtual bool is_self_contained() const { return true; }
  /// As for `Slice`.
  virtual void work_in(Workspace& /*workspace*/) {}
};

class PushedInput final : public SynapticInput {
 public:
  PushedInput(SliceSynapses synapses, const FixedWeights& weights, const FixedPoint& format,
              Workspace& workspace);

  IntegrationWork receive(Step due, std::span<const Spike> spikes, PendingInput& pending) override;
  /// It leaves the spikes' weight blocks in the scratch list.
  IntegrationWork work_for(std::span<const Spike> spikes) const override;
  bool is_self_contained() const override { return kernel_->is_self_contained(); }
  void work_in(Workspace& workspace) override { workspace_ = &workspace; }

  const FixedWeights& weights() const { return *weights_; }
  WeightBlockStrides strides() const { return strides_; }

 private:
  IntegrationWork receive_densely(Step due, std::span<const Spike> spikes, PendingInput& pending);

  std::unique_ptr<SynapseKernel> kernel_;
  const FixedWeights* weights_;
  WeightBlockStrides strides_;
  Workspace* workspace_;
  /// From so many spikes on, the kernel's stencil is quicker.
  std::size_t dense_from_ = ~std::size_t{0};
};

std::unique_ptr<SynapticInput> make_pulled_input(const Connectivity& connectivity,
                                                 const NeuronSet& targets, SliceSynapses synapses,
                                                 Workspace& workspace);

struct LaidOutInput {
  std::unique_ptr<SynapticInput> synapses;
  std::int64_t run_length = 1;
};

/// `input` is the projection's place in the layer.
LaidOutInput make_synaptic_input(const Layer& layer, std::size_t input, const NeuronSet& targets,
                                 Workspace& workspace);

}  // namespace spikeloom
