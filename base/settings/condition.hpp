#pragma once

/// What a run may have, and a setting may need if it is to act; see `Setting::needs`.
namespace spikeloom::condition {

inline constexpr const char* several_chips = "more than one chip";
inline constexpr const char* cycle_timing = "--timing cycle";
inline constexpr const char* hops = "any packet between two routers";
inline constexpr const char* optimiser = "the mapper 'optimise' at work";
inline constexpr const char* shared_memory_in_use = "anything in shared memory";
inline constexpr const char* shared_memory_built =
    "a shared memory that is used or given a capacity";
inline constexpr const char* storage_in_use = "anything in storage";
inline constexpr const char* long_samples = "a sample of several steps";
inline constexpr const char* independent_samples = "several samples that can overlap";
inline constexpr const char* steps_to_overlap = "steps or samples to overlap";
inline constexpr const char* early_evaluation = "a timer, or neurons that can run on partial input";
inline constexpr const char* lane_tests =
    "a winner to test, after core.detection_period evaluations";
inline constexpr const char* scaling = "chip.technology.scaling=true";
inline constexpr const char* clocked_logic = "a mesh, or cores with a clock";
inline constexpr const char* voltage_costs = "a cost that names its voltage";
inline constexpr const char* process_costs = "a cost that names its process";
inline constexpr const char* chosen_voltage = "a chip.voltage";
inline constexpr const char* priced_sram =
    "shared memory, or routers that differ from noc.reference";
inline constexpr const char* resized_routers = "routers that differ from noc.reference";
inline constexpr const char* sleeping_cores = "a core that is idle for long enough to sleep";
inline constexpr const char* woken_cores = "a core that has to be woken";
inline constexpr const char* unused_cores = "an unused core that leaks";
inline constexpr const char* several_passes = "more than one pass";
inline constexpr const char* chosen_passes = "passes that the mapper chooses, and no pin or file";
inline constexpr const char* step_length = "a workload.dt";

}  // namespace spikeloom::condition
