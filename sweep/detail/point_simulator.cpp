#include "sweep/detail/point_simulator.hpp"

#include <chrono>

#include "arch/load.hpp"
#include "report/host_usage.hpp"

namespace spikeloom::sweep {

Outcome PointSimulator::attempt(const Point& point) {
  const auto started = std::chrono::steady_clock::now();
  try {
    const Results results = results_of(point);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
    return {"ok", "", summarise(results, {taken.count(), measure_host_usage().peak_memory_bytes})};
  } catch (const InputError& error) {
    const char* origin = point.mapped_as ? " The mapping is that of map_once, so put the smallest "
                                           "chip first on each axis."
                                         : "";
    return {"refused", std::string(error.what()) + origin};
  } catch (const std::bad_alloc&) {
    return {"failed", "this computer has too little memory for the run"};
  } catch (const std::exception& error) {
    return {"failed", error.what()};
  }
}

Results PointSimulator::results_of(const Point& point) {
  Chip chip = load_chip(point.chip, point.assignments);
  if (simulation_) {
    if (std::optional<Results> priced = simulation_->results_for(chip)) {
      return std::move(*priced);
    }
    simulation_.reset();
  }
  if (workload_ == nullptr) {
    workload_ = &own_workload_.emplace(load_workload(point.workload, point.assignments));
  }
  Options options = point.options;
  // The first simulation is nearly always the only one. Leaving one model standing costs a later
  // simulation only its memory.
  options.is_last = !simulated_chip_;
  options.ideal = ideal_;
  return simulation_.emplace(simulated_chip_.emplace(std::move(chip)), *workload_, options)
      .results();
}

}  // namespace spikeloom::sweep
