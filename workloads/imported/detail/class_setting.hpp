#pragma once

#include "base/settings/schema.hpp"
#include "workloads/samples/classifier.hpp"

namespace spikeloom {

/// The key `classes` of an imported spiking network, and the workload that votes by it.
class ClassSetting {
 public:
  void declare(Schema& schema) {
    schema.integer({"classes", "", "Equal blocks of outputs that vote; if unset, each is a class"},
                   classes_, {1, 1'000'000});
  }

  Workload classify(Network network, PopulationId output, OutputCoding coding, SampleSource source,
                    const Node& settings) const {
    const std::int64_t classes = classes_.value_or(network[output].shape.size());
    return make_classifier(std::move(network), output, classes, std::move(source),
                           settings.where_is(classes_ ? "classes" : "labels"), coding);
  }

 private:
  std::optional<std::int64_t> classes_;
};

}  // namespace spikeloom
