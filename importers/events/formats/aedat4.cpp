// DV's AEDAT 4, after its FlatBuffers schemas IOHeader and EventPacket: a header that describes the
// streams in XML, packets that may be compressed, and an index of them, which is not needed.

#include <utility>

#include "base/registry.hpp"
#include "importers/events/detail/flat_table.hpp"
#include "importers/events/detail/text_header.hpp"
#include "importers/events/detail/unpack.hpp"
#include "importers/events/event_format.hpp"

namespace spikeloom::events {
namespace {

constexpr std::string_view aedat4_signature = "#!AER-DAT4.0\r\n";

struct Aedat4Stream {
  std::int64_t number = 0;
  bool holds_events = false;
  Sensor sensor{};
};

/// `tag` is like: attr key="sizeX" type="int">320
std::string_view xml_attribute(std::string_view tag, const std::string& name) {
  const std::size_t start = tag.find(" " + name + "=");
  const std::string_view rest = start == tag.npos ? "" : tag.substr(start + name.size() + 2);
  return rest.empty() ? rest : split(rest.substr(1), rest.front()).front();
}

/// A stream is a node whose name is a number. What follows, up to the next, describes it.
std::vector<Aedat4Stream> list_event_streams(std::string_view xml) {
  std::vector<Aedat4Stream> streams;
  for (const std::string_view tag : split(xml, '<')) {
    if (const auto number = parse_integer(xml_attribute(tag, "name"));
        number && tag.starts_with("node")) {
      streams.push_back({*number});
    }
    const std::string_view key = streams.empty() ? "" : xml_attribute(tag, "key");
    const std::string_view text = trim(tag.substr(tag.find('>') + 1));
    if (key == "typeIdentifier") {
      streams.back().holds_events = text == "EVTS";
    } else if (key == "sizeX") {
      streams.back().sensor.width = parse_extent(text);
    } else if (key == "sizeY") {
      streams.back().sensor.height = parse_extent(text);
    }
  }
  std::erase_if(streams, [](const Aedat4Stream& stream) { return !stream.holds_events; });
  return streams;
}

Aedat4Stream choose_aedat4_stream(std::string_view xml, const std::string& file, EventSink& sink) {
  const std::vector<Aedat4Stream> streams = list_event_streams(xml);
  if (streams.empty()) {
    throw InputError({file}, "this AEDAT 4 recording has no stream of events",
                     "Record the camera's events too, and not only its frames or IMU.");
  }
  std::vector<std::string> names;
  names.reserve(streams.size());
  for (const Aedat4Stream& stream : streams) {
    names.push_back(std::to_string(stream.number));
  }
  return streams[sink.choose_stream(names)];
}

std::uint32_t take_aedat4_number(InputStream& stream) {
  return static_cast<std::uint32_t>(assemble(stream.take(4), std::endian::little));
}

/// The compressions are none, LZ4 twice and Zstandard twice, each at two efforts.
std::string take_aedat4_packet(InputStream& stream, std::size_t size, std::int64_t compression) {
  const std::string_view stored = stream.take(size);
  if (compression == 0) {
    return std::string(stored);
  }
  std::optional<std::string> packet =
      compression <= 2 ? unpack_lz4(stored, stream.path()) : unpack_zstd(stored, stream.path());
  stream.check(packet.has_value(), "a packet cannot be unpacked");
  return std::move(packet).value_or("");
}

/// A packet starts with its size. An event is a time, x, y, a polarity and three bytes of padding.
void read_aedat4_events(std::string_view packet, const InputStream& stream, EventSink& sink) {
  stream.check(packet.size() >= 12 && packet.substr(8, 4) == "EVTS", "a packet holds no events");
  ByteReader events(FlatTable(packet.substr(4), stream).items(0, 16), stream.path(),
                    std::endian::little);
  while (events.left() > 0) {
    const auto time = static_cast<std::int64_t>(assemble(events.take(8), std::endian::little));
    const std::uint32_t x = events.u16();
    const std::uint32_t y = events.u16();
    const bool is_on = events.take(4).front() != 0;
    sink.add_from_camera(time, {x, y, is_on ? 1U : 0U});
  }
}

class Aedat4Format : public EventFormat {
 public:
  bool recognises(InputStream& stream) const override {
    return stream.peek(aedat4_signature.size()) == aedat4_signature;
  }

  std::vector<std::string_view> extensions() const override { return {".aedat4"}; }

  void read(InputStream& stream, EventSink& sink) const override {
    stream.skip(aedat4_signature.size());
    const FlatTable header(stream.take(take_aedat4_number(stream)), stream);
    const std::int64_t compression = header.integer(0, 4, 0);
    stream.check(compression <= 4, "the header names an unknown compression");
    // A recording that was not closed has no index, and says -1.
    const std::int64_t index = header.integer(1, 8, -1);
    const Aedat4Stream chosen = choose_aedat4_stream(header.items(2, 1), stream.path(), sink);
    sink.set_sensor(chosen.sensor);
    while (index < 0 ? !stream.is_at_end() : std::cmp_less(stream.position(), index)) {
      const std::uint32_t number = take_aedat4_number(stream);
      const std::uint32_t size = take_aedat4_number(stream);
      if (number == chosen.number) {
        read_aedat4_events(take_aedat4_packet(stream, size, compression), stream, sink);
      } else {
        stream.skip(size);
      }
    }
    stream.check(index < 0 || std::cmp_equal(stream.position(), index),
                 "the packets do not end where the header says");
  }
};

const Registration<EventFormat, Aedat4Format> aedat4_registration(
    "aedat4", "AEDAT 4, plain or compressed with LZ4 or Zstandard");

}  // namespace
}  // namespace spikeloom::events
