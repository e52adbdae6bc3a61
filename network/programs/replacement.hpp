#pragma once

#include <string>
#include <vector>

#include "base/input_files.hpp"
#include "base/settings/schema.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// The `programs` key, which every workload has: neuron programs that replace its layers' models.
class ProgramReplacements {
 public:
  void declare(Schema& schema);
  /// Throws InputError for a bad program, and for a layer or parameter that does not exist.
  void apply(Network& network, InputFiles& files) const;

 private:
  struct Replacement {
    FileName file;
    std::vector<Node> layers;
    std::vector<Node> parameters;
  };

  static void declare_item(Schema& schema, Replacement& replacement);
  Value read(const Node& item, const std::string& prefix);

  std::vector<Replacement> replacements_;
};

}  // namespace spikeloom
