#include "importers/detail/exif.hpp"

#include <array>

#include "base/byte_reader.hpp"

namespace spikeloom {
namespace {

using namespace std::string_view_literals;

/// The TIFF structure in the Exif segment, or nothing.
std::string_view find_exif(std::string_view jpeg) {
  constexpr std::uint16_t application_1 = 0xFFE1;
  constexpr std::uint16_t start_of_scan = 0xFFDA;
  constexpr std::string_view exif = "Exif\0\0"sv;
  ByteReader reader(jpeg, "", std::endian::big);
  reader.u16();  // The start of the image.
  for (std::uint16_t marker = reader.u16(); marker != start_of_scan; marker = reader.u16()) {
    const std::size_t length_with_itself = reader.u16();
    const std::string_view segment = reader.take(length_with_itself - 2);
    if (marker == application_1 && segment.starts_with(exif)) {
      return segment.substr(exif.size());
    }
  }
  return {};
}

std::size_t read_orientation_tag(std::string_view tiff) {
  constexpr std::uint16_t orientation_tag = 274;
  constexpr std::size_t header_bytes = 8;
  ByteReader reader(tiff, "", tiff.starts_with("II") ? std::endian::little : std::endian::big);
  reader.u32();  // The byte order, and 42.
  reader.take(reader.u32() - header_bytes);
  for (int entries = reader.u16(); entries > 0; --entries) {
    const std::uint16_t tag = reader.u16();
    reader.take(6);  // The type and the count.
    const std::uint16_t value = reader.u16();
    reader.u16();
    if (tag == orientation_tag) {
      return value;
    }
  }
  return 0;
}

}  // namespace

Orientation read_orientation(std::string_view jpeg) {
  constexpr std::array<Orientation, 9> by_value{{{},
                                                 {},
                                                 {false, false, true},
                                                 {false, true, true},
                                                 {false, true, false},
                                                 {true, false, false},
                                                 {true, true, false},
                                                 {true, true, true},
                                                 {true, false, true}}};
  try {
    const std::string_view tiff = find_exif(jpeg);
    const std::size_t value = tiff.empty() ? 0 : read_orientation_tag(tiff);
    return value < by_value.size() ? by_value[value] : Orientation{};
  } catch (const InputError& /*damaged*/) {
    return {};
  }
}

}  // namespace spikeloom
