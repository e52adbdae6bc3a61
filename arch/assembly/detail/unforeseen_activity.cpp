#include "arch/assembly/detail/unforeseen_activity.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace spikeloom {

std::optional<std::string> warn_of_unforeseen_activity(
    const Plan& plan, const IndexedVector<PopulationId, Activity>& counted, std::uint64_t samples) {
  constexpr double far_more = 3;
  constexpr double least_share = 0.25;
  const std::size_t measured = plan.has_used_activity() ? plan.problem().measured_ends().size() : 0;
  // A single sample may have been measured only in part.
  if (measured < 2 || measured >= samples) {
    return std::nullopt;
  }
  std::uint64_t all_operations = 0;
  for (const Activity& layer : counted) {
    all_operations += layer.synaptic_ops;
  }
  const NetworkActivity foreseen = plan.problem().activity();
  for (const PopulationId layer : counted.ids()) {
    const std::uint64_t operations = counted[layer].synaptic_ops;
    if (ratio(operations, all_operations) > least_share &&
        ratio(operations, samples) > far_more * foreseen[layer].synaptic_ops.value_or(0)) {
      return fmt::format(
          "The layer {} was over {} times as busy as in the first {} samples, for which it was "
          "mapped. Another mapping may be much better; raise chip.mapping.measured_samples, and "
          "chip.mapping.effort if that limits them.",
          quote(plan.network()[layer].name), far_more, with_commas(measured));
    }
  }
  return std::nullopt;
}

}  // namespace spikeloom
