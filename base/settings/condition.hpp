#pragma once

/// What a run may have, and a setting may need if it is to act; see `Setting::needs`.
namespace spikeloom::condition {

inline constexpr const char* several_chips = "more than one chip";
inline constexpr const char* cycle_timing = "--timing cycle";
inline constexpr const char* optimiser = "the mapper 'optimise' at work";
inline constexpr const char* shared_memory_in_use = "anything in shared memory";
inline constexpr const char* storage_in_use = "anything in storage";
inline constexpr const char* long_samples = "a sample of several steps";
inline constexpr const char* independent_samples = "several samples that can overlap";
inline constexpr const char* steps_to_overlap = "steps or samples to overlap";
inline constexpr const char* early_evaluation = "a timer, or neurons that can run on partial input";
inline constexpr const char* lane_tests =
    "a winner to test, after core.detection_period evaluations";

}  // namespace spikeloom::condition
