#include "importers/doryta/doryta_spikes.hpp"

#include "base/byte_reader.hpp"

namespace spikeloom::doryta {
namespace {

constexpr std::string_view spikes_magic = "\x23\x43\x2B\xC5";

}  // namespace

bool is_spike_file(std::string_view bytes) {
  return bytes.starts_with(spikes_magic);
}

std::vector<InputSpike> read_spike_file(std::string_view bytes, const std::string& file) {
  ByteReader reader(bytes, file, std::endian::big);
  reader.take(spikes_magic.size());
  if (const int version = reader.u16(); version != 2) {
    throw InputError({file},
                     "this is version " + std::to_string(version) + " of Doryta's spike format",
                     "Save the spikes as version 2.");
  }
  const std::int32_t records = reader.i32();
  const std::int32_t total = reader.i32();
  reader.expect_items(total, sizeof(float));

  std::vector<InputSpike> spikes;
  spikes.reserve(total);
  for (std::int32_t record = 0; record < records; ++record) {
    const std::int32_t neuron = reader.i32();
    const std::int32_t count = reader.i32();
    reader.expect_items(count, sizeof(float));
    for (std::int32_t i = 0; i < count; ++i) {
      spikes.push_back({neuron, reader.finite_f32()});
      reader.check(neuron >= 0 && spikes.back().time >= 0, "a spike's neuron or time is negative");
    }
  }
  reader.check(reader.left() == 0 && std::ssize(spikes) == total,
               "the spikes do not add up to the number in the header");
  return spikes;
}

}  // namespace spikeloom::doryta
