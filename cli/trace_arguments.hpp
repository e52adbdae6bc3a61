#pragma once

#include "arch/simulate.hpp"
#include "base/output_files.hpp"
#include "cli/command.hpp"

namespace spikeloom::cli {

/// The arguments that ask for traces, and limit them.
class TraceArguments {
 public:
  void declare(Arguments& arguments);

  RecordingRequest request(const Chip& chip, const Network& network, Timing timing,
                           bool has_folder) const;
  std::vector<OutputFile> make_files(const Results& results) const;

 private:
  std::vector<std::string> formats_;
  std::vector<std::string> cores_;
  std::vector<std::string> layers_;
  std::string from_;
  std::string until_;
};

}  // namespace spikeloom::cli
