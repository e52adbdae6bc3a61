// Five bytes an event: x, y, one bit of polarity and 23 of microseconds (Orchard et al. 2015).

#include "base/byte_reader.hpp"
#include "base/registry.hpp"
#include "importers/events/detail/event_table.hpp"
#include "importers/events/detail/numbers.hpp"

namespace spikeloom {
namespace events {
namespace {

constexpr std::size_t nmnist_event_size = 5;

class NmnistDecoder {
 public:
  Array decode(std::string_view bytes, const std::string& file) {
    // As in the data set's own reader, a record in this row is no event, but moves the clock on.
    constexpr std::uint32_t overflow_row = 240;
    constexpr std::uint64_t overflow_time = 1 << 13;
    ByteReader reader(bytes, file, std::endian::big);
    std::vector<std::uint64_t> cells;
    while (reader.left() > 0) {
      const std::uint64_t x = reader.u8();
      const std::uint64_t y = reader.u8();
      const std::uint64_t rest = assemble(reader.take(3), std::endian::big);
      if (y == overflow_row) {
        added_time_ += overflow_time;
      } else {
        cells.insert(cells.end(), {x, y, bits_of(rest, 23, 1), added_time_ + bits_of(rest, 0, 23)});
      }
    }
    Array table({std::ssize(cells) / 4, 4}, {.bytes = sizeof(std::uint64_t)},
                {reinterpret_cast<const char*>(cells.data()), cells.size() * sizeof(std::uint64_t)},
                file);
    table.name_columns({"x", "y", "p", "t"});
    return table;
  }

 private:
  std::uint64_t added_time_ = 0;
};

void read_nmnist_blocks(InputStream& stream, const BlockVisitor& visit) {
  NmnistDecoder decoder;
  do {
    visit(decoder.decode(stream.take_records(nmnist_event_size), stream.path()));
  } while (!stream.is_at_end());
}

class NmnistFormat : public EventFormat {
 public:
  bool recognises(InputStream& /*stream*/) const override { return false; }
  bool is_told_by_extension() const override { return true; }
  std::vector<std::string_view> extensions() const override { return {".bin", ".bs2"}; }

  void read(InputStream& stream, EventSink& sink) const override {
    // Three saccades of 100 ms. The last events of a recording come a little later.
    constexpr double seconds = 0.3;
    count_table_in_blocks(stream, read_nmnist_blocks, sink);
    sink.last_exactly(seconds / sink.settings().frame_s());
  }
};

const Registration<EventFormat, NmnistFormat> nmnist_registration("nmnist",
                                                                  "N-MNIST and N-Caltech101");

}  // namespace
}  // namespace events

Array read_nmnist(std::string_view bytes, const std::string& file) {
  ByteReader(bytes, file, std::endian::big)
      .check(bytes.size() % events::nmnist_event_size == 0,
             "an N-MNIST recording has five bytes for each event, but this one has some left over");
  return events::NmnistDecoder().decode(bytes, file);
}

}  // namespace spikeloom
