// Prints what one image costs LeNet with each number of NPEs.

#include <iostream>
#include <string>

#include "arch/load.hpp"
#include "arch/simulate.hpp"
#include "base/error.hpp"

int main() try {
  using namespace spikeloom;
  const Workload workload = load_workload("lenet", {"workload.samples=50"});
  for (const std::string npes : {"2", "8"}) {
    const Chip chip = load_chip("seneca", {"chip.core.npes=" + npes});
    const Results results = simulate(chip, workload, {.mapper = "layer-per-core"});
    if (results.hardware) {
      const double joules = results.hardware->energy_j() / static_cast<double>(results.samples);
      std::cout << npes << " NPEs: " << results.answer.headline << ", " << joules << " J\n";
    }
  }
} catch (const spikeloom::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
