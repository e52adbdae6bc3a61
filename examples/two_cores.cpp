#include "examples/two_cores.hpp"

#include <cstdio>

#include "report/terminal.hpp"

int main() {
  using namespace spikeloom;
  std::fputs(format_results(example::run_two_cores(Timing::fast)).c_str(), stdout);
}
