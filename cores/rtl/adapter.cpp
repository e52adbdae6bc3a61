#include "cores/rtl/adapter.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

namespace spikeloom::rtl {

std::int64_t SliceContents::weight(std::size_t axon, std::uint32_t neuron) const {
  if (axon >= axons.size() || neuron >= neurons) {
    return 0;
  }
  return std::llround(axons[axon].weights[neuron]);
}

std::int64_t SliceContents::parameter(const std::string& name, std::uint32_t neuron) const {
  const auto found = parameters.find(name);
  if (found == parameters.end()) {
    throw InputError(
        {},
        fmt::format("an RTL adapter reads the parameter {}, which {} lacks", quote(name),
                    quote(layer)),
        "List it in the adapter's limits, so that the mapper keeps such layers to other cores.");
  }
  return neuron < neurons ? std::llround(found->second[neuron]) : 0;
}

void Adapter::clear(const SliceContents& slice, Script& script) const {
  script.reset();
  configure(slice, script);
}

std::vector<Firing> Adapter::decode(const SliceContents& /*slice*/,
                                    const Response& response) const {
  std::vector<Firing> fired;
  fired.reserve(response.events.size());
  for (const std::uint64_t event : response.events) {
    // An event beyond 32 bits must not wrap round to a neuron that exists.
    fired.push_back(
        {static_cast<std::uint32_t>(std::min<std::uint64_t>(event, NeuronSet::absent))});
  }
  return fired;
}

}  // namespace spikeloom::rtl
