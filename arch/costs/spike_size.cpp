#include "arch/costs/spike_size.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/text.hpp"

namespace spikeloom {
namespace {

struct SpikeBits {
  std::int64_t address = 0;
  std::int64_t value = 0;
  std::string layer{};

  std::int64_t total() const { return address + value; }
};

std::int64_t bits_to_number(std::int64_t things) {
  return std::bit_width(static_cast<std::uint64_t>(std::max<std::int64_t>(things, 1) - 1));
}

/// A sign, and the digits between the highest and the lowest that any value has used.
std::int64_t bits_of_values(std::uint32_t mask) {
  return mask == 0 ? 0 : 1 + std::bit_width(mask >> std::countr_zero(mask));
}

/// Exact arithmetic keeps more digits than the cores would send.
std::int64_t widest_state_bits(const Chip& chip, const ChipContents& contents) {
  std::int64_t widest = 0;
  for (const TileId core : chip.cores.ids()) {
    if (!contents.on_core[core].empty()) {
      widest = std::max(widest, chip.cores[core].kind->word_sizes().state);
    }
  }
  return widest;
}

/// A header names the slice that sends, and may name a position too. Without one, each spike names
/// its layer and its neuron.
std::int64_t address_bits(const PacketFormat& format, const ChipContents& contents,
                          PopulationId layer) {
  const Network& network = contents.network;
  const Shape shape = network[layer].shape;
  if (format.kind == PacketFormat::Kind::address_event || format.header_flits == 0) {
    return bits_to_number(std::ssize(network.populations())) + bits_to_number(shape.size());
  }
  // A rule-addressed spike names a neuron of the slice that it goes to, which comes to the same.
  std::int64_t neurons = contents.of_layer[layer].empty() ? shape.size() : 0;
  for (const Placement* slice : contents.of_layer[layer]) {
    neurons = std::max(neurons, slice->neurons.size());
  }
  return bits_to_number(format.one_position ? std::min<std::int64_t>(neurons, shape.channels)
                                            : neurons);
}

SpikeBits largest_spike(const PacketFormat& format, const Chip& chip, const ChipContents& contents,
                        const HardwareResults& hardware) {
  const std::int64_t state_bits = widest_state_bits(chip, contents);
  SpikeBits largest;
  for (const PopulationId id : hardware.sent_by_layer.ids()) {
    const SpikeBits bits{address_bits(format, contents, id),
                         std::min(bits_of_values(hardware.value_masks[id]), state_bits),
                         contents.network[id].name};
    if (hardware.sent_by_layer[id].packets > 0 && bits.total() > largest.total()) {
      largest = bits;
    }
  }
  return largest;
}

}  // namespace

std::int64_t spikes_fitting_a_flit(const Chip& chip, const ChipContents& contents,
                                   const HardwareResults& hardware) {
  PacketFormat compressed = chip.noc.packet;
  compressed.kind = PacketFormat::Kind::compressed;
  const std::int64_t bits = largest_spike(compressed, chip, contents, hardware).total();
  return compressed.flit_bits / std::max<std::int64_t>(bits, 1);
}

std::string describe_oversized_spike(const Chip& chip, const ChipContents& contents,
                                     const HardwareResults& hardware) {
  if (chip.noc.kind == Interconnect::wires) {
    return "";
  }
  const PacketFormat& format = chip.noc.packet;
  const SpikeBits largest = largest_spike(format, chip, contents, hardware);
  const bool is_compressed = format.kind == PacketFormat::Kind::compressed;
  const std::int64_t room =
      is_compressed ? format.flit_bits / format.spikes_per_flit
                    : format.flit_bits * static_cast<std::int64_t>(format.event_flits());
  if (largest.total() <= room) {
    return "";
  }
  return fmt::format(
      "A spike of {} takes {} bits for its address and {} for its value, but its share of a flit "
      "is {}. Raise noc.flit_bits{}.",
      quote(largest.layer), largest.address, largest.value, room,
      is_compressed ? ", or lower noc.packet.spikes_per_flit" : "");
}

}  // namespace spikeloom
