#pragma once

#include <string>
#include <vector>

namespace spikeloom::test {

struct Finished {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs a program from the PATH, without a shell, in an empty folder.
Finished run_program(std::vector<std::string> command);
Finished run_spikeloom(std::vector<std::string> arguments);

}  // namespace spikeloom::test
