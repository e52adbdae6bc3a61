// Prophesee's DAT, after its "DAT File Format": lines of text, the events' type and size in a byte
// each, and then for each event a little-endian time and address of 32 bits.

#include <fmt/core.h>

#include "base/byte_reader.hpp"
#include "base/registry.hpp"
#include "importers/events/detail/numbers.hpp"
#include "importers/events/detail/prophesee_header.hpp"

namespace spikeloom::events {
namespace {

class PropheseeDatFormat : public EventFormat {
 public:
  bool recognises(InputStream& stream) const override {
    const PropheseeHeader header(stream);
    const std::size_t size = header.text().size;
    const std::string_view type_and_size = stream.peek(size + 2).substr(size);
    return size > 0 && header.evt_version().empty() && type_and_size.size() == 2 &&
           type_and_size[1] == event_size;
  }

  std::vector<std::string_view> extensions() const override { return {".dat"}; }

  void read(InputStream& stream, EventSink& sink) const override {
    const PropheseeHeader header(stream);
    stream.skip(header.text().size);
    check_type(static_cast<unsigned char>(stream.take(2).front()), stream.path());
    sink.set_sensor(header.sensor());
    // Before version 2, addresses were only wide enough for the ATIS.
    const bool is_narrow = parse_real(header.text().find("version ").value_or("")).value_or(2) < 2;
    const int x_bits = is_narrow ? 9 : 14;
    const int y_bits = is_narrow ? 8 : 14;
    WrappingCounter clock(32);
    while (!stream.is_at_end()) {
      ByteReader events(stream.take_records(event_size), stream.path(), std::endian::little);
      while (events.left() > 0) {
        const std::int64_t time = clock.unwrap(events.u32());
        const std::uint32_t address = events.u32();
        sink.add_from_camera(time, {bits_of(address, 0, x_bits), bits_of(address, x_bits, y_bits),
                                    bits_of(address, x_bits + y_bits, 1)});
      }
    }
  }

 private:
  static constexpr char event_size = 8;

  static void check_type(int type, const std::string& file) {
    constexpr int generic = 0;
    constexpr int contrast = 12;
    if (type != generic && type != contrast) {
      throw InputError(
          {file},
          fmt::format("this Prophesee DAT file has events of type {}, not changes of contrast",
                      type),
          "Name the file of CD or TD events, whose name usually ends in _cd.dat or _td.dat.");
    }
  }
};

const Registration<EventFormat, PropheseeDatFormat> prophesee_dat_registration("dat",
                                                                               "Prophesee's DAT");

}  // namespace
}  // namespace spikeloom::events
