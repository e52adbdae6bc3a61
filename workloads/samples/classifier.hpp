#pragma once

#include "workloads/samples/sample_sources.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

/// What an output population's spikes mean.
struct OutputCoding {
  enum class Kind : std::uint8_t {
    spikes,   ///< They are counted.
    values,   ///< Their values are added up over a sample.
    changes,  ///< Their values change a level, which is read at the end of a sample.
    counts,   ///< Each stands for as many spikes as its value. The result lists each sample's.
  };

  Kind kind = Kind::spikes;
  double unit = 1;
};

/// Throws InputError for a label that is no class.
void require_classes(const std::vector<std::int64_t>& labels, std::int64_t classes,
                     const Location& where);

/// Adds the accuracy and the labels to an answer whose first column has the predicted classes.
void grade_predictions(const std::vector<std::int64_t>& all_labels, Answer& answer);

/// A workload that counts the spikes of `output`. With `classes` above 0 they are also votes: the
/// output neurons split into that many equal blocks, and the block with the most spikes in a sample
/// is its class. A tie goes to the lowest.
Workload make_classifier(Network network, PopulationId output, std::int64_t classes,
                         SampleSource source, const Location& where, OutputCoding coding = {});

}  // namespace spikeloom
