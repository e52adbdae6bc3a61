// cAER's AEDAT 3, after iniVation's "AEDAT file formats": lines of text, and then little-endian
// packets, each with one type of event from one source.

#include "base/byte_reader.hpp"
#include "base/registry.hpp"
#include "importers/events/detail/inivation.hpp"
#include "importers/events/detail/numbers.hpp"
#include "importers/events/detail/text_header.hpp"

namespace spikeloom::events {
namespace {

struct Aedat3Packet {
  static constexpr std::uint32_t polarity_type = 1;

  explicit Aedat3Packet(InputStream& stream) {
    ByteReader header(stream.take(28), stream.path(), std::endian::little);
    const std::uint32_t type_and_flag = header.u16();
    type = bits_of(type_and_flag, 0, 15);
    is_compressed = bits_of(type_and_flag, 15, 1) != 0;
    source = header.u16();
    event_size = header.u32();
    header.u32();  // Where an event has its time.
    time_overflows = header.u32();
    capacity = header.u32();
    events = header.u32();
  }

  /// A compressed packet's capacity is in bytes.
  std::uint64_t size() const { return is_compressed ? capacity : capacity * event_size; }

  std::uint32_t type;
  bool is_compressed;
  std::int64_t source;
  std::uint64_t event_size;
  std::int64_t time_overflows;
  std::uint64_t capacity;
  std::uint64_t events;
};

/// The number of the source to read, if the header lists any, and its sensor.
std::pair<std::optional<std::int64_t>, Sensor> choose_aedat3_source(const TextHeader& header,
                                                                    EventSink& sink) {
  constexpr std::string_view key = "source ";
  std::vector<std::string> numbers;
  std::vector<Sensor> sensors;
  for (const std::string& line : header.lines) {
    if (line.starts_with(key)) {
      numbers.emplace_back(trim(split(std::string_view(line).substr(key.size()), ':').front()));
      sensors.push_back(sensor_called(line));
    }
  }
  if (numbers.empty()) {
    return {};
  }
  const std::size_t chosen = sink.choose_stream(numbers);
  return {numbers.size() > 1 ? parse_integer(numbers[chosen]) : std::nullopt, sensors[chosen]};
}

void read_polarity_packet(const Aedat3Packet& packet, InputStream& stream, EventSink& sink) {
  if (packet.is_compressed) {
    throw InputError({stream.path()}, "this AEDAT 3 recording has compressed times",
                     "Write it again in cAER's RAW format, or convert it to AEDAT 4.");
  }
  stream.check(packet.event_size == 8 && packet.events <= packet.capacity,
               "a packet's sizes do not agree");
  for (std::uint64_t left = packet.events; left > 0;) {
    ByteReader events(stream.take_up_to(left, 8), stream.path(), std::endian::little);
    for (; events.left() > 0; --left) {
      const std::uint32_t data = events.u32();
      const std::int64_t time = packet.time_overflows << 31 | bits_of(events.u32(), 0, 31);
      if (const bool is_valid = bits_of(data, 0, 1) != 0; is_valid) {
        sink.add_from_camera(time,
                             {bits_of(data, 17, 15), bits_of(data, 2, 15), bits_of(data, 1, 1)});
      }
    }
  }
  stream.skip((packet.capacity - packet.events) * packet.event_size);
}

class Aedat3Format : public EventFormat {
 public:
  bool recognises(InputStream& stream) const override { return stream.peek(11) == "#!AER-DAT3."; }

  std::vector<std::string_view> extensions() const override { return {".aedat", ".aedat3"}; }

  void read(InputStream& stream, EventSink& sink) const override {
    const TextHeader header = peek_header(stream, "#");
    stream.skip(header.size);
    const auto [source, sensor] = choose_aedat3_source(header, sink);
    sink.set_sensor(sensor);
    bool has_polarity_packets = false;
    while (!stream.is_at_end()) {
      const Aedat3Packet packet(stream);
      if (packet.type == Aedat3Packet::polarity_type && (!source || packet.source == source)) {
        read_polarity_packet(packet, stream, sink);
        has_polarity_packets = true;
      } else {
        stream.skip(packet.size());
      }
    }
    if (!has_polarity_packets) {
      sink.warn("this AEDAT 3 recording has no packet of a camera's events.");
    }
  }
};

const Registration<EventFormat, Aedat3Format> aedat3_registration("aedat3", "AEDAT 3.0 and 3.1");

}  // namespace
}  // namespace spikeloom::events
