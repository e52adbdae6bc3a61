#pragma once

#include <memory>
#include "network/connectivity/coupling.hpp"
#include "network/driver.hpp"
#include "workloads/growth/neuron.hpp"

namespace spikeloom::growth {

/// What is solved. Q is `scale` times the matrix, and b is Q times the stimulus.
struct Problem {
  std::shared_ptr<const CouplingMatrix> matrix;
  double scale = 1;
  std::vector<double> b_plus;
  std::vector<double> b_minus;
  Constants constants;
  std::int64_t iterations = 0;
  bool saves_matrix = false;
  bool saves_raster = false;
};

inline constexpr const char* matrix_file = "coupling.mtx";
inline constexpr const char* raster_file = "raster.csv";

/// One sample is one iteration. It finds the spikes in the values that the neurons exchange.
std::unique_ptr<Driver> make_driver(std::shared_ptr<const Problem> problem);

}  // namespace spikeloom::growth
