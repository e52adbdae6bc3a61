#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <functional>
#include <map>
#include "base/index.hpp"
#include "base/value.hpp"
#include "network/neuron_set.hpp"
#include "network/spike.hpp"

namespace spikeloom {

/// The spikes of one stimulus population in one step. A population with a rule-addressed projection
/// takes them too: they force its neurons to send, as if they had fired in the step before.
struct Stimulus {
  PopulationId population;
  Step step = 0;
  std::vector<Spike> spikes;
};

/// An image, a frame or a generation. It lasts from the end of the sample before, or from step 0.
struct Sample {
  Step end = 0;
  /// By ascending step, with at most one for a population and step.
  std::vector<Stimulus> stimuli;
  /// Steps after its end until its answer is out, in a network that pipelines its samples. The
  /// later samples must cover them.
  Step lag = 0;
  /// When it arrives, in seconds from the start. Without a time, it comes when the chip is ready.
  std::optional<double> arrival_s;
};

/// A value for each sample.
struct SampleColumn {
  std::string name;
  std::vector<double> values;
  bool is_category = false;  ///< Whether the values are only names, as class numbers are.
};

/// The learnt weights of some targets, for a picture.
struct WeightImage {
  std::string name;
  // The sources of one target, as they are to be drawn.
  std::int64_t rows = 1;
  std::int64_t columns = 1;
  bool is_sample = false;
  std::vector<float> weights{};  ///< By target and then by source. NaN is no synapse.
};

/// What the network computed.
struct Answer {
  std::string headline;     ///< For a person: "accuracy 96.36% (9,636 of 10,000)".
  std::string sample_noun;  ///< What one sample is: "image".
  Value result;             ///< The summary's `result`.
  std::vector<SampleColumn> per_sample;
  /// Those of `Workload::file_names`, each made only if it is wanted.
  std::map<std::string, std::function<std::string()>> files;
  std::vector<std::string> warnings;
  /// Which of `per_sample` is the answer itself, and is compared with an ideal run's.
  std::size_t answer_column = 0;
  /// Each is made only if it is wanted.
  std::vector<std::function<WeightImage()>> weight_images{};
};

/// Feeds one run with samples and reads its answer. It sees the same spikes on every chip.
class Driver {
 public:
  virtual ~Driver() = default;

  virtual std::uint64_t sample_count() const = 0;
  /// Asked for in order. With one sample in flight, everything before it has been observed.
  virtual Sample sample(std::uint64_t index) = 0;
  /// Spikes of a population with a read-out. One step's may come in several calls, in any order.
  virtual void observe(PopulationId population, Step step, std::span<const Spike> spikes) = 0;
  virtual Answer answer() const = 0;

  /// Whether it chooses samples by the results so far, so that they cannot overlap. Its count may
  /// then fall, but must be right once it has given its last sample.
  virtual bool is_adaptive() const { return false; }
  /// Whether `observe` looks only at how many spikes there are, so that other processes need not
  /// send them.
  virtual bool only_counts() const { return false; }
  /// At the end, for each slice of a population that `saves_state`.
  virtual void keep_state(PopulationId /*population*/, const NeuronSet& /*neurons*/,
                          const std::vector<double>& /*state*/) {}
  /// While it runs: those columns of `Answer::per_sample` that make a picture, as far as the steps
  /// before `end` have settled them.
  virtual std::vector<SampleColumn> answers_before(Step /*end*/) const { return {}; }
};

}  // namespace spikeloom
