// jAER's AEDAT 1.0 and 2.0, after iniVation's "AEDAT file formats": lines of text, and then for
// each record a big-endian address of 16 or 32 bits and a time of 32.

#include <fmt/core.h>

#include "base/byte_reader.hpp"
#include "base/registry.hpp"
#include "importers/events/detail/inivation.hpp"
#include "importers/events/detail/numbers.hpp"
#include "importers/events/detail/text_header.hpp"

namespace spikeloom::events {
namespace {

/// Bit 15 marks an external input.
std::optional<SensorEvent> decode_dvs128(std::uint32_t address) {
  if (bits_of(address, 15, 1) != 0) {
    return std::nullopt;
  }
  return SensorEvent{bits_of(address, 1, 7), bits_of(address, 8, 7), bits_of(address, 0, 1)};
}

/// Bit 31 marks a sample of a frame or of the IMU, and bit 10 an external input.
std::optional<SensorEvent> decode_davis(std::uint32_t address) {
  if (bits_of(address, 31, 1) != 0 || bits_of(address, 10, 1) != 0) {
    return std::nullopt;
  }
  return SensorEvent{bits_of(address, 12, 10), bits_of(address, 22, 9), bits_of(address, 11, 1)};
}

/// Only a DAVIS uses the upper half of an address.
AddressLayout guess_address_layout(InputStream& stream) {
  ByteReader records(stream.peek(1 << 16), stream.path(), std::endian::big);
  while (records.left() >= 8) {
    if (records.u32() > 0xFFFF) {
      return AddressLayout::davis;
    }
    records.u32();
  }
  return AddressLayout::dvs128;
}

AddressLayout address_layout_of(std::string_view chip, const std::string& file) {
  const auto has = [chip](std::string_view part) { return chip.find(part) != chip.npos; };
  if (has("davis") || has("sbret")) {
    return AddressLayout::davis;
  }
  if (!has("dvs128") && !has("tmpdiff128")) {
    throw InputError(
        {file},
        fmt::format("this AEDAT recording is of the chip {}, whose addresses are unknown",
                    quote(chip.substr(chip.rfind('.') + 1))),
        "If they are like a known camera's, set 'address_layout' to dvs128 or davis. Otherwise "
        "save the events as a table.");
  }
  return AddressLayout::dvs128;
}

class Aedat2Format : public EventFormat {
 public:
  bool recognises(InputStream& stream) const override {
    const std::string_view start = stream.peek(11);
    return start == "#!AER-DAT1." || start == "#!AER-DAT2.";
  }

  std::vector<std::string_view> extensions() const override { return {".aedat", ".aedat2"}; }

  void read(InputStream& stream, EventSink& sink) const override {
    const TextHeader header = peek_header(stream, "#");
    stream.check(header.size > 0, "the AEDAT header's first line has no end");
    stream.skip(header.size);
    const std::size_t address_size = header.find("!aer-dat1") ? 2 : 4;
    const std::string_view chip = header.find("aechip:").value_or("");
    std::optional<AddressLayout> layout = sink.settings().address_layout;
    sink.note_key_used("address_layout");
    const bool is_guessed = !layout && chip.empty() && address_size == 4;
    if (is_guessed) {
      layout = guess_address_layout(stream);
    } else if (!layout && !chip.empty()) {
      layout = address_layout_of(chip, stream.path());
    }
    const bool is_davis = layout == AddressLayout::davis;
    sink.set_sensor(sensor_called(is_davis || !chip.empty() ? chip : "dvs128"));
    read_records(stream, {address_size, is_davis, is_guessed}, sink);
  }

 private:
  struct Addresses {
    std::size_t size;
    bool is_davis;
    bool is_guessed;
  };

  static void read_records(InputStream& stream, const Addresses& addresses, EventSink& sink) {
    WrappingCounter clock(32);
    while (!stream.is_at_end()) {
      ByteReader records(stream.take_records(addresses.size + 4), stream.path(), std::endian::big);
      while (records.left() > 0) {
        const std::uint32_t address = addresses.size == 2 ? records.u16() : records.u32();
        const std::uint32_t time = records.u32();
        if (addresses.is_guessed && !addresses.is_davis && address > 0xFFFF) {
          throw InputError({stream.path()},
                           "the header names no chip, and only the first addresses are a DVS128's",
                           "Set 'address_layout' to dvs128 or davis.");
        }
        if (const auto event =
                addresses.is_davis ? decode_davis(address) : decode_dvs128(address)) {
          sink.add_from_camera(clock.unwrap(time), *event);
        }
      }
    }
  }
};

const Registration<EventFormat, Aedat2Format> aedat2_registration(
    "aedat2", "AEDAT 1.0 and 2.0, of a DVS128 or a DAVIS");

}  // namespace
}  // namespace spikeloom::events
