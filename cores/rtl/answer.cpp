#include "cores/rtl/answer.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cstdlib>

#include "base/text.hpp"

namespace spikeloom::rtl {

std::vector<Flit> expected_answer(const Slice& slice, const Flit& request,
                                  const Evaluation& model) {
  std::vector<Flit> flits;
  flits.reserve(model.spikes.size() + 1);
  for (const Spike& spike : model.spikes) {
    flits.push_back({Flit::Kind::spike, request.step, slice.neurons().find(spike.at), spike.value});
  }
  flits.push_back(
      {Flit::Kind::done, request.step, request.address, static_cast<std::int32_t>(model.updates)});
  return flits;
}

std::string malformation(const Slice& slice, const Flit& request, std::span<const Flit> answer) {
  const Population& layer = slice.layer().population;
  if (answer.empty() || answer.back().kind != Flit::Kind::done ||
      answer.back().address != request.address || answer.back().step != request.step) {
    return fmt::format("fell idle without DONE for its slice of {}", quote(layer.name));
  }
  const std::span<const Flit> spikes = answer.first(answer.size() - 1);
  for (const Flit& flit : spikes) {
    if (flit.kind != Flit::Kind::spike || flit.step != request.step ||
        flit.address >= slice.neurons().size() || flit.value == 0 ||
        std::abs(std::int64_t{flit.value}) > layer.peak) {
      return fmt::format(
          "sent kind {}, step {}, neuron {} and value {}, where a spike of {} has kind 0, step {}, "
          "a neuron below {} and a value other than 0 within {}",
          static_cast<int>(flit.kind), flit.step, flit.address, flit.value, quote(layer.name),
          request.step, slice.neurons().size(), layer.peak);
    }
  }
  if (const auto twice = std::ranges::adjacent_find(spikes, {}, &Flit::address);
      twice != spikes.end()) {
    return fmt::format("sent neuron {} of {} twice", slice.neurons().number(twice->address),
                       quote(layer.name));
  }
  return "";
}

std::string difference(const Slice& slice, std::span<const Flit> expected,
                       std::span<const Flit> answer) {
  const auto [wanted, given] = std::ranges::mismatch(expected, answer);
  if (wanted == expected.end()) {
    return "";
  }
  const std::string layer = quote(slice.layer().population.name);
  const auto neuron_of = [](const Flit& flit) {
    return flit.kind == Flit::Kind::done ? NeuronSet::absent : flit.address;
  };
  const std::uint32_t local = std::min(neuron_of(*wanted), neuron_of(*given));
  if (local == NeuronSet::absent) {
    return fmt::format("evaluated {} neurons of {}, but the model {}", given->value, layer,
                       wanted->value);
  }
  const auto value_of = [&](const Flit& flit) { return neuron_of(flit) == local ? flit.value : 0; };
  const Coord at = slice.neurons().at(local);
  return fmt::format(
      "sent {} from neuron {} of {} (channel {}, row {}, column {}; {} in its slice), but the "
      "model {}",
      value_of(*given), slice.neurons().number(local), layer, at.channel, at.row, at.column, local,
      value_of(*wanted));
}

}  // namespace spikeloom::rtl
