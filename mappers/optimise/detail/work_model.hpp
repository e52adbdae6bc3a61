#pragma once

#include <cmath>
#include <vector>

#include "mappers/mapping.hpp"

namespace spikeloom::optimise {

/// The sources of a slice in one projection.
struct Reach {
  /// They are spread evenly over the box, unless they are listed in `runs`.
  Box box;
  std::vector<Range> runs{};
  double neurons = 0;
  double spikes = 0;
};

struct InputJob {
  Reach reach;
  SliceWork work;
};

/// What a slice is expected to do for one sample. Packets and markers are not among it, since they
/// depend on how its neighbours are cut.
struct SliceJobs {
  std::vector<InputJob> inputs;  ///< One for each projection.
  SliceWork evaluation;

  /// As in `SliceDemand`.
  std::int64_t inputs_in_all() const { return std::llround(std::ceil(evaluation.sources)); }
};

/// Turns a network's activity into the work of any slice.
class WorkModel {
 public:
  enum class Detail : std::uint8_t { by_layer, by_neuron };

  /// The problem and the activity must outlive it.
  WorkModel(const MappingProblem& problem, const NetworkActivity& activity, Detail detail);

  const NetworkActivity& activity() const { return activity_; }
  SliceJobs jobs_of(PopulationId layer, const NeuronSet& neurons) const;
  /// About how much of a layer's input goes to some of its neurons. It is quick, but rough.
  double share_of_input(PopulationId layer, const NeuronSet& neurons) const;
  double spikes_in(PopulationId layer, const Box& box) const;
  double spikes_of(PopulationId layer, const NeuronSet& neurons) const;
  /// The steps of a sample in which a layer has work.
  double evaluations(PopulationId layer) const { return layers_[layer].evaluations; }
  /// The packets that carry some of a layer's spikes to one place.
  double packets_for(PopulationId source, double spikes) const;
  /// Work that has the chip's packets, but none of them yet.
  SliceWork no_work() const;

 private:
  struct LayerModel {
    /// The spikes of all neurons before each channel, row and column. Empty if they are alike.
    std::vector<double> summed_spikes;
    double evaluations = 1;
    double spikes_per_packet = 1;
    double spikes_at_one_position = 1;  ///< Where there is any.
    // These make the whole layer's work agree with what was measured.
    double synapse_scale = 1;
    double spread = 1;  ///< Below 1, input falls on fewer neurons than it would by chance.
  };

  void describe(PopulationId layer, Detail detail);
  void calibrate(PopulationId layer);
  Reach reach_of(const Projection& input, const NeuronSet& targets) const;
  InputJob integrating(const Projection& input, const NeuronSet& neurons) const;
  void add_work_of_kernel(const Projection& input, const NeuronSet& neurons, SliceWork& work) const;
  void add_learning(const Projection& input, const NeuronSet& neurons, const Reach& reach,
                    SliceWork& work) const;
  double updates(PopulationId layer, double neurons, double synapses) const;

  const MappingProblem& problem_;
  const NetworkActivity& activity_;
  IndexedVector<PopulationId, LayerModel> layers_;
};

}  // namespace spikeloom::optimise
