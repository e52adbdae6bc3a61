#pragma once

#include <span>
#include <vector>

#include "base/detail/workers.hpp"
#include "network/engine/detail/thread_workspace.hpp"

namespace spikeloom {

class Recorder;

/// A whole population without hardware. A large one is divided into slices for the threads.
class DividedLayer {
 public:
  /// The spikes of one step, in any number of parts.
  using Parts = std::span<const std::span<const Spike>>;

  /// All of these must outlive it.
  DividedLayer(const Network& network, PopulationId id, Workspace& workspace, Workers& workers);

  PopulationId id() const { return layer_.id; }
  /// For a population that is never divided, such as one with a rule-addressed projection.
  Slice& whole() { return parts_.front().slice; }

  // As for `Slice`.
  Step next_active(Step step) const;
  IntegrationWork integrate(std::size_t input, Step step, Parts spikes);
  /// It records the evaluation. The spikes are valid until any layer is evaluated.
  Parts evaluate(Step step, Recorder& recorder);
  void finish(Recorder& recorder) const;

 private:
  struct Part {
    Slice slice;
    IntegrationWork work{};
    Evaluation evaluation{};
    std::uint64_t hash = 0;
    EvaluationStore store{};
  };

  void divide_into(std::int64_t most);
  bool is_divided() const { return parts_.size() > 1; }
  /// `seconds` is about how long the host needs for each part.
  bool is_worth_sharing(double seconds) const;
  void for_each_part(bool is_shared, auto work);

  Layer layer_;
  Workspace& workspace_;
  Workers& workers_;
  std::vector<Part> parts_;
  std::vector<std::span<const Spike>> spikes_;
  // For one part: about how long the host takes for a spike of each input, and to evaluate.
  std::vector<double> spike_s_;
  double pulling_s_ = 0;
};

}  // namespace spikeloom
